"""Pages of the set-up and the scope, which refuse to overwrite a change that they did not show."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest

from core.views.base import ServiceForm
from projects.selection import whole_number
from projects.services import revisions
from projects.views.base import ProjectPage


def posted_revision(request: HttpRequest) -> int | None:
    """The revision at which the posted form was drawn, or None if it names none."""
    return whole_number(request.POST["seen"]) if "seen" in request.POST else None


class GuardedFormPage(ProjectPage, ServiceForm):
    """Its form carries `seen`, which `perform` and `delete_record` pass on to their service."""

    template_name = "projects/guarded_form.html"

    @cached_property
    def seen(self) -> int | None:
        """A form shown again with its errors keeps the revision at which it was first drawn."""
        return posted_revision(self.request)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.seen = revisions.current(self.project)  # Before the record is read.
        return super().get(request, *args, **kwargs)
