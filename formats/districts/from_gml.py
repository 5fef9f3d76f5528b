"""The objects of a GML file: the land register's of 2015 or 2021, or any layer of a WFS."""

from collections.abc import Iterator
from functools import partial
from typing import IO

from shapely import Geometry

from formats.districts.model import Declared, Row
from formats.districts.shapes import swapped
from formats.gml import Feature, build_geometry, read_features
from formats.gml.elements import local_name

#: The only classes of the register that are looked at, and what is taken from each.
_REGISTER = {
    "EGB_JednostkaEwidencyjna": ("idJednostkiEwid", "nazwaWlasna"),
    "EGB_ObrebEwidencyjny": ("idObrebu", "nazwaWlasna"),
    "EGB_DzialkaEwidencyjna": ("idDzialki",),
}
_SURFACES = [
    "{*}" + name for name in ("MultiGeometry", "MultiSurface", "MultiPolygon", "Surface", "Polygon")
]


def rows(file: IO[bytes], name: str, declared: Declared) -> Iterator[Row]:
    for feature in read_features(file, name):
        if feature.model and feature.type in _REGISTER:
            values = {field: feature.text(field) for field in _REGISTER[feature.type]}
        elif feature.model:
            continue
        else:
            values = {local_name(part): part.text for part in feature.element if not len(part)}
        if feature.current:
            yield Row(values, partial(_geometry, feature, declared))


def _geometry(feature: Feature, declared: Declared) -> Geometry | None:
    element = next(feature.element.iterdescendants(*_SURFACES), None)
    if element is None:
        return None
    built = build_geometry(element)
    if built.geometry is None:
        raise ValueError
    declared.crs = declared.crs or built.srs_name
    # The register writes north first. Others do so only with a URN or an OGC address as srsName.
    srs = built.srs_name.lower()
    north_first = feature.model or (("urn:" in srs or "/def/" in srs) and "crs84" not in srs)
    return built.geometry if north_first else swapped(built.geometry)
