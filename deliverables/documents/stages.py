"""The protocol of accepting a stage."""

from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from deliverables.handover import order_row
from deliverables.models import Deliverable
from formats.messages import msg
from formats.report import Report, Table, day_text
from projects.forms import ForFirm
from projects.kinds import Content, ReportKind, Request, RequestForm, register, signature_table
from projects.models import Contractor, Project, Stage
from projects.roles import Right, Role


class StageRequest(ForFirm, RequestForm):
    stage = forms.ModelChoiceField(Stage.objects.none(), label=_("Stage"))

    def request(self) -> Request:
        stage = self.cleaned_data["stage"]
        parameters = {"stage": stage.pk, "contract": stage.project.contract_number}
        return Request(f"stage {stage.pk}", parameters, self.firm.pk)


@register
class StageProtocol(ReportKind):
    key, prefix = "stage-acceptance", "PE"
    label = _("Acceptance protocol of a stage")
    right, signers, form = (
        Right.ACCEPT_STAGES,
        (Role.MANAGER, Role.GEODETA, Role.CONTRACTOR),
        StageRequest,
    )

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        stage = Stage.objects.filter(project=project, pk=parameters["stage"]).first() or Stage(
            name="–"
        )
        of_stage = Deliverable.objects.filter(stage=parameters["stage"])
        expected = list(of_stage.filter(contractor=contractor_id))
        facts = [
            order_row(project.name, parameters.get("contract")),
            ["Wykonawca", Contractor.objects.get(pk=contractor_id or 0).name],
            ["Termin umowny", day_text(stage.due_on)],
            ["Data odbioru etapu", day_text(stage.accepted_on)],
        ]
        with translation.override("pl"):
            listed = Table(
                ["Produkt", "Data odbioru"],
                [[item.name, day_text(item.accepted_on)] for item in expected] or [["–", "–"]],
            )
            report = Report(
                "Protokół odbioru etapu",
                stage.name,
                [Table([], facts), listed, signature_table(self.signers)],
            )
        obstacle = None
        if not stage.accepted_on:
            obstacle = msg("The stage is not accepted.")
        elif not expected and of_stage.exists():
            obstacle = msg("This stage's deliverables are those of another firm.")
        return Content(f"Protokół odbioru etapu: {stage}", report.to_json(), obstacle)
