"""What the protocols of one round share."""

from typing import Any, ClassVar

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from deliverables.handover import particulars
from deliverables.models import Round
from formats.messages import Message, msg
from formats.report import Block, Report, Table
from projects.kinds import Content, ReportKind, Request, RequestForm, signature_table
from projects.models import Project


def subject_of(submission: Round) -> str:
    """Of its documents."""
    return f"round {submission.pk}"


class RoundRequest(RequestForm):
    round = forms.ModelChoiceField(Round.objects.none(), label=_("Round"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["round"]
        field.queryset = field.queryset.select_related("deliverable")

    def request(self) -> Request:
        submission = self.cleaned_data["round"]
        return Request(subject_of(submission), {"round": submission.pk}, submission.contractor_id)


class RoundProtocol(ReportKind):
    form = RoundRequest
    heading: ClassVar[str]

    def blocks(self, submission: Round) -> list[Block]:
        raise NotImplementedError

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
                signature_table(self.signers),
            ]
        report = Report(self.heading, str(submission), blocks)
        return Content(f"{self.heading}: {submission}", report.to_json(), self.obstacle(submission))
