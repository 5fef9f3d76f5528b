"""A table of geometries with their attributes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from shapely import Geometry

Value = str | int | float | None


@dataclass
class Layer:
    name: str
    fields: list[str]
    #: Geometries have x east and y north.
    rows: Iterable[tuple[Geometry | None, Sequence[Value]]]


def clean_rows(layer: Layer) -> list[tuple[Geometry | None, list[Value]]]:
    """With None for an empty geometry, and for a figure that is not finite."""
    return [
        (
            None if geometry is None or geometry.is_empty else geometry,
            [None if isinstance(v, float) and not math.isfinite(v) else v for v in values],
        )
        for geometry, values in layer.rows
    ]


def distinct(names: Iterable[str]) -> list[str]:
    """Number the repeats; SQLite ignores case."""
    found: dict[str, str] = {}
    for name in names:
        unique, number = name, 1
        while not unique or unique.lower() in found:
            number += 1
            unique = f"{name}_{number}"
        found[unique.lower()] = unique
    return list(found.values())
