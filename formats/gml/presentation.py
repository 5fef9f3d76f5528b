"""How a file wants an object shown: 2021's PrezentacjaGraficzna and 2015's KR_ObiektKarto."""

import math
from typing import NamedTuple

import shapely

from formats.gml.content import NAMES, identity_in
from formats.gml.elements import Element
from formats.gml.feature import HREF, URN
from formats.gml.geometry import build_geometry
from formats.gml.wkb import plain_point

#: A larger symbol or text would reach past what a neighbouring tile is told about.
_SIZES = (0.1, 5.0)
_JUSTIFICATIONS = {str(number): number for number in range(1, 10)}

#: East, north, justification, radians anticlockwise from east, the leader's east and north, size
#: and text.
Placed = tuple[float, float, int, float, float | None, float | None, float, str]


class Shown(NamedTuple):
    #: A gml:id, or a URN without its version.
    target: str
    #: The version that a URN named, if any.
    version: str
    #: Radians, clockwise from north.
    angle: float
    size: float
    labels: list[Placed]


def read_presentation(element: Element) -> Shown | None:
    """None if it is for another scale than 1:500. An unreadable label is left out."""
    old = NAMES[element.tag] == "KR_ObiektKarto"
    target = version = ""
    angle, size = 0.0, 1.0
    labels: list[Placed] = []
    for part in element:
        name = NAMES[part.tag]
        if name == "etykieta":
            labels += [label for inner in part if (label := _label(inner, old))]
        elif name == "obiektPrzedstawiany":
            target, version = _target(part)
        elif name == "katObrotu":
            angle = _angle(part, old)
        elif name == "parametrPrzeskalowania":
            size = _size(part)
        elif name == "mianownikSkali" and _number(part, 500) != 500:
            return None
    return Shown(target, version, angle, size, labels)


def shown_object(element: Element) -> str:
    """The `target` of a presentation, at whatever scale; "" if it names none."""
    for part in element:
        if NAMES[part.tag] == "obiektPrzedstawiany":
            return _target(part)[0]
    return ""


def _target(part: Element) -> tuple[str, str]:
    if len(part):
        local_id, namespace, version = identity_in(part)
        return f"{URN}{namespace}:{local_id}", version
    target = (part.get(HREF) or part.text or "").strip()
    if target.startswith(URN):
        words = target.split(":", 5)
        return ":".join(words[:5]), "".join(words[5:])
    return target.rpartition("#")[2], ""


def _label(element: Element, old: bool) -> Placed | None:
    at: list[tuple[float, float]] = []
    leader: list[tuple[float, float]] = []
    justification, angle, size, text = 5, 0.0, 1.0, ""
    for part in element:
        name = NAMES[part.tag]
        if name in ("geometria", "geometriaKarto"):
            at = vertices_in(part)
        elif name == "justyfikacja":
            justification = _JUSTIFICATIONS.get((part.text or "").strip(), 5)
        elif name == "katObrotu":
            angle = -_angle(part, old) if old else _angle(part, old)
        elif name == "odnosnik":
            leader += vertices_in(part)
        elif name == "parametrPrzeskalowania":
            size = _size(part)
        elif name == "tekst":
            text = (part.text or "").strip()
    if not at:
        return None
    if old and math.cos(angle) < -1e-9:  # A bearing may point either way along its line.
        angle, justification = math.remainder(angle + math.pi, math.tau), 10 - justification
    far = max(leader, key=lambda end: math.dist(end, at[0]), default=None)
    far_east, far_north = far or (None, None)
    return at[0][0], at[0][1], justification, angle, far_east, far_north, size, text


def vertices_in(holder: Element) -> list[tuple[float, float]]:
    """East and north of a property's vertices; none if it is empty or broken."""
    if len(holder):
        try:
            return [plain_point(holder[0])]
        except ValueError:
            built = build_geometry(holder[0])
    elif (holder.text or "").strip():
        built = build_geometry(holder, bare=True)
    else:
        return []
    return [(east, north) for east, north in shapely.get_coordinates(built.geometry).tolist()]


def _number(part: Element, default: float) -> float:
    try:
        value = float((part.text or "").replace(",", "."))
    except ValueError:
        return default
    return value if abs(value) < 1e9 else default


def _angle(part: Element, old: bool) -> float:
    """2015 gives the baseline's bearing in degrees, so 90 is upright."""
    return math.radians(_number(part, 90) - 90) if old else _number(part, 0)


def _size(part: Element) -> float:
    size = _number(part, 1)
    return 1.0 if size <= 0 else min(max(size, _SIZES[0]), _SIZES[1])
