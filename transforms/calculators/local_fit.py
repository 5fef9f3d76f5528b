"""Fitting a local system, from files or from the bank."""

from django import forms
from django.core.files.base import ContentFile
from django.utils.translation import gettext_lazy as _

from transforms.calculators.base import (
    Calculator,
    Inputs,
    file_field,
    height_field,
    points_of,
    system_field,
)
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import Calculation
from transforms.services import picking
from transforms.tools import local_fit
from transforms.tools.outcome import Outcome


class LocalFit(Calculator):
    lead = _(
        "Finds the polynomial between a local system and “1965” from common points, and writes its par.lok."
    )
    heading = "Wyznaczenie parametrów układu lokalnego"
    shown_if = {name: {"from_bank": [False]} for name in ("local", "catalogue")}

    title = forms.CharField(label=_("Name of the local system"), max_length=60)
    from_bank = forms.BooleanField(
        label=_("Take the points from the bank"),
        required=False,
        help_text=_(
            "Those with coordinates in a local system of this name. No files are needed then."
        ),
    )
    local = file_field(_("Points in the local system"), required=False)
    catalogue = file_field(_("The same points as catalogued"), required=False)
    system = system_field(_("System of the catalogue"), "1965/", "2000", "1992")
    height = height_field()
    degree = forms.TypedChoiceField(
        label=_("Degree of the polynomial"),
        coerce=int,
        empty_value=None,
        required=False,
        choices=[("", _("the recommended one")), *((n, n) for n in range(1, 10))],
    )
    robust = forms.BooleanField(
        label=_("Look for misidentified points"),
        required=False,
        help_text=_(
            "A robust fit: for points read from an old cadastral map, or when the residuals are too large."
        ),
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
                    "from_bank",
                    _(
                        "No point in the bank has coordinates in both systems. Write the local "
                        "system's name as the bank has it, and check the system of the catalogue."
                    ),
                )
            for role, system in systems.items():
                if data[role] is not None:
                    self.add_error(
                        role, _("Give this file or take the points from the bank, not both.")
                    )
                data[role] = ContentFile(picking.as_list(points, system), f"bank-{role}.txt")
        for role in ("local", "catalogue"):
            if data[role] is None:
                self.add_error(role, _("This file is required."))

    @staticmethod
    def compute(calculation: Calculation, inputs: Inputs) -> Outcome:
        given, catalogue = calculation.parameters, points_of(inputs["catalogue"])
        system = SYSTEMS[given["system"]]
        outcome = local_fit.fit_local(
            points_of(inputs["local"]),
            catalogue,
            system=system,
            name=calculation.title,
            degree=given["degree"],
            robust=given["robust"],
            height=given["height"],
            zone=system.corrected_zone or given["zone"],
            excluded=given.get("excluded", ()),
            military=set(picking.military_among(calculation.project, catalogue, system)),
        )
        if not outcome.passed:
            outcome.files.pop("par.lok", None)  # It would outlive the warning beside it.
        return outcome
