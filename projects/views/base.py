"""The base of every page inside a project."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext_lazy

from core.views.base import Page, ServiceForm, TablePage
from projects import registry
from projects.access import M
from projects.addressed import InProject
from projects.forms.base import explain_empty_choices
from projects.roles import Right
from projects.selection import select, whole_number
from projects.services import revisions


class ProjectPage(Page, InProject):
    """A project that the user may not see is a 404. So is any record outside `visible`."""

    #: The navigation entry that the page belongs to, by its URL name.
    section: ClassVar[str] = "project"
    #: Any one of these opens the page. Services check again.
    rights: ClassVar[tuple[Right, ...]] = ()

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        access = request.access = self.access  # type: ignore[attr-defined]
        if self.rights:
            access.require(*self.rights)
        return super().dispatch(request, *args, **kwargs)

    def visible(self, model: type[M]) -> QuerySet[M]:
        return self.access.visible(model)

    def find(self, model: type[M], *related: str) -> M:
        """The record that the address names, fetched together with these related ones."""
        rows = self.visible(model)
        rows = rows.select_related(*related) if related else rows
        return get_object_or_404(rows, pk=self.kwargs["pk"])

    def url(self, name: str, *args: object) -> str:
        return reverse(name, args=[self.project.pk, *args])

    def back(self) -> str:
        return self.url(self.section)

    @cached_property
    def sections(self) -> list[registry.Section]:
        return registry.sections(self.access)

    @cached_property
    def own_section(self) -> registry.Section | None:
        return next((found for found in self.sections if found.url_name == self.section), None)

    def above(self) -> registry.Section | None:
        """The section to lead back to, from a page that is neither it nor one of its tabs."""
        own = self.own_section
        if not own or self.request.path == self.url(own.url_name) or own.label == self.get_title():
            return None
        return own

    def hides_work(self) -> bool:
        """To an administrator who is no member, a page of work would look empty."""
        return not self.access.membership and not self.own_section

    def may(self, right: Right, *or_any_of: Right) -> bool:
        return not self.access.rights.isdisjoint((right, *or_any_of))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            project=self.project,
            access=self.access,
            may=dict.fromkeys(self.access.rights, True),
            sections=self.sections,
            **context,
        )


class ProjectFormPage(ProjectPage, ServiceForm):
    """Its form is `ProjectScoped`."""

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "access": self.access}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        explain_empty_choices(form)
        return form


class ProjectTablePage(ProjectPage, TablePage):
    #: Who sees the table's `edit` column, if it has one.
    edit_right: ClassVar[Right | None] = None

    def bulk_actions(self) -> list[tuple[Any, str]]:
        """Labels and addresses of the `BulkFormPage`s that this user may use."""
        return []

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.seen = revisions.current(self.project) if self.bulk_actions() else 0
        return super().get(request, *args, **kwargs)

    def get_table(self, rows: Any) -> Any:
        hidden = [] if self.bulk_actions() else ["select"]
        if self.edit_right and not self.may(self.edit_right):
            hidden.append("edit")
        return self.table_class(rows, exclude=hidden)


class BulkFormPage(ProjectFormPage):
    """Acts on the rows ticked in a table, or on all that its filter matches.

    The selection travels in the address: `pick` for each row or `all`, the filter's own
    parameters, and `seen`, the revision at which the table was drawn.
    """

    template_name = "projects/bulk.html"
    #: What was done, for a count of rows. Each page says it in its own words.
    outcome: Any = ngettext_lazy(
        "The change was saved in %(count)s selected row.",
        "The change was saved in %(count)s selected rows.",
        "count",
    )
    filter_class: ClassVar[Any]

    done = ""

    def get_queryset(self) -> Any:
        raise NotImplementedError

    def apply(self, form: Any) -> int:
        """Call the service, and return how many records changed."""
        raise NotImplementedError

    def perform(self, form: Any) -> str | None:
        if count := self.apply(form):
            messages.success(self.request, self.outcome % {"count": count})
        else:
            messages.info(
                self.request,
                _("Nothing was changed: the selected rows were so already, or were passed over."),
            )
        return None

    @cached_property
    def selection(self) -> Any:
        return select(self.filter_class, self.get_queryset(), self.request, self.request.GET)

    @property
    def seen(self) -> int:
        return whole_number(self.request.GET.get("seen", ""))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            size=self.selection.count(), first=self.selection[:8], **context
        )

    def back(self) -> str:
        query = self.request.GET.copy()
        for name in ("pick", "all", "seen"):
            query.pop(name, None)
        return f"{super().back()}?{query.urlencode()}"
