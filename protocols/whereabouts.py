"""Whether a compared register belongs to the project, or comes from another place."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from formats.egib.ids import obreb_of
from formats.messages import Message, listing, msg
from projects.models import Project
from projects.services.setup import load_outline
from protocols.comparison.result import Comparison
from protocols.models import Finding
from transforms.geodesy.catalogue import SYSTEMS
from transforms.outline import outline_in

#: In metres. A county's boundary is often a generalised one, so only this much outside is far.
FAR = 2_000
#: The share of parcels that must lie that far. A few are faults of the map, not another place.
FAR_SHARE = 0.1


@dataclass
class Whereabouts:
    #: Reasons to ask the county's staff before any finding is written.
    doubts: list[Message] = field(default_factory=list)
    #: What is worth saying, but no reason to stop.
    notes: list[Message] = field(default_factory=list)


def whereabouts(project: Project, result: Comparison) -> Whereabouts:
    """Judge by the identifiers' county, unit and obręb, and by the parcels' coordinates."""
    found = Whereabouts(doubts=list(_far_away(project, result)))
    obreby = {obreb_of(id_) for ids in result.ids.values() for id_ in ids} - {""}
    units = {obreb.partition(".")[0] for obreb in obreby if "." in obreb}
    own_units = set(project.units.values_list("teryt", flat=True))
    if counties := {unit[:4] for unit in units} - {project.teryt}:
        doubt = msg(
            "The identifiers are of the county with TERYT %(found)s, but the project's is %(own)s.",
            found=listing(sorted(counties)),
            own=project.teryt,
        )
        found.doubts.insert(0, doubt)
    elif own_units and (foreign := units - own_units):
        names = listing(sorted(foreign))
        found.doubts.append(msg("These cadastral units are not the project's: %(ids)s.", ids=names))
    else:
        _judge_obreby(project, obreby, found)
    return found


def _judge_obreby(project: Project, obreby: set[str], found: Whereabouts) -> None:
    """An extract may reach into a neighbouring obręb, and a list of one may be only begun. So
    unlisted obręby stop a comparison if the project lists several, and knows none of the files'."""
    listed = list(project.obreby.select_related("unit"))
    unlisted = obreby - {name for obreb in listed for name in (obreb.teryt, obreb.number)}
    if not (listed and unlisted):
        return
    text = msg("These obręby are not the project's: %(ids)s.", ids=listing(sorted(unlisted)))
    taken_before = Finding.objects.filter(project=project, obreb__in=obreby, withdrawn_with=None)
    stops = len(listed) > 1 and unlisted == obreby and not taken_before.exists()
    (found.doubts if stops else found.notes).append(text)


def _far_away(project: Project, result: Comparison) -> Iterator[Message]:
    parcels = result.parcel_map.geometries
    if not (project.outline and len(parcels) and result.system in SYSTEMS):
        return
    rings = outline_in(load_outline(project.outline), SYSTEMS[result.system])
    if not rings:
        yield msg("The map's system, %(system)s, does not reach the county.", system=result.system)
        return
    county = shapely.union_all(
        [shapely.Polygon(np.column_stack([ring.imag, ring.real])).buffer(0) for ring in rings]
    )
    around = county.simplify(FAR / 100).buffer(FAR)
    shapely.prepare(around)
    far = parcels[~shapely.intersects(around, parcels)]
    if len(far) >= FAR_SHARE * len(parcels):
        yield msg(
            "Parcels far outside the county's boundary: %(count)s of %(all)s, "
            "the first by %(distance)s km.",
            count=len(far),
            all=len(parcels),
            distance=round(county.distance(far[0]) / 1000),
        )
