"""A map's objects as a GeoPackage: a layer for each class, with the attributes of its objects."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from shapely import Geometry

from formats.datamodel import CLASSES
from formats.gis import Layer, Value, to_geopackage
from formats.gml.feature import URN

_NUMBERS = {"integer": int, "double": float}


class Feature(Protocol):
    """What is written of a `maps.index.Record`."""

    @property
    def type(self) -> str: ...
    @property
    def gml_id(self) -> str: ...
    @property
    def urn(self) -> str: ...
    @property
    def began(self) -> str: ...
    @property
    def attributes(self) -> Mapping[str, str]: ...
    @property
    def geometry(self) -> Geometry | None: ...


def to_layers(features: Iterable[Feature], system: str) -> bytes:
    """An object whose geometry is broken keeps its row, without a geometry."""
    classes = defaultdict(list)
    for feature in features:
        classes[feature.type].append(feature)
    return to_geopackage([_layer(name, classes[name]) for name in sorted(classes)], system)


def _layer(name: str, features: Sequence[Feature]) -> Layer:
    fields = list(dict.fromkeys(field for feature in features for field in feature.attributes))
    columns: list[Sequence[Value]] = [[feature.gml_id for feature in features]]
    identity = _identity(features)
    columns += identity.values()
    for field in fields:
        columns.append(_typed(name, field, [feature.attributes.get(field) for feature in features]))
    rows = zip((feature.geometry for feature in features), zip(*columns, strict=True), strict=True)
    return Layer(name, ["gml_id", *identity, *fields], rows)


def _identity(features: Sequence[Feature]) -> dict[str, Sequence[Value]]:
    """The columns that tie a row to its object and version in the county's base, if any has them."""
    parts = [feature.urn.removeprefix(URN).partition(":") for feature in features]
    columns = {
        "przestrzenNazw": [part[0] for part in parts],
        "lokalnyId": [part[2] for part in parts],
        "startWersjaObiekt": [feature.began for feature in features],
    }
    return {name: [text or None for text in texts] for name, texts in columns.items() if any(texts)}


def _typed(class_name: str, field: str, texts: list[str | None]) -> Sequence[Value]:
    """Numbers if the data model says so and every value is one; otherwise the texts as written."""
    attribute = CLASSES[class_name].attribute(field) if class_name in CLASSES else None
    if attribute is None or attribute.type not in _NUMBERS:
        return texts
    try:
        numbers = [_NUMBERS[attribute.type](text) if text else None for text in texts]
    except ValueError:
        return texts
    # SQLite holds neither NaN nor an integer beyond 64 bits.
    return numbers if all(n is None or abs(n) < 2**63 for n in numbers) else texts
