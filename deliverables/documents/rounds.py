"""What the protocols of one round share."""

from typing import Any, ClassVar

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from deliverables.handover import particulars
from deliverables.models import Round
from formats.messages import Message, msg
from formats.report import Block, Report, Table
from projects.kinds import Content, ReportKind, Request
from projects.models import Project
from projects.ordering import contract_rows
from projects.signers import SignersForm, named_signatures


def subject_of(submission: Round) -> str:
    """Of its documents."""
    return f"round {submission.pk}"


class RoundRequest(SignersForm):
    field_order = ("round",)

    round = forms.ModelChoiceField(Round.objects.none(), label=_("Round"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["round"]
        field.queryset = field.queryset.select_related("deliverable")

    def about(self) -> Request:
        submission = self.cleaned_data["round"]
        return Request(subject_of(submission), {"round": submission.pk}, submission.contractor_id)


class RoundProtocol(ReportKind):
    form = RoundRequest
    heading: ClassVar[str]

    def blocks(self, submission: Round) -> list[Block]:
        raise NotImplementedError

    def stated(self, submission: Round) -> dict[str, Any]:
        """The facts whose change outdates the protocol. A round's files never change."""
        project, deliverable = submission.project, submission.deliverable
        firm, order = contract_rows(project, project.contract_number, submission.contractor)
        return {
            "order": order[1],
            "contractor": firm[1],
            "stage": deliverable.stage.name,
            "product": deliverable.name,
        }

    def obstacle(self, submission: Round) -> Message | None:
        return (
            None if submission.verdict else msg("The round's automatic checks have not finished.")
        )

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        submission = Round.objects.get(project=project, pk=parameters["round"])
        with translation.override("pl"):
            blocks = [
                Table([], particulars(submission)),
                *self.blocks(submission),
                named_signatures(self, project, contractor_id, parameters),
            ]
        subtitle = f"{submission.deliverable}, przekazanie nr {submission.number}"
        data = Report(self.heading, subtitle, blocks).to_json() | {"facts": self.stated(submission)}
        return Content(f"{self.heading}: {submission}", data, self.obstacle(submission))
