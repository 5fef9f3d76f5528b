"""Moving a drawing with a run's transformation."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from transforms.annex5.fitted import fitted
from transforms.calculators.base import Calculator, Inputs, file_field
from transforms.models import Calculation, Transformation
from transforms.services.inputs import stored_task
from transforms.tools import drawings
from transforms.tools.outcome import Outcome


class Drawing(Calculator):
    lead = _(
        "Moves a whole DXF, GeoJSON, Shapefile or GeoPackage with a run's fitted transformation."
    )
    heading = "Transformacja rysunku"

    run = forms.ModelChoiceField(
        Transformation.objects.none(),
        label=_("Transformation"),
        empty_label=None,
        help_text=_("One that passed its checks."),
    )
    drawing = file_field(
        _("Drawing"),
        _("In the source system of that transformation. A Shapefile comes as a ZIP of its files."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        runs: Any = self.fields["run"]
        runs.queryset = runs.queryset.filter(passed=True)

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        task = stored_task(Transformation.objects.get(pk=calculation.parameters["run"]))
        return drawings.transform_drawing(
            inputs["drawing"], fitted(task), source=task.source, target=task.target
        )
