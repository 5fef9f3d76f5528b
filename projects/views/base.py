"""The base of every page inside a project."""

from functools import cached_property
from typing import Any, ClassVar

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core.views.base import Page, ServiceForm, TablePage
from projects import registry
from projects.access import Access
from projects.models import Project
from projects.roles import Right


class ProjectPage(Page):
    """A project that the user may not see is a 404. So is any record outside `visible`."""

    #: The navigation entry that the page belongs to, by its URL name.
    section: ClassVar[str] = "project"
    #: Any one of these opens the page. Services check again.
    rights: ClassVar[tuple[Right, ...]] = ()

    @cached_property
    def project(self) -> Project:
        return get_object_or_404(
            Project.objects.visible_to(self.user), pk=self.kwargs["project_id"]
        )

    @cached_property
    def access(self) -> Access:
        return Access.of(self.user, self.project)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        access = self.access
        if self.rights:
            access.require(*self.rights)
        return super().dispatch(request, *args, **kwargs)

    def visible(self, model: Any) -> Any:
        return model.objects.visible_to(self.user).filter(project=self.project)

    def find(self, model: Any) -> Any:
        """The record that the address names."""
        return get_object_or_404(self.visible(model), pk=self.kwargs["pk"])

    def url(self, name: str, *args: object) -> str:
        return reverse(name, args=[self.project.pk, *args])

    def back(self) -> str:
        return self.url(self.section)

    def may(self, right: Right) -> bool:
        return right in self.access.rights

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            project=self.project,
            access=self.access,
            may=dict.fromkeys(self.access.rights, True),
            sections=registry.sections(self.access),
            **context,
        )


class ProjectFormPage(ProjectPage, ServiceForm):
    """Its form is `ProjectScoped`."""

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "access": self.access}


class ProjectTablePage(ProjectPage, TablePage):
    #: Who sees the table's `edit` column, if it has one.
    edit_right: ClassVar[Right | None] = None

    def get_filter(self) -> Any:
        self.request.access = self.access  # type: ignore[attr-defined]
        return super().get_filter()

    def get_table(self, rows: Any) -> Any:
        hidden = self.edit_right and not self.may(self.edit_right)
        return self.table_class(rows, exclude=("edit", "select") if hidden else ())
