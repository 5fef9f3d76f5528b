"""A levelling network, with what its author attests for the quality protocol."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import Grouped
from formats.report import Heading, Table
from transforms.calculators.base import Calculator, Inputs, file_field
from transforms.models import Calculation
from transforms.tools import levelling
from transforms.tools.outcome import Outcome

_STATEMENTS = {
    "equipment": "Sprzęt i metoda pomiaru (§§ 68–70)",
    "inspection": "Sprawdzenie dzienników, szkiców i zgodności z projektem (§ 95 pkt 1)",
    "ties": "Klasa i rozmieszczenie reperów nawiązania (§ 44)",
    "blunders": "Usunięte błędy grube (§ 95 pkt 2)",
}


def _statement(label: StrOrPromise) -> Any:
    return forms.CharField(
        label=label, max_length=2000, required=False, widget=forms.Textarea({"rows": 2})
    )


class Levelling(Grouped, Calculator):
    lead = _(
        "Checks sections, loops and ties against G-2, adjusts the heights and drafts the quality protocol."
    )
    heading = "Protokół kontroli jakości sieci niwelacyjnej"
    groups = (
        (_("Levelling network"), ("title", "sections", "benchmarks", "stations", "network_class")),
        (_("Your statements for the quality protocol (optional)"), tuple(_STATEMENTS)),
    )

    sections = file_field(
        _("Sections"),
        _("One section a line: from, to, length [km], rise forward [m], rise back [m]."),
    )
    benchmarks = file_field(_("Fixed benchmarks"), _("One benchmark a line: number, height [m]."))
    stations = file_field(
        _("Field book"),
        _(
            "Optional, for the check of G-2, § 71. One station a line: from and to of its "
            "section, first rise [m], second rise [m]."
        ),
        required=False,
    )
    network_class = forms.ChoiceField(label=_("Class"), choices=[("III", "III"), ("IV", "IV")])
    equipment = _statement(_("Equipment and method (§§ 68-70)"))
    inspection = _statement(_("Field books, sketches and the design, as inspected (§ 95)"))
    ties = _statement(_("The fixed benchmarks' class and spread (§ 44)"))
    blunders = _statement(_("Blunders removed (§ 95)"))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given = calculation.parameters
        outcome = levelling.adjust_levelling(
            inputs["sections"],
            inputs["benchmarks"],
            network_class=given["network_class"],
            stations=inputs.get("stations"),
        )
        rows = [[label, given[name] or "nie podano"] for name, label in _STATEMENTS.items()]
        return replace(
            outcome, blocks=[*outcome.blocks, Heading("Ustalenia wykonawcy"), Table([], rows)]
        )
