"""The reports of runs and calculations as documents to sign."""

import json
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from core.services.files import read_stored
from formats.messages import msg
from formats.report import Report
from projects.kinds import Content, ReportKind, Request, RequestForm, register, signature_table
from projects.models import Project
from projects.roles import Right, Role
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


class CalculationRequest(RequestForm):
    calculation = forms.ModelChoiceField(Calculation.objects.none(), label=_("Calculation"))

    def clean_calculation(self) -> Calculation:
        calculation: Calculation = self.cleaned_data["calculation"]
        if calculation.passed is None:
            raise forms.ValidationError(_("This run has no report."))
        return calculation

    def request(self) -> Request:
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
        report["blocks"] += Report("", "", [signature_table(self.signers)]).to_json()["blocks"]
        return Content(f"{report['title']}: {calculation}", report, obstacle)


@register
class QualityProtocol(CalculationReport):
    key, prefix = "quality", "PJ"
    label = _("Quality protocol (G-2, §§ 92-95)")
    signers = (Role.CONTRACTOR, Role.GEODETA)
