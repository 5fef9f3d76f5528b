"""The checks of source data (Annex 5, §§ 3.1 and 6)."""

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import NumberField
from formats.messages import Refusal, msg
from transforms.calculators.base import (
    Calculator,
    Inputs,
    file_field,
    height_field,
    points_of,
    system_field,
)
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import Calculation, Transformation
from transforms.tools import double_entry, existing, observations
from transforms.tools.observations import ANGLE_LIMIT, LENGTH_LIMIT
from transforms.tools.outcome import Outcome


class DoubleEntry(Calculator):
    lead = _("Shows each digit in which two independently typed lists differ.")
    heading = "Porównanie dwóch niezależnie wprowadzonych wykazów"

    first = file_field(_("First list"))
    second = file_field(_("Second list"))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        if inputs["first"] == inputs["second"]:
            raise Refusal(msg("This is the same file twice."))
        return double_entry.compare_lists(points_of(inputs["first"]), points_of(inputs["second"]))


class Observations(Calculator):
    lead = _(
        "Compares measured lengths and angles with coordinates, after the projection and height reductions."
    )
    heading = "Kontrola współrzędnych z obserwacjami"

    points = file_field(_("Points"))
    observations = file_field(
        _("Observations"),
        _(
            "One a line. A length: from, to, metres. An angle: left point, station, right point, grads."
        ),
    )
    system = system_field(_("System"))
    height = height_field()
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
            points_of(inputs["points"]), inputs["observations"], **given
        )


class Existing(Calculator):
    lead = _("Tests coordinates that someone has already converted against those in “1965”.")
    heading = "Kontrola istniejących współrzędnych w układzie „2000”"

    old = file_field(_("Points in “1965”"))
    new = file_field(_("The same points in “2000”"))
    source = system_field(_("From system"), "1965/")
    target = system_field(_("To system"), "2000", "1992")
    height = height_field()
    point_class = forms.ChoiceField(
        label=_("Class"), choices=Transformation.PointClass.choices, initial="III", required=False
    )

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given = calculation.parameters
        systems = {name: SYSTEMS[given[name]] for name in ("source", "target")}
        return existing.check_existing(
            points_of(inputs["old"]), points_of(inputs["new"]), **given | systems
        )
