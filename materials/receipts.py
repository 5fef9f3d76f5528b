"""The receipt for materials that were lent together, as a document to sign."""

from typing import Any

from django import forms
from django.db.models import Count, Min, QuerySet
from django.utils.translation import gettext_lazy as _

from core.workdays import last_day
from formats.job_numbers import split_job_numbers, without_label
from formats.messages import Refusal, msg
from formats.report import Block, Heading, Paragraph, Report, Table, day_text
from materials.models import Loan
from materials.models.inventory import SAME_LENDING
from projects.kinds import Content, ReportKind, Request, register
from projects.models import Project
from projects.ordering import contract_rows, ordering_row
from projects.roles import Right, Role
from projects.selection import whole_number
from projects.signers import SignersForm, named_signatures

TITLE = "Pokwitowanie wypożyczenia materiałów"


def _lendings(loans: QuerySet[Loan]) -> list[tuple[int, str]]:
    """The first loan of each lending, with a label. The latest come first."""
    grouped = loans.values(*SAME_LENDING, "contractor__name").annotate(
        first=Min("pk"), count=Count("pk")
    )
    label = _("%(day)s, %(firm)s (materials: %(count)s)")
    return [
        (
            row["first"],
            label % {**row, "day": day_text(row["lent_on"]), "firm": row["contractor__name"]},
        )
        for row in grouped.order_by("-first")
    ]


def _first_of_lending(loan: Loan) -> int:
    return loan.lent_together().earliest("pk").pk


class ReceiptRequest(SignersForm):
    field_order = ("loan",)

    loan = forms.ModelChoiceField(Loan.objects.none(), label=_("Lending"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """Any loan stands for its whole lending, but each lending is listed once."""
        super().__init__(*args, **kwargs)
        field: Any = self.fields["loan"]
        field.widget.choices = _lendings(field.queryset)
        if not field.widget.choices:
            field.help_text = _("Nothing has been lent yet.")
        asked = field.queryset.filter(pk=whole_number(str(self.initial.get("loan", "")))).first()
        if asked:
            self.initial["loan"] = _first_of_lending(asked)

    def signing_roles(self) -> tuple[str, ...]:
        return (self._lender(), Role.CONTRACTOR)

    def _lender(self) -> str:
        """Whoever prepares the receipt signs for the county: the staff or the Geodeta Powiatowy."""
        return Role.GEODETA.value if self.access.role == Role.GEODETA else Role.STAFF.value

    def about(self) -> Request:
        loan = self.cleaned_data["loan"]
        parameters = {"loan": _first_of_lending(loan), "lender": self._lender()}
        return Request(loan.receipt_subject, parameters, loan.contractor_id)


@register
class LoanReceipt(ReportKind):
    key, prefix = "loan-receipt", "PW"
    label = _("Receipt for lent materials")
    right, signers, form = Right.KEEP_INVENTORY, (Role.STAFF, Role.CONTRACTOR), ReceiptRequest

    def signers_of(self, parameters: dict[str, Any]) -> tuple[str, ...]:
        return (parameters.get("lender", Role.STAFF), Role.CONTRACTOR)

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        loan = Loan.objects.filter(project=project, pk=parameters["loan"]).first()
        if loan is None:
            raise Refusal(msg("Someone has just deleted this."))
        lent = loan.lent_together().order_by("material__sort_key", "pk")
        materials = list(
            lent.values_list("material__identifier", "material__kerg", "material__kind")
        )
        day, due = day_text(loan.lent_on), loan.due_on and day_text(last_day(loan.due_on))
        particulars = [
            ordering_row(project),
            *contract_rows(project, project.contract_number, loan.contractor),
            ["Data wypożyczenia", day],
            ["Termin zwrotu", due or "nie ustalono"],
            ["Liczba materiałów", str(len(materials))],
        ]
        blocks: list[Block] = [
            Table([], particulars),
            Heading("Wykaz wypożyczonych materiałów"),
            Table(
                ["Lp.", "Nr ewidencyjny materiału", "KERG", "Rodzaj materiału"],
                [_row(position, *material) for position, material in enumerate(materials, 1)],
                (0,),
            ),
            Paragraph(
                f"Wykonawca kwituje odbiór wymienionych materiałów, wydanych w dniu {day}."
                + (f" Wykonawca zwróci je do dnia {due}." if due else ""),
                strong=True,
            ),
            named_signatures(self, project, contractor_id, parameters),
        ]
        report = Report(TITLE, "z państwowego zasobu geodezyjnego i kartograficznego", blocks)
        facts = {"materials": materials, "contractor": loan.contractor.name}
        title = f"{TITLE} z dnia {day} (pozycji: {len(materials)})"
        return Content(title, report.to_json() | {"facts": facts})

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        """A return changes nothing of what was lent."""
        return data["facts"]


def _row(position: int, identifier: str, kerg: str, kind: str) -> list[str]:
    kergs = ", ".join(map(without_label, split_job_numbers(kerg)))
    return [str(position), identifier or "–", kergs or "–", kind or "–"]
