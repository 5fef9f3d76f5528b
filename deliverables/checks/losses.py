"""Whether a whole base has lost a large share of the objects that earlier data held."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.roster import Roster
from formats.messages import Message, excerpt, msg

#: Fewer lost objects than this raise no alarm, however small the file.
FEWEST = 5
#: The share of all objects that may be lost.
SHARE = 0.2
#: A class raises the alarm if it is gone, or has lost over half of its objects and this many.
FEWEST_OF_CLASS = 20


class Baseline(NamedTuple):
    """Earlier data, with only the objects that the delivery ought to hold."""

    name: Message
    roster: Roster


def find_losses(findings: Findings, baselines: Sequence[Baseline], accounted: Roster) -> None:
    """`accounted` has the objects that the delivery holds or ends.

    One finding tells of the greatest loss overall. Without such, one tells of each class lost.
    """
    losses = [(baseline, ~baseline.roster.found_in(accounted)) for baseline in baselines]
    large = [
        (int(lost.sum()), baseline)
        for baseline, lost in losses
        if lost.sum() >= FEWEST and lost.mean() > SHARE
    ]
    if large:
        count, baseline = max(large, key=lambda loss: loss[0])
        message = msg(
            "Objects missing, and not ended, against %(earlier)s: %(count)s of %(total)s. "
            "Send the whole base, or tell the county why they are gone.",
            earlier=baseline.name,
            count=count,
            total=len(baseline.roster),
        )
        findings.add("objects-lost", Subject(), message)
        return
    by_class: dict[str, Message] = {}
    for (name, roster), lost in losses:
        totals, counts = (
            np.bincount(types, minlength=len(roster.classes)).tolist()
            for types in (roster.types, roster.types[lost])
        )
        for kind, count, total in zip(roster.classes, counts, totals, strict=True):
            if count == total >= FEWEST or (count >= FEWEST_OF_CLASS and 2 * count > total):
                by_class.setdefault(kind, _class_lost(kind, name, count, total))
    for kind, message in by_class.items():
        findings.add("objects-lost", Subject(type=kind), message)


def _class_lost(kind: str, earlier: Message, count: int, total: int) -> Message:
    return msg(
        "Objects of the class %(kind)s missing, and not ended, against %(earlier)s: %(count)s of "
        "%(total)s. Send the whole base, or tell the county why they are gone.",
        kind=excerpt(kind, 80),
        earlier=earlier,
        count=count,
        total=total,
    )
