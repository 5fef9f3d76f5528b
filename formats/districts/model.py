"""What the readers of obręby give, step by step."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import shapely
from shapely import Geometry

from formats.messages import Message


class Row(NamedTuple):
    """One object of a file, whatever its format."""

    #: Bytes that are not UTF-8 stand as surrogates, until the code page is known.
    attributes: Mapping[str, object]
    #: Builds its geometry, east first as far as the format tells. It is called at most once, before
    #: the next row is read, and raises `ValueError` if the geometry is damaged.
    geometry: Callable[[], Geometry | None]


@dataclass
class Declared:
    """What a file says of itself. Its reader fills this in as it goes."""

    #: An EPSG code in any spelling, or well-known text; "" if there is none.
    crs: str = ""
    encoding: str = ""


class District(NamedTuple):
    """An obręb."""

    #: Such as "180404_2.0007".
    teryt: str
    #: "" if the file does not tell.
    name: str
    #: Valid polygons; None if the file has none for it.
    geometry: Geometry | None
    #: How many parcels were joined to make it; 0 if the file has its outline.
    parcels: int = 0

    @property
    def unit(self) -> str:
        return self.teryt[:8]

    @property
    def number(self) -> str:
        return self.teryt[9:]


@dataclass
class Extract:
    """One county's obręby as a file has them, and nothing else of that file."""

    name: str
    #: Such as "SWDE" or "GeoJSON".
    format: str
    #: The county's TERYT code.
    county: str
    districts: list[District]
    #: Of the county and its units, by their codes.
    names: dict[str, str]
    #: The union of the boundaries, thinned and without holes.
    outline: Geometry | None
    #: The system and the code page that the file declares, or "".
    system: str
    encoding: str
    notes: list[Message]

    def to_bytes(self) -> bytes:
        data = vars(self) | {
            "districts": [d._asdict() | {"geometry": _text(d.geometry)} for d in self.districts],
            "outline": _text(self.outline),
            "notes": [note.to_json() for note in self.notes],
        }
        return json.dumps(data).encode()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Extract":
        data = json.loads(stored)
        data["districts"] = [
            District(**found | {"geometry": shapely.from_wkt(found["geometry"])})
            for found in data["districts"]
        ]
        data["outline"] = shapely.from_wkt(data["outline"])
        data["notes"] = list(map(Message.from_json, data["notes"]))
        return cls(**data)


def _text(geometry: Geometry | None) -> str | None:
    return None if geometry is None else shapely.to_wkt(geometry, rounding_precision=-1)


@dataclass
class Territory:
    """An extract once it is understood: readable names, and x east and y north in `system`."""

    name: str
    format: str
    county: str
    #: Without the word "powiat"; "" if the file does not tell.
    county_name: str
    #: Each unit's name by its code; "" if the file does not tell.
    units: dict[str, str]
    districts: list[District]
    outline: Geometry | None = None
    #: "" if no obręb has a boundary.
    system: str = ""
    #: What was decided, and what the user should check.
    notes: list[Message] = field(default_factory=list)

    @property
    def is_partial(self) -> bool:
        """Whether some obręb has no outline of its own, so that `outline` may be too small."""
        return any(found.geometry is None or found.parcels for found in self.districts)
