"""The protocol of accepting a stage."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from deliverables.documents import first_edition
from deliverables.models import Deliverable
from formats.messages import msg
from formats.report import Block, Heading, Paragraph, Report, Table, day_text
from projects.forms import ForFirm
from projects.kinds import Content, ReportKind, Request, register
from projects.models import Contractor, Project, Stage
from projects.ordering import contract_rows, order_row, ordering_row
from projects.roles import Right, Role
from projects.signers import SignersForm, named_signatures


class StageRequest(ForFirm, SignersForm):
    roles = (Role.MANAGER, Role.GEODETA, Role.CONTRACTOR)
    field_order = ("stage", "contractor")

    stage = forms.ModelChoiceField(Stage.objects.none(), label=_("Stage"))

    def about(self) -> Request:
        stage = self.cleaned_data["stage"]
        parameters = {"stage": stage.pk, "contract": stage.project.contract_number}
        return Request(f"stage {stage.pk}", parameters, self.firm.pk)


@register
class StageProtocol(ReportKind):
    key, prefix = "stage-acceptance", "PE"
    label = _("Acceptance protocol of a stage")
    right, signers, form = Right.ACCEPT_STAGES, StageRequest.roles, StageRequest

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        stage = Stage.objects.filter(project=project, pk=parameters["stage"]).first() or Stage(
            name="–"
        )
        of_stage = Deliverable.objects.filter(stage=parameters["stage"])
        products = [
            [item.name, day_text(item.accepted_on)]
            for item in of_stage.filter(contractor=contractor_id)
        ]
        firm, contract = Contractor.objects.get(pk=contractor_id or 0), parameters.get("contract")
        obstacle = None
        outcome = f"Etap został odebrany przez Zamawiającego w dniu {day_text(stage.accepted_on)}."
        if not stage.accepted_on:
            obstacle = msg("The stage is not accepted.")
            outcome = "Etap nie został odebrany."
        elif not products and of_stage.exists():
            obstacle = msg("This stage's deliverables are those of another firm.")
            outcome = "Produkty tego etapu pochodzą od innego wykonawcy."
        particulars = [
            ordering_row(project),
            *contract_rows(project, contract, firm),
            ["Etap", stage.name],
            ["Termin umowny", day_text(stage.due_on)],
            ["Data odbioru etapu", day_text(stage.accepted_on)],
        ]
        blocks: list[Block] = [
            Table([], particulars),
            Heading("Produkty etapu"),
            Table(["Produkt", "Data odbioru"], products)
            if products
            else Paragraph("Dla Wykonawcy nie przewidziano w tym etapie odrębnych produktów."),
            Paragraph(outcome, strong=True),
            named_signatures(self, project, contractor_id, parameters),
        ]
        facts = {
            "order": order_row(project.name, contract)[1],
            "contractor": firm.name,
            "stage": stage.name,
            "due": day_text(stage.due_on),
            "accepted": day_text(stage.accepted_on),
            "products": products,
        }
        data = Report("Protokół odbioru etapu", stage.name, blocks).to_json() | {"facts": facts}
        return Content(f"Protokół odbioru etapu „{stage}”", data, obstacle)

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        return data.get("facts") or first_edition.stage(data)
