"""How each kind of DXF entity follows a transformation that is not affine.

An entity is taken apart into steps. Each names a few points, and is then given their new places
and the transformation's derivative there, so that a whole drawing is moved in one batch.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from ezdxf import bbox
from ezdxf.math import Matrix44, Vec2, Vec3

#: Ends closer than this, in metres, do not determine an arc's turn and scale.
_MIN_CHORD = 0.01
#: A block that reaches no further than this, in metres, is a symbol.
_SYMBOL_REACH = 20.0


class Immovable(Exception):
    """The argument names what cannot be moved."""


@dataclass(frozen=True)
class Step:
    points: list[complex]
    #: Takes the new points, and the derivative at the first if the step is rigid.
    apply: Callable[[list[complex], complex], None]
    #: A rigid step follows its first point. The others show how far that departs from the truth.
    rigid: bool = False


def steps(entity: Any, extents: dict[str, list[Vec3]]) -> list[Step]:
    """`extents` remembers the corners of blocks between calls."""
    kind = entity.dxftype()
    if kind == "INSERT":
        return [*_insert(entity, extents)]
    if kind not in _KINDS:
        raise Immovable(kind)
    return [*_KINDS[kind](entity)]


def _flat(point: Any, mirrored: bool = False) -> complex:
    """A point of the world, from the world's or a mirrored entity's own coordinates."""
    return complex(-point[0] if mirrored else point[0], point[1])


def _own(z: complex, old: Any, mirrored: bool = False) -> Any:
    x = -z.real if mirrored else z.real
    return Vec2(x, z.imag) if isinstance(old, Vec2) else Vec3(x, z.imag, Vec3(old).z)


def _mirrored(entity: Any) -> bool:
    """Whether the entity is seen from below. One in a tilted plane cannot follow the map."""
    normal = Vec3(entity.dxf.get("extrusion", (0, 0, 1)))
    if math.hypot(normal.x, normal.y) > 1e-12:
        raise Immovable(f"{entity.dxftype()} (3D)")
    return normal.z < 0


def _similarity(old: complex, new: complex, slope: complex) -> Matrix44:
    a, b, shift = slope.real, slope.imag, new - slope * old
    return Matrix44([a, b, 0, 0, -b, a, 0, 0, 0, 0, 1, 0, shift.real, shift.imag, 0, 1])


def _rigid(entity: Any, anchor: complex, others: Iterable[complex] = ()) -> Step:
    def apply(new: list[complex], slope: complex) -> None:
        entity.transform(_similarity(anchor, new[0], slope))

    return Step([anchor, *others], apply, rigid=True)


def _vertices(old: Iterable[Any], put: Callable[[list[Any]], None], mirrored: bool = False) -> Step:
    before = [*old]

    def apply(new: list[complex], _: complex) -> None:
        put([_own(z, point, mirrored) for z, point in zip(new, before, strict=True)])

    return Step([_flat(point, mirrored) for point in before], apply)


def _fields(holder: Any, names: list[str], mirrored: bool = False) -> Step:
    def put(points: list[Any]) -> None:
        for name, point in zip(names, points, strict=True):
            setattr(holder, name, point)

    return _vertices([getattr(holder, name) for name in names], put, mirrored)


def _listed(holder: Any, name: str, mirrored: bool = False) -> Step:
    return _vertices(getattr(holder, name), partial(setattr, holder, name), mirrored)


def _by_ends(
    start: complex, end: complex, put: Callable[[complex, complex, complex], None]
) -> Step:
    """An arc follows both of its ends, so that it still meets its neighbours."""
    if abs(end - start) < _MIN_CHORD:
        return Step([start], lambda new, slope: put(start, new[0], slope), rigid=True)
    return Step([start, end], lambda new, _: put(start, new[0], (new[1] - new[0]) / (end - start)))


def _corners(entity: Any) -> Iterator[Step]:
    names = [name for name in ("vtx0", "vtx1", "vtx2", "vtx3") if entity.dxf.hasattr(name)]
    yield _fields(entity.dxf, names, entity.dxftype() != "3DFACE" and _mirrored(entity))


def _lwpolyline(entity: Any) -> Iterator[Step]:
    rows = entity.get_points()

    def put(points: list[Any]) -> None:
        entity.set_points([(p.x, p.y, *row[2:]) for p, row in zip(points, rows, strict=True)])

    yield _vertices([row[:2] for row in rows], put, _mirrored(entity))


def _polyline(entity: Any) -> Iterator[Step]:
    mirrored = entity.is_2d_polyline and _mirrored(entity)
    for vertex in entity.vertices:
        if not vertex.is_face_record:
            yield _fields(vertex.dxf, ["location"], mirrored)


def _circle(entity: Any) -> Iterator[Step]:
    yield _rigid(entity, _flat(entity.dxf.center, _mirrored(entity)))


def _arc(entity: Any) -> Iterator[Step]:
    (whole,) = _circle(entity)
    start, end = _flat(entity.start_point), _flat(entity.end_point)
    if abs(end - start) < _MIN_CHORD:
        yield whole
    else:
        yield _by_ends(start, end, lambda *fit: entity.transform(_similarity(*fit)))


def _ellipse(entity: Any) -> Iterator[Step]:
    """ezdxf's own transformation shrinks a closed one to a dot if its 2π was written rounded up."""
    _mirrored(entity)
    dxf = entity.dxf

    def put(old: complex, new: complex, slope: complex) -> None:
        dxf.center = _own(new + slope * (_flat(dxf.center) - old), dxf.center)
        dxf.major_axis = _own(slope * _flat(dxf.major_axis), dxf.major_axis)

    start, end = _flat(entity.start_point), _flat(entity.end_point)
    if abs(end - start) < _MIN_CHORD:
        start = end = _flat(dxf.center)
    yield _by_ends(start, end, put)


def _spline(entity: Any) -> Iterator[Step]:
    points = [*entity.fit_points] or [*entity.control_points]
    yield _rigid(entity, _flat(points[0]))  # Turns the tangents.
    yield _listed(entity, "control_points")
    yield _listed(entity, "fit_points")


def _leader(entity: Any) -> Iterator[Step]:
    yield _rigid(entity, _flat(entity.vertices[-1]))
    yield _vertices(entity.vertices, entity.set_vertices)


def _mline(entity: Any) -> Iterator[Step]:
    _mirrored(entity)
    yield _vertices(entity.get_locations(), entity.generate_geometry)


def _multileader(entity: Any) -> Iterator[Step]:
    tips = [
        _flat(vertex)
        for leader in entity.context.leaders
        for line in leader.lines
        for vertex in line.vertices[:1]
    ]
    yield _rigid(entity, tips[0] if tips else _flat(entity.context.base_point), tips[1:])


def _text(entity: Any) -> Iterator[Step]:
    _, first, second = entity.get_placement()
    mirrored = _mirrored(entity)
    yield _rigid(entity, _flat(first, mirrored))
    if second is not None:
        yield _fields(entity.dxf, ["align_point"], mirrored)


def _mtext(entity: Any) -> Iterator[Step]:
    _mirrored(entity)
    yield _rigid(entity, _flat(entity.dxf.insert))


def _wipeout(entity: Any) -> Iterator[Step]:
    yield _rigid(entity, _flat(entity.boundary_path_wcs()[0]))


def _insert(entity: Any, extents: dict[str, list[Vec3]]) -> Iterator[Step]:
    block, name = entity.block(), entity.dxf.name
    if block is None or block.block_record.is_xref:
        raise Immovable(f"XREF {name}")
    if entity.mcount > 1:
        raise Immovable(f"MINSERT {name}")
    if name not in extents:
        box = bbox.extents(block, fast=True)
        extents[name] = [Vec3(corner) for corner in box.rect_vertices()] if box.has_data else []
    anchor = _flat(entity.dxf.insert, _mirrored(entity))
    corners = [_flat(point) for point in entity.matrix44().transform_vertices(extents[name])]
    yield _rigid(entity, anchor, [z for z in corners if abs(z - anchor) > _SYMBOL_REACH])


def _dimension(entity: Any) -> Iterator[Step]:
    dxf = entity.dxf
    _mirrored(entity)
    # An ordinate dimension shows a coordinate of the old system.
    if entity.dimtype == entity.ORDINATE or not Vec3(dxf.get("insert", (0, 0))).is_null:
        raise Immovable(entity.dxftype())
    # Zeros here mean "not used", and would no longer once they were moved or turned.
    for name in ("insert", "defpoint2", "defpoint3", "defpoint4", "defpoint5", "text_midpoint"):
        if dxf.hasattr(name) and Vec3(dxf.get(name)).is_null:
            dxf.discard(name)
    if dxf.get("text_rotation") == 0:
        dxf.discard("text_rotation")
    if entity.dxftype() == "DIMENSION" and entity.dimtype == entity.LINEAR:
        dxf.angle = dxf.get("angle", 0)
    names = [
        name for name in ("defpoint2", "defpoint3", "defpoint4", "defpoint") if dxf.hasattr(name)
    ]
    yield _rigid(entity, _flat(dxf.get(names[0])))
    yield _fields(dxf, names)


def _hatch(entity: Any) -> Iterator[Step]:
    mirrored = _mirrored(entity)
    found: list[Step] = []
    for path in entity.paths:
        if hasattr(path, "edges"):
            found += [step for edge in path.edges for step in _edge(edge, mirrored)]
        else:
            # The third figure of these vertices is their bulge, which is kept as Z would be.
            found.append(_vertices(path.vertices, path.set_vertices, mirrored))
    yield from found
    anchor = next(step.points[0] for step in found if step.points)

    def apply(new: list[complex], slope: complex) -> None:
        entity.seeds = [
            tuple(_own(new[0] + slope * (_flat(seed, mirrored) - anchor), Vec2(), mirrored))
            for seed in entity.seeds
        ]
        if entity.has_pattern_fill and entity.pattern:
            entity.set_pattern_scale(entity.dxf.pattern_scale * abs(slope))
            entity.set_pattern_angle(entity.dxf.pattern_angle + _turn(slope, mirrored))

    yield Step([anchor], apply, rigid=True)


def _turn(slope: complex, mirrored: bool) -> float:
    return math.degrees(cmath.phase(slope)) * (-1 if mirrored else 1)


def _edge(edge: Any, mirrored: bool) -> Iterator[Step]:
    if hasattr(edge, "start"):
        yield _fields(edge, ["start", "end"], mirrored)
        return

    def turned(vector: Any, slope: complex) -> Any:
        return _own(_flat(vector, mirrored) * slope, Vec2(), mirrored)

    def tangents(_: list[complex], slope: complex) -> None:
        for name in ("start_tangent", "end_tangent"):
            if getattr(edge, name) is not None:
                setattr(edge, name, turned(getattr(edge, name), slope))

    def arc(old: complex, new: complex, slope: complex) -> None:
        edge.center = _own(new + slope * (_flat(edge.center, mirrored) - old), Vec2(), mirrored)
        if hasattr(edge, "major_axis"):
            edge.major_axis = turned(edge.major_axis, slope)
            return
        edge.radius *= abs(slope)
        if not closed:
            edge.start_angle += _turn(slope, mirrored)
            edge.end_angle += _turn(slope, mirrored)

    if hasattr(edge, "control_points"):
        first = [*edge.control_points, *edge.fit_points][0]
        yield Step([_flat(first, mirrored)], tangents, rigid=True)
        yield _listed(edge, "control_points", mirrored)
        yield _listed(edge, "fit_points", mirrored)
        return
    start, end = _flat(edge.start_point, mirrored), _flat(edge.end_point, mirrored)
    closed = abs(end - start) < 1e-6
    if closed:  # By its centre, as the circle that it fills.
        start = end = _flat(edge.center, mirrored)
    yield _by_ends(start, end, arc)


_KINDS: dict[str, Callable[[Any], Iterable[Step]]] = {
    "POINT": lambda entity: [_fields(entity.dxf, ["location"])],
    "LINE": lambda entity: [_fields(entity.dxf, ["start", "end"])],
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "MESH": lambda entity: [_listed(entity, "vertices")],
    "LWPOLYLINE": _lwpolyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
    "MLINE": _mline,
    "LEADER": _leader,
    "MTEXT": _mtext,
    "WIPEOUT": _wipeout,
    "HATCH": _hatch,
    **dict.fromkeys(("SOLID", "TRACE", "3DFACE"), _corners),
    **dict.fromkeys(("TEXT", "ATTDEF"), _text),
    **dict.fromkeys(("MULTILEADER", "MLEADER"), _multileader),
    **dict.fromkeys(("DIMENSION", "ARC_DIMENSION"), _dimension),
}
