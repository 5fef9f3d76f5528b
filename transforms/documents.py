"""The reports of runs and calculations as documents to sign."""

import json
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from core.services.files import read_stored
from formats.messages import msg
from formats.report import block_to_json
from projects.kinds import Content, ReportKind, Request, RequestForm, register
from projects.models import Project
from projects.ordering import ordering_row
from projects.roles import Right, Role
from projects.signers import SignersForm, named_signatures
from transforms.models import Calculation, Transformation
from transforms.services.calculations import report_of


class ReportRequest(RequestForm):
    run = forms.ModelChoiceField(Transformation.objects.none(), label=_("Transformation"))

    def clean_run(self) -> Transformation:
        run: Transformation = self.cleaned_data["run"]
        if run.summary is None:
            raise forms.ValidationError(_("This run has no report."))
        return run

    def request(self) -> Request:
        """A rerun's report supersedes those of the runs that it descends from."""
        run = first = self.cleaned_data["run"]
        while first.parent:
            first = first.parent
        return Request(f"run {first.pk}", {"run": run.pk}, run.contractor_id)


@register
class TransformationReport(ReportKind):
    key, prefix = "annex-5", "Z5"
    label = _("Annex 5: technical report of a transformation")
    right, signers, form = Right.TRANSFORM, (Role.CONTRACTOR,), ReportRequest

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        run = Transformation.objects.get(project=project, pk=parameters["run"])
        return Content(f"Sprawozdanie techniczne: {run}", json.loads(read_stored(run.report_data)))


class CalculationRequest(SignersForm):
    roles: ClassVar[tuple[str, ...]] = (Role.CONTRACTOR,)
    field_order = ("calculation",)

    calculation = forms.ModelChoiceField(Calculation.objects.none(), label=_("Calculation"))

    def clean_calculation(self) -> Calculation:
        calculation: Calculation = self.cleaned_data["calculation"]
        if calculation.passed is None:
            raise forms.ValidationError(_("This run has no report."))
        return calculation

    def about(self) -> Request:
        calculation = self.cleaned_data["calculation"]
        return Request(
            f"calculation {calculation.pk}",
            {"calculation": calculation.pk},
            calculation.contractor_id,
        )


@register
class CalculationReport(ReportKind):
    key, prefix = "calculation", "RO"
    label = _("Report of a calculation")
    right, form = Right.TRANSFORM, CalculationRequest
    signers: ClassVar[tuple[str, ...]] = (Role.CONTRACTOR,)

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        calculation = Calculation.objects.get(project=project, pk=parameters["calculation"])
        report = report_of(calculation) or {}
        levelling = calculation.tool == Calculation.Tool.LEVELLING
        obstacle = (
            None
            if levelling == (self.key == "quality")
            else msg("A quality protocol is for a levelling network, and only for that.")
        )
        signatures = named_signatures(self, project, contractor_id, parameters)
        report["blocks"][0]["rows"].insert(0, ordering_row(project))  # Its particulars.
        report["blocks"].append(block_to_json(signatures))
        return Content(f"{report['title']}: {calculation}", report, obstacle)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        """The calculation's stored report, without its particulars and signatures."""
        return {"report": data["blocks"][1:-1]}


class _QualityRequest(CalculationRequest):
    roles = (Role.CONTRACTOR, Role.GEODETA)


@register
class QualityProtocol(CalculationReport):
    key, prefix = "quality", "PJ"
    label = _("Quality protocol (G-2, §§ 92-95)")
    signers, form = _QualityRequest.roles, _QualityRequest
