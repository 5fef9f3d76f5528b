"""Overlaps and gaps between parcels.

An edge that two neighbours walk in opposite directions cancels out. The few edges left divide the
plane into faces, each covered by a constant number of parcels: none in a gap, two in an overlap.
So neighbours that fit are never intersected, and no union of all parcels is built.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from formats.egib.ids import short_number
from formats.messages import listing, msg
from protocols.comparison.overlay import Layer, overlay
from protocols.comparison.report import Report
from protocols.comparison.result import Evidence

#: A hole wider than this on average, in metres, is taken for parcels that an extract leaves out.
MAX_GAP_WIDTH = 2.0

Faults = dict[str, list[tuple[str, shapely.Geometry]]]


def check_coverage(
    report: Report, layer: Layer, unsound: set[str], absent: Sequence[float]
) -> None:
    """`absent` has the areas of described parcels that the map lacks: their holes are no news."""
    report.ran("overlap", "gap")
    for rule in ("overlap", "gap"):
        report.examined(rule, *(id_ for id_ in layer.labels if id_ not in unsound))
    faces = _faces(layer.geometries)
    inside, _ = layer.tree.query(shapely.point_on_surface(faces), predicate="intersects")
    depth = np.bincount(inside, minlength=len(faces))
    for id_, faults in _overlaps(
        layer, faces[depth > 1], unsound, report.tolerances.sliver
    ).items():
        area = round(sum(piece.area for _, piece in faults), 2)
        others = listing(label for label, _ in faults)
        detail = msg("It overlaps %(parcels)s by %(area)s m².", parcels=others, area=area)
        rows = [
            Evidence(msg("Overlap with %(parcel)s", parcel=label), None, round(piece.area, 2))
            for label, piece in faults
        ]
        report.add(id_, "overlap", detail, rows, faults)
    holes = faces[(depth == 0) & (shapely.area(faces) >= max(report.tolerances.sliver, 0.01))]
    narrow = 2 * shapely.area(holes) / shapely.length(holes) <= MAX_GAP_WIDTH
    if wide := int((~narrow).sum()):
        report.note(
            msg(
                "Holes in the map wide enough to be parcels, not listed as gaps: %(count)s.",
                count=wide,
            )
        )
    for id_, faults in _gaps(layer, holes[narrow], unsound, np.array(absent)).items():
        area = round(sum(piece.area for _, piece in faults), 2)
        detail = msg("Beside it, %(area)s m² belong to no parcel.", area=area)
        report.add(id_, "gap", detail, [Evidence(msg("Gap"), None, area)], faults)


def _faces(polygons: NDArray[Any]) -> NDArray[Any]:
    rings = shapely.get_rings(shapely.get_parts(shapely.normalize(polygons)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    places, vertex = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    same_ring = ring[:-1] == ring[1:]
    start, end = vertex[:-1][same_ring], vertex[1:][same_ring]
    keys = np.minimum(start, end) * len(places) + np.maximum(start, end)
    edges, edge = np.unique(keys, return_inverse=True)
    left = edges[np.bincount(edge, np.sign(end - start)) != 0]
    ends = places[np.stack(np.divmod(left, len(places)), axis=1)]
    lines = shapely.multilinestrings(shapely.linestrings(np.stack([ends.real, ends.imag], axis=2)))
    return shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))


def _overlaps(layer: Layer, faces: NDArray[Any], unsound: set[str], sliver: float) -> Faults:
    near = np.unique(layer.tree.query(faces, predicate="intersects")[1])
    near = near[np.array([layer.labels[n] not in unsound for n in near], dtype=bool)]
    suspects = Layer([layer.labels[n] for n in near], list(layer.geometries[near]))
    found: Faults = defaultdict(list)
    for id_, pieces in zip(suspects.labels, overlay(suspects, suspects), strict=True):
        for piece in sorted(pieces, key=lambda piece: piece.label):
            if piece.label != id_ and piece.area >= sliver:
                found[id_].append((short_number(piece.label), piece.geometry))
    return found


def _gaps(layer: Layer, holes: NDArray[Any], unsound: set[str], absent: NDArray[Any]) -> Faults:
    """Each gap goes to the one parcel that borders most of it."""
    found: Faults = defaultdict(list)
    for hole in holes:
        rim = hole.buffer(0.01)
        borders = {
            layer.labels[n]: round(layer.geometries[n].intersection(rim).area, 3)
            for n in layer.tree.query(rim, predicate="intersects")
        }
        explained = (abs(absent - hole.area) < 0.05 * hole.area).any() or unsound & borders.keys()
        if borders and not explained:
            found[max(sorted(borders), key=borders.__getitem__)].append(("", hole))
    return found
