"""An SWDE record's rings, and the polygon that they make once all points are known."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from formats.messages import Message, Refusal, located, msg
from formats.swde.records import Record, fields

#: How far a chord may lie from its arc, in metres.
_SAGITTA = 0.0005
_MAX_CHORDS = 2000

#: East + north·i, or a point record's key.
Vertex = complex | str


@dataclass(slots=True)
class Ring:
    hole: bool = False
    vertices: list[Vertex] = field(default_factory=list)
    #: By the position of its first vertex: the radius, and whether the arc is the major one.
    arcs: dict[int, tuple[float, bool]] = field(default_factory=dict)
    #: The code and the name of the element that the ring is, if the file gives them (ust. 42).
    element: tuple[str, str] = ("", "")


def read_rings(record: Record, name: str) -> list[Ring]:
    rings: list[Ring] = []
    for line, key, text in record.body:
        if key == b"GL" or (not rings and key in (b"P", b"K")):
            rings.append(Ring())
        try:
            if key == b"P":
                rings[-1].vertices.append(_vertex(text.partition(";")[0].split(",")))
            elif key == b"K":
                if rings[-1].vertices:
                    rings.append(Ring())
                rings[-1].hole = fields(text)[0] == "-"
            elif key == b"IL" and rings:
                code, label, *_ = [*fields(text), ""]
                rings[-1].element = code, label
            elif key in (b"OAM", b"OAD"):
                arc = _number(fields(text)[0]), key == b"OAD"
                rings[-1].arcs[len(rings[-1].vertices) - 1] = arc
        except (ValueError, IndexError):
            raise Refusal(located(msg("a vertex or an arc cannot be read."), name, line)) from None
    return [ring for ring in rings if ring.vertices]


def _number(text: str) -> float:
    if not abs(value := float(text)) < 1e9:
        raise ValueError
    return value


def _vertex(parts: list[str]) -> Vertex:
    kind = parts[0].strip()
    if kind == "G":
        return complex(_number(parts[2]), _number(parts[1]))
    if kind == "P":
        return f"{parts[1].strip()},{parts[2].strip()}"
    if kind == "K":
        return parts[1].strip()
    raise ValueError


def arc_points(start: complex, end: complex, radius: float, major: bool) -> list[complex]:
    """The points between an arc's ends. A positive radius turns right."""
    if (start.real, start.imag) > (end.real, end.imag):
        # Neighbours walk a shared arc in opposite directions and must get the same points.
        return arc_points(end, start, -radius, major)[::-1]
    chord = end - start
    half = abs(chord) / 2
    if half == 0 or radius == 0:
        return []
    size = max(abs(radius), half)  # Rounding can leave a semicircle's radius a little short.
    turn = -math.copysign(1, radius)
    offset = math.sqrt(size**2 - half**2) * (-turn if major else turn)
    centre = (start + end) / 2 + 1j * chord / abs(chord) * offset
    sweep = 2 * math.asin(half / size)
    if major:
        sweep = math.tau - sweep
    count = min(math.ceil(sweep / math.sqrt(8 * _SAGITTA / size)), _MAX_CHORDS)
    return [
        centre + (start - centre) * cmath.rect(1, turn * sweep * n / count) for n in range(1, count)
    ]


def build(
    rings: list[Ring], points: Mapping[str, complex]
) -> tuple[shapely.Geometry | None, Message | None]:
    """The geometry, or why there is none."""
    shells: list[NDArray[np.float64]] = []
    holes: list[NDArray[np.float64]] = []
    for ring in rings:
        try:
            path = [points[v] if isinstance(v, str) else v for v in ring.vertices]
        except KeyError:
            return None, msg("the outline refers to a point that the file does not hold")
        corners = path.copy()
        for at in sorted(ring.arcs, reverse=True):
            end = corners[(at + 1) % len(corners)]
            path[at + 1 : at + 1] = arc_points(corners[at], end, *ring.arcs[at])
        if len(set(path)) < 3:
            return None, msg("the outline has fewer than three points")
        (holes if ring.hole else shells).append(np.array(path).view(float).reshape(-1, 2))
    if not shells:
        return None, msg("the outline has no outer ring")
    if len(shells) == 1:
        return shapely.Polygon(shells[0], holes) if holes else shapely.polygons(shells[0]), None
    filled = [shapely.Polygon(shell) for shell in shells]
    inner: list[list[NDArray[np.float64]]] = [[] for _ in shells]
    for hole in holes:
        around = [
            n for n, shell in enumerate(filled) if shell.covers(shapely.LinearRing(hole))
        ] or [0]
        inner[min(around, key=lambda n: filled[n].area)].append(hole)
    return shapely.MultiPolygon(list(map(shapely.Polygon, shells, inner))), None
