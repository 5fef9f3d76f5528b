"""Each tool's form, and how the worker calls the tool. Pages and the API validate with the same form."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from django import forms
from django.core.files.base import ContentFile
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import NumberField
from formats.messages import Refusal, msg
from formats.points import PointList, ReadOptions, read_points
from formats.points.model import HEIGHT_RANGE
from formats.report import Heading, Table
from projects.forms import ProjectScoped
from transforms.annex5.fitted import fitted
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import Calculation, Transformation
from transforms.services import picking
from transforms.services.inputs import stored_task
from transforms.tools import double_entry, drawings, existing, levelling, local_fit, observations
from transforms.tools.observations import ANGLE_LIMIT, LENGTH_LIMIT
from transforms.tools.outcome import Input, Outcome

Inputs = Mapping[str, Input]
MAX_POINTS = 200_000
_PLANES = [(code, code) for code in sorted(SYSTEMS) if not SYSTEMS[code].angular]


_STATEMENTS = {
    "equipment": "Sprzęt i metoda pomiaru (§ 68-70)",
    "inspection": "Sprawdzenie dzienników, szkiców i zgodności z projektem (§ 95 pkt 1)",
    "ties": "Klasa i rozmieszczenie reperów nawiązania (§ 44)",
    "blunders": "Usunięte błędy grube (§ 95 pkt 2)",
}


def _file(label: StrOrPromise, help_text: StrOrPromise = "nr X Y", **options: Any) -> Any:
    return forms.FileField(label=label, help_text=help_text, allow_empty_file=True, **options)


def _systems(label: StrOrPromise, *families: str) -> Any:
    return forms.ChoiceField(
        label=label,
        choices=[pair for pair in _PLANES if pair[0].startswith(families or "")],
        required=False,
    )


def _height() -> Any:
    return NumberField(
        label=_("Mean height [m]"),
        min_value=HEIGHT_RANGE[0],
        max_value=HEIGHT_RANGE[1],
        required=False,
    )


def _statement(label: StrOrPromise) -> Any:
    return forms.CharField(
        label=label, max_length=2000, required=False, widget=forms.Textarea({"rows": 2})
    )


def _points(file: Input) -> PointList:
    return read_points(file.data, file.name, ReadOptions(max_points=MAX_POINTS))


class Calculator(ProjectScoped, forms.Form):
    lead: ClassVar[StrOrPromise]
    #: The report's title.
    heading: ClassVar[str]

    title = forms.CharField(label=_("Name"), max_length=200)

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


class LocalFit(Calculator):
    lead = _(
        "Finds the polynomial between a local system and “1965” from common points, and writes its par.lok."
    )
    heading = "Wyznaczenie parametrów układu lokalnego"

    title = forms.CharField(label=_("Name of the local system"), max_length=60)
    from_bank = forms.BooleanField(
        label=_("Take the points from the bank"),
        required=False,
        help_text=_(
            "Those with coordinates in a local system of this name. No files are needed then."
        ),
    )
    local = _file(_("Points in the local system"), required=False)
    catalogue = _file(_("The same points as catalogued"), required=False)
    system = _systems(_("System of the catalogue"), "1965/", "2000", "1992")
    height = _height()
    degree = forms.TypedChoiceField(
        label=_("Degree"),
        coerce=int,
        empty_value=None,
        required=False,
        choices=[("", _("the recommended one")), *((n, n) for n in range(1, 10))],
    )
    robust = forms.BooleanField(
        label=_("Look for misidentified points"),
        required=False,
        help_text=_("For points read from an old cadastral map."),
    )

    def clean(self) -> None:
        super().clean()
        data, project = self.cleaned_data, self.access.project
        if self.errors:
            return
        data["zone"] = project.zone_1965
        if data["from_bank"]:
            systems = {"local": f"local:{data['title']}", "catalogue": data["system"]}
            points = picking.catalogued(project, *systems.values())
            if not points:
                self.add_error(
                    "from_bank", _("No point in the bank has coordinates in both systems.")
                )
            for role, system in systems.items():
                data[role] = ContentFile(picking.as_list(points, system), f"bank-{role}.txt")
        for role in ("local", "catalogue"):
            if data[role] is None:
                self.add_error(role, _("This file is required."))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given, catalogue = calculation.parameters, _points(inputs["catalogue"])
        system = SYSTEMS[given["system"]]
        return local_fit.fit_local(
            _points(inputs["local"]),
            catalogue,
            system=system,
            name=calculation.title,
            degree=given["degree"],
            robust=given["robust"],
            height=given["height"],
            zone=system.corrected_zone or given["zone"],
            excluded={
                *given.get("excluded", ()),
                *picking.military_among(calculation.project, catalogue, system),
            },
        )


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
    drawing = _file(_("Drawing"), _("A Shapefile comes as a ZIP of its files."))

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


class DoubleEntry(Calculator):
    lead = _("Shows each digit in which two independently typed lists differ.")
    heading = "Porównanie dwóch niezależnie wprowadzonych wykazów"

    first = _file(_("First list"))
    second = _file(_("Second list"))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        if inputs["first"] == inputs["second"]:
            raise Refusal(msg("This is the same file twice."))
        return double_entry.compare_lists(_points(inputs["first"]), _points(inputs["second"]))


class Observations(Calculator):
    lead = _(
        "Compares measured lengths and angles with coordinates, after the projection and height reductions."
    )
    heading = "Kontrola współrzędnych z obserwacjami"

    points = _file(_("Points"))
    observations = _file(
        _("Observations"), _("A line is “from to length”, or “left station right angle” in grads.")
    )
    system = _systems(_("System"))
    height = _height()
    length_limit = NumberField(
        label=_("Limit for a length [m]"),
        min_value=0.001,
        max_value=10,
        initial=LENGTH_LIMIT,
        required=False,
    )
    angle_limit = NumberField(
        label=_("Limit for an angle [cc]"),
        min_value=1,
        max_value=10_000,
        initial=ANGLE_LIMIT,
        required=False,
    )

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given = calculation.parameters | {"system": SYSTEMS[calculation.parameters["system"]]}
        return observations.check_observations(
            _points(inputs["points"]), inputs["observations"], **given
        )


class Existing(Calculator):
    lead = _("Tests coordinates that someone has already converted against those in “1965”.")
    heading = "Kontrola istniejących współrzędnych w układzie „2000”"

    old = _file(_("Points in “1965”"))
    new = _file(_("The same points in “2000”"))
    source = _systems(_("From system"), "1965/")
    target = _systems(_("To system"), "2000", "1992")
    height = _height()
    point_class = forms.ChoiceField(
        label=_("Class"), choices=Transformation.PointClass.choices, initial="III", required=False
    )

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given = calculation.parameters
        systems = {name: SYSTEMS[given[name]] for name in ("source", "target")}
        return existing.check_existing(
            _points(inputs["old"]), _points(inputs["new"]), **given | systems
        )


class Levelling(Calculator):
    lead = _(
        "Checks sections, loops and ties against G-2, adjusts the heights and drafts the quality protocol."
    )
    heading = "Protokół kontroli jakości sieci niwelacyjnej"

    sections = _file(_("Sections"), _("A line is “from to length [km] forward [m] back [m]”."))
    benchmarks = _file(_("Fixed benchmarks"), "nr H")
    network_class = forms.ChoiceField(label=_("Class"), choices=[("III", "III"), ("IV", "IV")])
    equipment = _statement(_("Equipment and method (§§ 68-70)"))
    inspection = _statement(_("Field books, sketches and the design, as inspected (§ 95)"))
    ties = _statement(_("The fixed benchmarks' class and spread (§ 44)"))
    blunders = _statement(_("Blunders removed (§ 95)"))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given = calculation.parameters
        outcome = levelling.adjust_levelling(
            inputs["sections"], inputs["benchmarks"], network_class=given["network_class"]
        )
        rows = [[label, given[name] or "nie podano"] for name, label in _STATEMENTS.items()]
        return replace(
            outcome, blocks=[*outcome.blocks, Heading("Ustalenia wykonawcy"), Table([], rows)]
        )


CALCULATORS: dict[str, type[Calculator]] = {
    Calculation.Tool.LOCAL_FIT: LocalFit,
    Calculation.Tool.DRAWING: Drawing,
    Calculation.Tool.DOUBLE_ENTRY: DoubleEntry,
    Calculation.Tool.OBSERVATIONS: Observations,
    Calculation.Tool.EXISTING: Existing,
    Calculation.Tool.LEVELLING: Levelling,
}
