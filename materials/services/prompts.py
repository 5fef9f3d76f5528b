"""Telling a firm of its loans, of what became of its analyses, and when its Annex 4 is due."""

import collections
from collections.abc import Iterable, Sequence

from django.db.models import Count
from django.urls import reverse

from formats.messages import excerpt, msg
from materials.models import Analysis, Loan, Material
from projects.models import Counter, Document, Project
from projects.services.notices import notify

_ANNEX = "annex-4"


def announce_loans(project: Project, loans: Sequence[Loan]) -> None:
    """One notice to each firm to which these were just lent, or from which they were taken back."""
    path = reverse("loans", args=[project.pk])
    counts = collections.Counter((loan.contractor_id, bool(loan.returned_on)) for loan in loans)
    for (firm, back), count in counts.items():
        text = (
            msg("The starostwo has taken back borrowed materials: %(count)s.", count=count)
            if back
            else msg("The starostwo has lent you materials: %(count)s.", count=count)
        )
        notify(project.pk, text, path if back else f"{path}?out=on", firm_id=firm)


def announce_review(project: Project, entries: Sequence[Analysis], remark: str) -> None:
    """One notice to each firm whose entries these are, however many were reviewed."""
    path = reverse("analysis", args=[project.pk])
    counts = collections.Counter((entry.contractor_id, entry.state) for entry in entries)
    for (firm, state), count in counts.items():
        if state == Analysis.State.RETURNED:
            text = msg(
                "Analyses returned to you: %(count)s. The remark: %(remark)s",
                count=count,
                remark=excerpt(" ".join(remark.split()), 200),
            )
            notify(project.pk, text, f"{path}?state={state}", firm_id=firm)
        elif _all_agreed(project, firm):
            # The annex is due until the firm has issued one more than it has now.
            mark = Counter.locked(project.pk, _mark(firm))
            mark.value = _issued([firm]).get(firm, 0) + 1
            mark.save(update_fields=["value"])
            text = msg("All your analyses are agreed. Issue Annex 4.")
            notify(project.pk, text, path, firm_id=firm)


def annex_due(firms: Iterable[int]) -> set[int]:
    """Those of the firms that have issued no Annex 4 since their last analysis was agreed."""
    named = {_mark(firm): firm for firm in firms}
    marks = Counter.objects.filter(name__in=named).values_list("name", "value")
    issued = _issued(named.values())
    return {named[name] for name, value in marks if issued.get(named[name], 0) < value}


def _all_agreed(project: Project, firm: int) -> bool:
    """Whether none of the firm's entries waits, and no material is left for any firm to analyse."""
    entries = Analysis.objects.filter(project=project)
    return not (
        entries.filter(contractor=firm).exclude(state=Analysis.State.AGREED).exists()
        or Material.objects.filter(project=project)
        .exclude(pk__in=entries.values("material"))
        .exists()
    )


def _issued(firms: Iterable[int]) -> dict[int, int]:
    numbered = Document.objects.filter(kind=_ANNEX, contractor__in=list(firms)).exclude(number="")
    return dict(numbered.order_by().values_list("contractor").annotate(Count("pk")))


def _mark(firm: int) -> str:
    return f"annex 4 due {firm}"
