"""The project that an address names, for pages and the API alike."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from projects.access import Access
from projects.models import Project


class InProject:
    """For a view with a `user`. A project that they may not see is a 404."""

    kwargs: Any
    user: Any

    @cached_property
    def project(self) -> Project:
        projects = Project.objects.visible_to(self.user)
        return get_object_or_404(projects, pk=self.kwargs["project_id"])

    @cached_property
    def access(self) -> Access:
        return Access.of(self.user, self.project)
