"""The home page, the portfolio, notices and the status report."""

from typing import Any

import django_tables2
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.polish import alphabetical
from core.views.base import Action, Page, ServiceForm, TablePage
from projects import tables
from projects.models import Notice, Project
from projects.services import notices
from projects.status.overview import portfolio
from projects.status.report import ReportForm, status_report
from projects.status.trackers import chores_of, duties_of, measures_of
from projects.views.base import ProjectPage


def _new_project(page: Page) -> list[tuple[StrOrPromise, str]]:
    return [(_("New project"), reverse("project-new"))] if page.user.may_create_projects else []


class Home(Page, TemplateView):
    title = _("My work")
    template_name = "projects/home.html"
    actions = _new_project

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        projects = {
            project.pk: project
            for project in Project.objects.visible_to(self.user).order_by(alphabetical("name"))
        }
        duties = [(duty, projects[duty.project_id]) for duty in duties_of(self.user)]
        return super().get_context_data(
            projects=list(projects.values()),
            several=len(projects) > 1,
            chores=chores_of(self.user),
            late=[pair for pair in duties if pair[0].late],
            waiting=[pair for pair in duties if not pair[0].late],
            notices=Notice.objects.visible_to(self.user).select_related("project")[:8],
        )


class Portfolio(TablePage):
    title = _("Projects")
    table_class, filter_class, export_name = tables.ProjectTable, tables.ProjectFilter, "projekty"
    empty = _("You are not a member of any project yet. Ask its manager to add you.")
    actions = _new_project

    def get_queryset(self) -> QuerySet[Project]:
        return portfolio(self.user)

    def get_table(self, rows: QuerySet[Any]) -> django_tables2.Table:
        columns = [(found.key, tables.MeasureColumn(found)) for found in measures_of(self.user)]
        return self.table_class(rows, extra_columns=columns)


class Notices(TablePage):
    title = _("Notices")
    template_name = "projects/notices.html"
    table_class, filter_class, export_name = (
        tables.NoticeTable,
        tables.NoticeFilter,
        "powiadomienia",
    )
    empty = _("You will hear here of submissions, verdicts, signatures awaited and deadlines.")

    def get_queryset(self) -> QuerySet[Notice]:
        return Notice.objects.visible_to(self.user).select_related("project")


class MarkRead(Action):
    def perform(self) -> None:
        notices.mark_read(user=self.user)

    def back(self) -> str:
        return reverse("notices")


class StatusReport(ProjectPage, ServiceForm):
    title = _("Status report")
    lead = _(
        "Events of the period, with the stages and progress as of today. The report is in Polish."
    )
    template_name = "core/download_form.html"
    form_class = ReportForm

    def form_valid(self, form: Any) -> Any:
        return status_report(self.access, **form.cleaned_data)
