"""A project's creation, status, settings and history."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.views.base import Action, ServiceForm
from core.views.downloads import attachment
from projects import forms, history, registry, tables
from projects.forms.settings import ProjectSettingsForm
from projects.forms.territory import ProjectFileForm
from projects.models import Activity, ObrebBoundary, Project
from projects.outline import outline_drawing
from projects.roles import Right, Role
from projects.services import setup
from projects.status.overview import Overview
from projects.status.progress import BANDS
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage
from projects.views.guarded import GuardedFormPage, posted_revision


class ProjectCreate(ServiceForm):
    title = _("New project")
    lead = _("You will be its manager.")
    template_name = "projects/project_new.html"
    form_class = forms.ProjectForm
    task, submit = _("Or type everything in"), _("Create project")

    def file_form(self) -> ProjectFileForm:
        return ProjectFileForm()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        setup.require_creator(self.user)
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: forms.ProjectForm) -> str:
        return setup.create_project(user=self.user, values=form.cleaned_data).get_absolute_url()

    def back(self) -> str:
        return reverse("home")


class Status(ProjectPage, TemplateView):
    template_name = "projects/status.html"

    def get_title(self) -> str:
        return self.project.name

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        recent = [
            (row.entry, history.action_of(row.entry), history.subject_of(row.entry))
            for row in history.activity_of(self.user, self.project).for_a_page()[:6]
        ]
        overview, bounded = Overview.of(self.access), self.visible(ObrebBoundary).count()
        return super().get_context_data(
            panels=registry.status(self.access),
            overview=overview,
            unfinished=not all(pace.finished for pace in overview.paces),
            recent=recent,
            bands=BANDS,
            bounded=bounded,
            unbounded=len(overview.obreby) - bounded,
            outline=outline_drawing(self.project),
            obreby=len(overview.obreby),
            steps=self._set_up_steps() if self.may(Right.SET_UP) else [],
        )

    def _set_up_steps(self) -> list[tuple[StrOrPromise, str]]:
        project = self.project
        roles = set(project.memberships.values_list("role", flat=True))
        steps = (
            (project.obreby.exists(), _("Add the cadastral units and obręby"), "obreby"),
            (
                project.outline_id,
                _("Upload the county boundary, for the reports' sketches"),
                "boundary",
            ),
            (
                Role.GEODETA in roles,
                _("Add the Geodeta Powiatowy and the county's staff"),
                "members",
            ),
            (Role.CONTRACTOR in roles, _("Add the contracting firm and its people"), "members"),
            (
                project.stages.exists(),
                _("Add the stages and what is to be delivered in each"),
                "stages",
            ),
        )
        return [(label, self.url(name)) for done, label, name in steps if not done]


class ProjectEdit(GuardedFormPage, ProjectPage, ServiceForm):
    title = _("Project settings")
    lead = _(
        "Changes apply to new work. Finished runs and documents keep what they were made with."
    )
    rights = (Right.SET_UP,)
    form_class = ProjectSettingsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": Project.objects.get(pk=self.project.pk)}

    def perform(self, form: forms.ProjectForm) -> None:
        setup.update_project(
            user=self.user, project=self.project, values=form.cleaned_data, seen=self.seen
        )


class BoundaryUpload(GuardedFormPage, ProjectFormPage):
    title = _("County boundary")
    lead = _("Reports draw their sketches on this outline, and GML files are checked against it.")
    template_name = "projects/boundary.html"
    rights = (Right.SET_UP,)
    form_class = forms.BoundaryForm
    submit = _("Upload")

    def perform(self, form: forms.BoundaryForm) -> None:
        setup.set_boundary(
            user=self.user, project=self.project, upload=form.cleaned_data["file"], seen=self.seen
        )


class BoundaryRemove(ProjectPage, Action):
    rights = (Right.SET_UP,)
    done = _("Deleted.")

    def perform(self) -> None:
        setup.set_boundary(
            user=self.user, project=self.project, upload=None, seen=posted_revision(self.request)
        )


class BoundaryDownload(ProjectPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return attachment(self.project.boundary_file, self.project.boundary_name)


class History(ProjectTablePage):
    title = _("History")
    lead = _("Who changed what, and when. Search by a person or by a record's name.")
    section = "history"
    table_class, filter_class, export_name = tables.ActivityTable, tables.ActivityFilter, "historia"
    empty = _("Every change in the project will be listed here.")

    def get_queryset(self) -> QuerySet[Activity]:
        rows = history.activity_of(self.user, self.project)
        return rows if "export" in self.request.GET else rows.for_a_page()
