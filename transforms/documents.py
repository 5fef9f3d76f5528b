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


def _particulars_at(report: dict[str, Any]) -> int:
    """A stored report's first table says what it is about."""
    return [block["kind"] for block in report["blocks"]].index("table")


def _name_ordering_party(report: dict[str, Any], project: Project) -> None:
    report["blocks"][_particulars_at(report)]["rows"].insert(0, ordering_row(project))


def _after_particulars(report: dict[str, Any]) -> list[dict[str, Any]]:
    return report["blocks"][_particulars_at(report) + 1 :]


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
        report = json.loads(read_stored(run.report_data))
        _name_ordering_party(report, project)
        return Content(f"Sprawozdanie techniczne: {run}", report)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return {"report": _after_particulars(data)}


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
        _name_ordering_party(report, project)
        report["blocks"].append(block_to_json(signatures))
        return Content(f"{report['title']}: {calculation}", report, obstacle)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return {"report": _after_particulars(data)[:-1]}  # The last block names the signers.


class _QualityRequest(CalculationRequest):
    roles = (Role.CONTRACTOR, Role.GEODETA)


@register
class QualityProtocol(CalculationReport):
    key, prefix = "quality", "PJ"
    label = _("Quality protocol (G-2, §§ 92-95)")
    signers, form = _QualityRequest.roles, _QualityRequest
