"""G-2's identifiers of the bank's points, which follow their places and classes."""

from collections import defaultdict
from collections.abc import Collection

from transforms.bank import identifiers
from transforms.models import ControlPoint


def identify(points: Collection[ControlPoint]) -> None:
    """A point keeps its ordinal for as long as it stays in its cell, unless a point comes that is
    catalogued under that ordinal."""
    catalogued = {_mark(point.number) for point in points} - {None}
    taken: dict[str, set[int]] = defaultdict(set)
    waiting = []
    for point in points:
        decoded = identifiers.decode(point.identifier)
        ousted = _mark(point.identifier) in catalogued and not _mark(point.number)
        if (
            decoded
            and not ousted
            and (decoded.companion or decoded.holds(point.latitude, point.longitude))
        ):
            taken[point.identifier[:11]].add(decoded.ordinal)
            follow_classes(point)
        else:
            waiting.append(point)
    for point in waiting:
        cell = identifiers.cell_of(point.latitude, point.longitude)
        ordinal = min(set(range(1, 10)) - taken[cell], default=0)
        taken[cell].add(ordinal)
        point.identifier = identifiers.identifier_of(cell, ordinal, "", "") if ordinal else ""
        follow_classes(point)


def _mark(text: str) -> tuple[float, float, int] | None:
    """The cell and ordinal, if this is the identifier of a centre."""
    decoded = identifiers.decode(text)
    return decoded[:3] if decoded and not decoded.companion else None


def follow_classes(point: ControlPoint) -> None:
    point.misclassed = bool(point.faults)
    decoded = identifiers.decode(point.identifier)
    if decoded and not decoded.companion:
        cell = point.identifier[:11]
        point.identifier = identifiers.identifier_of(
            cell, decoded.ordinal, point.point_class, point.height_class
        )
