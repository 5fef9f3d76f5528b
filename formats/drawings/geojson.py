"""GeoJSON in plane coordinates, with the `crs` member of 2008 or none."""

import json
from collections import Counter
from typing import Any

import numpy as np

from formats.drawings.job import Job, Rewritten, bounds
from formats.messages import Refusal, located, msg
from formats.text import decode

#: How many lists enclose a position.
_DEPTHS = {
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


def rewrite(data: bytes, job: Job) -> Rewritten:
    decoded = decode(data, job.name)
    if decoded.doubtful:
        raise job.refusal(msg("the text is not valid %(encoding)s.", encoding="UTF-8"))
    walk = _Walk(job)
    try:
        root = json.loads(decoded.text)
        walk.visit(root)
        points = np.array([complex(*position[:2]) for position in walk.positions], np.complex128)
    except json.JSONDecodeError as error:
        cause = msg("this is not valid %(format)s: it is damaged or cut off.", format="GeoJSON")
        raise Refusal(located(cause, job.name, error.lineno)) from None
    except _DAMAGE:
        raise job.damaged("GeoJSON", walk.owner) from None
    moved = job.place(points, walk.owners).round(4)
    for position, z in zip(walk.positions, moved.tolist(), strict=True):
        position[:2] = z.real, z.imag
    for node, part in walk.boxed:
        box = node["bbox"]
        if part.start < part.stop and isinstance(box, list) and len(box) in (4, 6, 8):
            half = len(box) // 2
            box[0], box[1], box[half], box[half + 1] = bounds(moved[part])
        else:
            del node["bbox"]
    crs = None
    if job.target.codes:
        urn = f"urn:ogc:def:crs:EPSG::{job.target.codes[0]}"
        crs = {"type": "name", "properties": {"name": urn}}
    text = json.dumps({"type": root["type"], "crs": crs} | root, ensure_ascii=False)
    return Rewritten(text.encode(errors="backslashreplace"), walk.objects, len(points))


class _Walk:
    """Finds the positions, which are then changed where they stand."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.owner = ""
        self.positions: list[list[float]] = []
        self.owners: list[str] = []
        self.boxed: list[tuple[dict[str, Any], slice]] = []
        self.objects: Counter[tuple[str, str]] = Counter()

    def visit(self, node: dict[str, Any]) -> None:
        kind, start = node["type"], len(self.positions)
        if crs := node.pop("crs", None):
            named = crs["properties"]
            declared = f"EPSG:{named['code']}" if "code" in named else named["name"]
            self.job.check_system(declared, self.owner)
        if kind == "FeatureCollection":
            for number, feature in enumerate(node["features"], 1):
                self.owner = f"Feature {number}"
                self.visit(feature)
        elif kind == "Feature":
            if node["geometry"] is not None:
                self.visit(node["geometry"])
        elif kind == "GeometryCollection":
            for geometry in node["geometries"]:
                self.visit(geometry)
        elif node["coordinates"] != []:
            self._gather(node["coordinates"], _DEPTHS[kind])
            self.owners += [self.owner or kind] * (len(self.positions) - start)
            self.objects["", kind] += 1
        if "bbox" in node:
            self.boxed.append((node, slice(start, len(self.positions))))

    def _gather(self, coordinates: Any, depth: int) -> None:
        if not isinstance(coordinates, list):
            raise TypeError
        if depth:
            for part in coordinates:
                self._gather(part, depth - 1)
        elif len(coordinates) >= 2 and all(type(value) in (int, float) for value in coordinates):
            self.positions.append(coordinates)
        else:
            raise ValueError
