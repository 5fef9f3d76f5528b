"""What the forms of all tools share."""

from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import NumberField
from formats.points import PointList, ReadOptions, read_points
from formats.points.model import HEIGHT_RANGE
from projects.forms import ProjectScoped
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import Calculation
from transforms.tools import survey_points
from transforms.tools.outcome import Input, Outcome

Inputs = Mapping[str, Input]
MAX_POINTS = survey_points.MAX_POINTS
_PLANES = [(code, code) for code in sorted(SYSTEMS) if not SYSTEMS[code].angular]
_POINT_LIST = _("Text or a spreadsheet, one point a line: number, X (north), Y (east).")
#: Explains the one family of codes that is not a system's usual name.
MATHEMATICAL = _(
    "1965 is the system as catalogued, with the global correction; 1965m is the mathematical one, without it."
)


def file_field(label: StrOrPromise, help_text: StrOrPromise = _POINT_LIST, **options: Any) -> Any:
    return forms.FileField(label=label, help_text=help_text, allow_empty_file=True, **options)


def system_field(label: StrOrPromise, *families: str) -> Any:
    return forms.ChoiceField(
        label=label,
        choices=[pair for pair in _PLANES if pair[0].startswith(families or "")],
        required=False,
        help_text="" if families else MATHEMATICAL,
    )


def height_field() -> Any:
    return NumberField(
        label=_("Mean height [m]"),
        min_value=HEIGHT_RANGE[0],
        max_value=HEIGHT_RANGE[1],
        required=False,
        help_text=_("Above sea level. It serves the points that have no height."),
    )


def points_of(file: Input) -> PointList:
    return read_points(file.data, file.name, ReadOptions(max_points=MAX_POINTS))


class Calculator(ProjectScoped, forms.Form):
    lead: ClassVar[StrOrPromise]
    #: The report's title.
    heading: ClassVar[str]

    title = forms.CharField(
        label=_("Name"),
        max_length=200,
        help_text=_("For the list and the report: the obręb or the job, for example."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        project = self.access.project
        old, new = project.system_1965, project.system_2000
        defaults = {"system": old, "source": old, "target": new, "height": project.mean_height}
        for name in defaults.keys() & self.fields.keys():
            self.fields[name].initial = defaults[name]

    def clean(self) -> None:
        """A value left out takes the form's default."""
        for name, value in self.cleaned_data.items():
            if value in (None, "") and self.fields[name].initial is not None:
                self.cleaned_data[name] = self.fields[name].initial

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        raise NotImplementedError
