"""Works out what a firm's findings would be without one of its comparisons.

A finding records only the comparisons that first found it, last found it and found it fixed. What
the others saw comes from reading their stored files again. Where the record speaks it is believed,
so that a withdrawal changes nothing merely because the rules have changed since.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from protocols.absence import Absence
from protocols.comparison import result
from protocols.models import Comparison, Finding
from protocols.models.findings import MANUAL
from protocols.services.merging import COUNTS, facts, when_found, when_mended


@dataclass
class _Course:
    """One finding through the comparisons that stand."""

    #: In order: each comparison that found it (True) or first showed it mended (False).
    events: list[tuple[int, bool]] = field(default_factory=list)
    #: What the last to find it said, if the finding holds the withdrawn one's words.
    facts: dict[str, Any] = field(default_factory=dict)
    #: The first comparison after the withdrawn one to show it mended again.
    confirmed_in: int | None = None

    @property
    def outstanding(self) -> bool:
        return bool(self.events) and self.events[-1][1]


class Replay:
    """Give `add` each of `standing` in turn, then ask for `values` and `counts`."""

    def __init__(self, withdrawn: Comparison) -> None:
        self.withdrawn = withdrawn
        firms = Comparison.objects.filter(contractor=withdrawn.contractor_id, withdrawn_at=None)
        self.standing = [
            other for other in firms.exclude(pk=withdrawn.pk).order_by("pk") if other.counts
        ]
        #: By comparison, as `Comparison.counts`.
        self.counts: dict[int, dict[str, int]] = {}
        self._rows = list(self.findings().defer("evidence"))
        self._courses: dict[int, _Course] = defaultdict(_Course)

    def findings(self) -> QuerySet[Finding]:
        rows = Finding.objects.filter(contractor=self.withdrawn.contractor_id, withdrawn_with=None)
        return rows.exclude(rule=MANUAL)

    def add(self, comparison: Comparison, outcome: result.Comparison) -> None:
        pk = comparison.pk
        counts = self.counts[pk] = dict.fromkeys(COUNTS, 0)
        seen: dict[tuple[str, str, str], result.Finding] = {
            (found.subject, found.id[:200], found.rule): found for found in outcome.findings
        }
        absent = []
        for row in self._rows:
            course, found = self._courses[row.pk], seen.get((row.subject, row.identifier, row.rule))
            first, last = row.first_found_id or 0, row.last_found_id or 0
            if pk in (first, last) or (found and first < pk < last):
                counts["still" if course.outstanding else "new"] += 1
                course.events.append((pk, True))
                if found and last == self.withdrawn.pk:
                    course.facts = facts(found) | {"system": outcome.system}
            elif course.events:
                absent.append(row)
        absence = Absence(outcome, absent)
        for row in absent:
            course = self._courses[row.pk]
            if not course.outstanding:
                asked = row.confirmed_in_id == self.withdrawn.pk < pk and not course.confirmed_in
                if asked and absence.proves_mended(row):
                    course.confirmed_in = pk
            elif self._mended(row, pk, absence):
                course.events.append((pk, False))
                counts["fixed"] += 1
            else:
                counts["unseen"] += 1

    @staticmethod
    def _mended(row: Finding, pk: int, absence: Absence) -> bool:
        if pk > (row.last_found_id or 0) and pk <= (row.fixed_in_id or pk):
            return pk == row.fixed_in_id
        return absence.proves_mended(row)

    def concerns(self, row: Finding) -> bool:
        """Whether the withdrawn comparison can have had any effect on the finding."""
        pk, latest = self.withdrawn.pk, row.fixed_in_id or row.last_found_id or 0
        return (row.first_found_id or latest) <= pk <= latest or row.confirmed_in_id == pk

    def values(self, row: Finding) -> dict[str, Any]:
        """The finding's fields after a person's last decision and the comparisons since."""
        course = self._courses[row.pk]
        draft = Finding(state=row.chosen_state, cause=row.cause)
        for pk, found in course.events:
            if pk > row.decided_after:
                for name, value in (when_found if found else when_mended)(draft).items():
                    setattr(draft, name, value)
            draft.fixed_in_id = None if found else pk
        finders = [pk for pk, found in course.events if found] or [0]
        return {
            **course.facts,
            **self._doubt(row, draft.fixed_in_id),
            "state": draft.state,
            "contested": draft.contested,
            "first_found_id": finders[0] or None,
            "last_found_id": finders[-1] or None,
            "fixed_in_id": draft.fixed_in_id,
        }

    def _doubt(self, row: Finding, fixed_in: int | None) -> dict[str, Any]:
        if fixed_in != row.fixed_in_id:
            return {"doubtful": False, "confirmed_in_id": None}
        if row.confirmed_in_id != self.withdrawn.pk:
            return {}
        confirmed_in = self._courses[row.pk].confirmed_in
        decided = row.decided_after >= (fixed_in or 0)
        return {"doubtful": not (confirmed_in or decided), "confirmed_in_id": confirmed_in}
