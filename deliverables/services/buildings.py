"""The buildings of the land register that a deliverable ought to have objects near."""

from collections.abc import Iterator
from contextlib import suppress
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
from maps.registry import Source
from maps.services import map_in_job
from protocols.mapping.register import latest_register

_ALL = 10**9


def buildings_for(
    deliverable: Deliverable, area: shapely.Geometry | None, scratch: Path
) -> list[Box]:
    """Those around its area or, without one, those whose identifiers name its obręb or unit."""
    if deliverable.kind == Deliverable.Kind.EGIB:
        return []
    place = deliverable.obreb or deliverable.unit
    prefix = place.teryt if place and area is None else ""
    found: list[Box] = []
    for source in _registers(deliverable):
        # A register that cannot be read gives no buildings, and the report says when none is known.
        with suppress(Refusal), map_in_job(deliverable.project, source, scratch) as index:
            if index.summary.system == deliverable.project.system_2000:
                found += _buildings(index, area, prefix)
    return found


def _registers(deliverable: Deliverable) -> Iterator[Source]:
    """The project's register on the map, and the firm's accepted deliveries of EGiB."""
    if register := latest_register(deliverable.project):
        yield register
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
    for record in index.within(box, {"buildings"}, 0, _ALL) if box else ():
        is_building = BUILDING in (record.type, record.symbol[0])
        if is_building and record.geometry and record.name.startswith(prefix):
            yield record.geometry.bounds
