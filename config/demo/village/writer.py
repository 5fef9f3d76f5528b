"""Writing a made-up site as GML of the 2021 model."""

import cmath
import datetime
import math
import uuid
from collections.abc import Iterable, Iterator
from typing import Any
from xml.sax.saxutils import escape

import shapely

from config.demo.village.site import Caption, Thing, point
from formats.datamodel import CLASSES

#: Each base's prefix of class names, and its namespace.
BASES = {
    "BDOT500": ("OT", "bazaDanychObiektowTopograficznych500:1.0"),
    "GESUT": ("GES", "geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0"),
    "EGiB": ("EGB", "ewidencjaGruntowIBudynkow:1.0"),
}
GML = "http://www.opengis.net/gml/3.2"


def in_base(things: Iterable[Thing], base: str) -> list[Thing]:
    return [thing for thing in things if thing.type.startswith(f"{BASES[base][0]}_")]


class Writer:
    def __init__(self, base: str, name: str, today: datetime.date) -> None:
        """`name` keeps the identifiers of one site apart from another's."""
        self._base, self._name, self._prefix = base, name, BASES[base][0].lower()
        self._space = f"PL.PZGiK.0000.{base}"
        #: When the versions of each state were made.
        self._moments = [f"{today - datetime.timedelta(days)}T09:00:00" for days in (900, 21, 2)]

    def file(self, things: Iterable[Thing], state: int) -> bytes:
        """The base as it stood in that state, with the versions that had ended by then."""
        members = "".join(
            f"<gml:featureMember>\n{feature}</gml:featureMember>\n"
            for thing in in_base(things, self._base)
            for feature in self._features(thing, state)
        )
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            "<!-- Dane zmyślone na potrzeby pokazu PSIP. Made-up data for the PSIP demo. -->\n"
            f'<gml:FeatureCollection xmlns:gml="{GML}" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'xmlns:{self._prefix}="{BASES[self._base][1]}" gml:id="demo">\n'
            f"{members}</gml:FeatureCollection>\n"
        ).encode()

    def _features(self, thing: Thing, state: int) -> Iterator[str]:
        versions = [thing]
        while earlier := versions[0].before:
            versions.insert(0, earlier)
        versions = [version for version in versions if version.since <= state]
        removed = thing.removed if thing.removed is not None and thing.removed <= state else None
        for version, successor in zip(versions, [*versions[1:], None], strict=False):
            ended = successor.since if successor else removed
            life = {
                "startObiekt": versions[0].since,
                "startWersjaObiekt": version.since,
                "koniecWersjaObiekt": ended,
                "koniecObiekt": None if successor else removed,
            }
            dates = {name: None if at is None else self._moments[at] for name, at in life.items()}
            yield self._feature(version, dates)
            if ended is None and (version.captions or version.turned):
                yield self._presentation(version)

    def _local_id(self, thing: Thing) -> str:
        return str(uuid.uuid5(uuid.NAMESPACE_OID, f"psip-demo-{self._name}-{thing.number}"))

    def _gml_id(self, thing: Thing) -> str:
        version = self._moments[thing.since].replace(":", "-")
        return f"{self._space}_{self._local_id(thing)}_{version}"

    def _feature(self, thing: Thing, dates: dict[str, str | None]) -> str:
        identity = {
            "lokalnyId": self._local_id(thing),
            "przestrzenNazw": self._space,
            "wersjaId": self._moments[thing.since],
        }
        values = {"idIIP": identity, **dates, **thing.values}
        if known := CLASSES.get(thing.type):
            body = "".join(
                self._property(each.name, values.get(each.name), each.type, each.unit)
                for each in known.attributes
            )
        else:
            body = self._properties(values)
        return self._tag(thing.type, "\n" + body, f' gml:id="{self._gml_id(thing)}"')

    def _presentation(self, thing: Thing) -> str:
        values = {
            "katObrotu": f"{-cmath.phase(thing.turned) % math.tau:.4f}" if thing.turned else None,
            "etykieta": [_label(caption) for caption in thing.captions],
            "obiektPrzedstawiany": thing,
        }
        gml_id = f' gml:id="P_{self._local_id(thing)}"'
        return self._tag("PrezentacjaGraficzna", "\n" + self._properties(values), gml_id)

    def _tag(self, name: str, content: str, attributes: str = "") -> str:
        return f"<{self._prefix}:{name}{attributes}>{content}</{self._prefix}:{name}>\n"

    def _properties(self, values: dict[str, Any]) -> str:
        return "".join(self._property(name, value) for name, value in values.items())

    def _property(self, name: str, value: Any, type_name: str = "", unit: str = "") -> str:
        if value is None:
            return ""
        if isinstance(value, list):
            return "".join(self._property(name, each, type_name) for each in value)
        if isinstance(value, Thing):
            return f'<{self._prefix}:{name} xlink:href="{self._gml_id(value)}"/>\n'
        if isinstance(value, dict):
            group = {
                "idIIP": f"{self._prefix.upper()}_IdentyfikatorIIP",
                "klasouzytek": "EGB_Klasouzytek",
                "etykieta": "Etykieta",
            }[name]
            return self._tag(name, self._tag(group, self._properties(value)))
        if isinstance(value, shapely.Geometry):
            return self._tag(name, _geometry(value, type_name))
        measured = type_name == "Area" or name == "powierzchnia"
        uom = f' uom="{"m2" if unit == "m²" else "ha"}"' if measured else ""
        return self._tag(name, escape(str(value)), uom)


def _label(caption: Caption) -> dict[str, Any]:
    return {
        "geometria": point(caption.at),
        "justyfikacja": caption.justification,
        "katObrotu": f"{caption.angle:.4f}",
        "odnosnik": point(caption.leader) if caption.leader else None,
    }


def _nested(content: str, *tags: str) -> str:
    for tag in tags:
        content = f"<gml:{tag}>{content}</gml:{tag}>"
    return content


def _positions(geometry: Any) -> str:
    places = shapely.get_coordinates(geometry).tolist()
    return " ".join(f"{north:.2f} {east:.2f}" for east, north in places)


def _geometry(geometry: Any, type_name: str) -> str:
    tag = geometry.geom_type
    if tag == "Polygon":
        rings = [(geometry.exterior, "exterior"), *((r, "interior") for r in geometry.interiors)]
        content = "".join(_nested(_positions(r), "posList", "LinearRing", at) for r, at in rings)
    else:
        content = _nested(_positions(geometry), "pos" if tag == "Point" else "posList")
    if type_name.startswith("Multi"):
        member = f"{type_name.removeprefix('Multi').lower()}Member"
        tag, content = type_name, _nested(content, tag, member)
    return f'<gml:{tag} srsName="urn:ogc:def:crs:EPSG::2179">{content}</gml:{tag}>'
