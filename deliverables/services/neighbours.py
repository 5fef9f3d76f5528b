"""The accepted deliveries next to a deliverable's own obręb, whose lines it must meet."""

from collections.abc import Iterator
from typing import IO, NamedTuple

import shapely
from django.db.models import F
from shapely import Geometry

from deliverables.areas import bounded_obreby
from deliverables.checks.result import Source
from deliverables.models import Deliverable, Round
from deliverables.services.sources import sources_of
from formats.messages import Refusal
from maps.county import obreby_area

#: In metres. Boundaries from different sources seldom meet exactly.
ADJACENT = 50
#: One check reads no more than so many neighbours, and so many bytes of them once unpacked.
MAX_ROUNDS, MAX_BYTES = 16, 500_000_000


class Neighbourhood(NamedTuple):
    sources: list[Source]
    #: The known boundaries of those that were delivered as whole bases.
    area: Geometry | None


def neighbours_of(deliverable: Deliverable, own_area: Geometry | None) -> Neighbourhood:
    """Those that adjoin `own_area` first, then those that may, as a boundary is not known."""
    sources: list[Source] = []
    areas, rounds, room = [], 0, MAX_BYTES
    found = sorted(
        _candidates(deliverable, own_area),
        key=lambda each: (each[1] is None, each[0].deliverable.unit_id != deliverable.unit_id),
    )
    for submission, area in found:
        if rounds == MAX_ROUNDS or (size := _size(submission)) > room:
            sources.append(Source("", _left_out))
            continue
        rounds, room = rounds + 1, room - size
        sources += sources_of(submission)
        if area is not None and not submission.changes_only:
            areas.append(area)
    return Neighbourhood(sources, shapely.union_all(areas) if areas else None)


def _candidates(
    deliverable: Deliverable, own_area: Geometry | None
) -> Iterator[tuple[Round, Geometry | None]]:
    """The latest accepted round of each other place that is not known to be far, with its area."""
    has_lines = deliverable.kind in (Deliverable.Kind.BDOT500, Deliverable.Kind.GESUT)
    if not has_lines or not (deliverable.obreb_id or deliverable.unit_id):
        return
    accepted = Round.objects.filter(
        project=deliverable.project_id,
        deliverable__kind=deliverable.kind,
        outcome=Round.Outcome.ACCEPTED,
    ).order_by(F("reviewed_on").asc(nulls_first=True), "pk")
    latest = {
        (each.deliverable.unit_id, each.deliverable.obreb_id): each
        for each in accepted.select_related("deliverable").defer("summary")
        if _is_elsewhere(each.deliverable, deliverable)
    }
    for submission in latest.values():
        area = obreby_area(deliverable.project, bounded_obreby(submission.deliverable))
        if area is None or own_area is None or shapely.dwithin(area, own_area, ADJACENT):
            yield submission, area


def _is_elsewhere(other: Deliverable, own: Deliverable) -> bool:
    """A delivery for the whole project, or for the unit of an obręb, covers that obręb too."""
    if other.obreb_id and own.obreb_id:
        return other.obreb_id != own.obreb_id
    return other.unit_id not in (None, own.unit_id)


def _size(submission: Round) -> int:
    return sum(
        sum(size for _, size, _ in item.members) or item.file.size
        for item in submission.files.select_related("file")
    )


def _left_out() -> IO[bytes]:
    """Stands for a neighbour past the limits, so that the report says one was not compared."""
    raise Refusal
