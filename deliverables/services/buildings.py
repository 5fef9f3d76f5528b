"""The buildings of the land register that a deliverable ought to have objects near."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

import shapely
from django.db.models import Q

from deliverables.checks.built_up import Box
from deliverables.checks.changes import BUILDING
from deliverables.mapping.scenes import round_source
from deliverables.models import Deliverable, Round
from formats.messages import Refusal
from maps.drawing.objects import Box as MapBox
from maps.index import MapIndex
from maps.registry import LAND_REGISTERS, Source
from maps.services import map_in_job

#: How many of the latest comparisons are searched for one with buildings in the place.
MAX_COMPARISONS = 20
_ALL = 10**9


def buildings_for(
    deliverable: Deliverable, area: shapely.Geometry | None, scratch: Path
) -> list[Box]:
    """Those in its area or, without one, those whose identifiers name its obręb or unit."""
    if deliverable.kind == Deliverable.Kind.EGIB:
        return []
    read = partial(_read, deliverable, area, scratch)
    # Comparisons are often run obręb by obręb, so the very latest may be of another place.
    recent = (registers(deliverable.project, MAX_COMPARISONS) for registers in LAND_REGISTERS)
    compared = map(read, chain.from_iterable(recent))
    delivered = chain.from_iterable(map(read, _accepted_registers(deliverable)))
    return [*next(filter(None, compared), []), *delivered]


def _read(
    deliverable: Deliverable, area: shapely.Geometry | None, scratch: Path, source: Source
) -> list[Box]:
    place = deliverable.obreb or deliverable.unit
    prefix = place.teryt if place else ""
    # A register that cannot be read gives no buildings, and the report says when none is known.
    with suppress(Refusal), map_in_job(deliverable.project, source, scratch) as index:
        if index.summary.system == deliverable.project.system_2000:
            return list(_buildings(index, area, prefix))
    return []


def _accepted_registers(deliverable: Deliverable) -> Iterator[Source]:
    """The firm's accepted deliveries of EGiB for this place."""
    accepted = Round.objects.filter(
        contractor=deliverable.contractor_id,
        deliverable__kind=Deliverable.Kind.EGIB,
        outcome=Round.Outcome.ACCEPTED,
    )
    for level in ("unit", "obreb"):
        if own := getattr(deliverable, f"{level}_id"):
            path = f"deliverable__{level}"
            accepted = accepted.filter(Q(**{path: own}) | Q(**{path: None}))
    yield from map(round_source, accepted.exclude(report=None).select_related("deliverable"))


def _buildings(index: MapIndex, area: shapely.Geometry | None, prefix: str) -> Iterator[Box]:
    box = index.summary.bounds if area is None else MapBox(*area.bounds)
    shapely.prepare(area)
    for record in index.within(box, {"buildings"}, 0, _ALL) if box else ():
        if BUILDING not in (record.type, record.symbol[0]) or not record.geometry:
            continue
        if record.name.startswith(prefix) if area is None else area.intersects(record.geometry):
            yield record.geometry.bounds
