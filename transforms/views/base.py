from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from projects.views.base import ProjectPage
from transforms.models import InputFile, Transformation


class RunPage(ProjectPage):
    """A page about the run that the address names."""

    section = "transformations"

    @cached_property
    def run(self) -> Transformation:
        run: Transformation = self.find(Transformation)
        return run

    def input_file(self) -> InputFile:
        return get_object_or_404(self.run.inputs, role=self.kwargs["role"])

    def get_title(self) -> str:
        return str(self.run)

    def back(self) -> str:
        return self.run.get_absolute_url()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(run=self.run, **context)
