"""The coordinates of GML's points and segments."""

import math

import numpy as np
from numpy.typing import NDArray

from formats.gml.elements import NAMES, Element, local_name
from formats.messages import Message, msg

#: Rows of east, north.
Points = NDArray[np.float64]

MAX_COORDINATE = 1e9


class Broken(Exception):
    """One geometry cannot be built. It never leaves this package."""

    def __init__(self, cause: Message) -> None:
        self.cause = cause


def numbers(words: list[str]) -> Points:
    try:
        values = list(map(float, words))
    except ValueError:
        raise Broken(msg("a coordinate is not a number.")) from None
    if not values:
        raise Broken(msg("the geometry has no coordinates."))
    # The length of the whole vector is quick to find, and settles all but the longest lists.
    if not (math.hypot(*values) < MAX_COORDINATE or np.abs(values).max() < MAX_COORDINATE):
        raise Broken(msg("a coordinate is impossibly large, or not a number."))
    return np.array(values)


def positions(element: Element) -> Points:
    parts = []
    for part in element:
        match local_name(part):
            case "posList":
                parts.append(_rows((part.text or "").split(), _dimension(part)))
            case "pos":
                parts.append(position(part))
            case "coordinates":
                parts.append(_tuples(part))
            case "pointProperty" | "pointRep" if len(part):
                parts.append(positions(part[0]))
            case "pointProperty" | "pointRep":
                raise Broken(by_reference())
    if not parts:
        raise Broken(msg("the geometry has no coordinates."))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def by_reference() -> Message:
    return msg("a part of the geometry is empty, or only a link to another.")


def position(element: Element) -> Points:
    words = (element.text or "").split()
    return _rows(words, 3 if len(words) == 3 else _dimension(element))


def lone_position(element: Element) -> tuple[float, float] | None:
    """East and north of a `Point` that is just two sound numbers in a `pos`; else None."""
    if (
        len(element) != 1
        or NAMES[element.tag] != "Point"
        or NAMES[(pos := element[0]).tag] != "pos"
    ):
        return None
    try:
        north, east = map(float, (pos.text or "").split())
        flat = _dimension(pos) == 2
    except (ValueError, Broken):
        return None
    return (east, north) if flat and abs(north) + abs(east) < MAX_COORDINATE else None


def _dimension(element: Element) -> int:
    while element is not None:
        if declared := element.get("srsDimension"):
            if declared.strip() not in ("2", "3"):
                raise Broken(msg("srsDimension must be 2 or 3."))
            return int(declared)
        element = element.getparent()
    return 2


def _rows(words: list[str], dimension: int) -> Points:
    if len(words) % dimension:
        raise Broken(msg("the number of coordinates does not make whole points."))
    return numbers(words).reshape(-1, dimension)[:, 1::-1]


def _tuples(element: Element) -> Points:
    text = element.text or ""
    between, within = element.get("ts", " ").strip() or None, element.get("cs", ",").strip() or None
    rows = [row.split(within) for row in text.split(between) if row.strip()]
    if any(len(row) not in (2, 3) for row in rows):
        raise Broken(msg("the number of coordinates does not make whole points."))
    mark = element.get("decimal") or "."
    return _rows([word.replace(mark, ".") for row in rows for word in row[:2]], 2)
