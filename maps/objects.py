"""The base map's own objects as lists: those in view, those at a point, and those searched for."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from functools import cached_property

import shapely
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from shapely import Geometry

from formats import datamodel
from formats.egib.zones import systems_at
from formats.numbers import parse_decimal
from maps.drawing.objects import Box
from maps.index import Record
from maps.query import MapQuery
from maps.registry import OBJECT_SECTIONS, Item, Overlay, register_overlay
from maps.services import OpenMap, open_scenes
from projects.access import Access

#: An object is named by its gml:id or, after this sign, by its number in the index.
BY_NUMBER = "#"
_FIGURE = r"(?:[XY]\s*[:=]?\s*)?(\d{5,7}(?:[.,]\d+)?)"
_COORDINATES = re.compile(rf"{_FIGURE}\s*[\s;,]\s*{_FIGURE}", re.IGNORECASE)
#: How near a click must be, in pixels.
_REACH = 7


def title_of(record: Record) -> str:
    return datamodel.title(record.type, record.kind)


def described(record: Record) -> list[tuple[str, str]]:
    """Its attributes in Polish words, without the links, whose values are only identifiers."""
    known = datamodel.CLASSES.get(record.type)
    links = {each.name for each in known.attributes if each.type == "link"} if known else set()
    plain = {name: value for name, value in record.attributes.items() if name not in links}
    return datamodel.describe(record.type, plain)


def item_of(source_key: str, record: Record, group: str = "") -> Item:
    """An object as a row of a list."""
    return Item(
        f"{source_key}:{record.id}",
        title_of(record),
        record.name or ", ".join(record.operaty) or record.gml_id,
        "idle",
        record.geometry,
        group=group,
        object=(source_key, f"{BY_NUMBER}{record.id}"),
    )


def object_panel(
    access: Access, query: MapQuery, source_key: str, name: str
) -> tuple[str, Geometry | None]:
    """An object's attributes, versions and what other apps say of it; and its geometry."""
    with open_scenes(access, query.scenes, query.system) as maps:
        opened = next((found for found in maps if found.source.key == source_key), None)
        if not (opened and (record := _record(opened, name))):
            return "", None
        context = {
            "record": record,
            "title": title_of(record),
            "source": opened.source.label,
            "attributes": described(record),
            "measures": _measures(record.geometry),
            "versions": [
                (_moment(version.began), _moment(version.ended), version.current)
                for version in opened.index.versions(record)
            ],
            "sections": [section(access, source_key, record) for section in OBJECT_SECTIONS],
        }
    return render_to_string("maps/object.html", context), record.geometry


def _record(opened: OpenMap, name: str) -> Record | None:
    if match := re.fullmatch(rf"{BY_NUMBER}([0-9]{{1,15}})", name):
        return opened.index.record(int(match[1]))
    return opened.index.by_gml_id(name)


def _moment(text: str) -> str:
    try:
        return f"{datetime.fromisoformat(text):%d.%m.%Y %H:%M}"
    except ValueError:
        return text


def _measures(geometry: Geometry | None) -> dict[str, float]:
    if geometry is None or geometry.is_empty:
        return {}
    if geometry.geom_type == "Point":
        return {"north": geometry.y, "east": geometry.x}
    return {"area": geometry.area} if geometry.area else {"length": geometry.length}


class ObjectList(Overlay):
    """A list of the objects of the scenes that the page shows."""

    @cached_property
    def query(self) -> MapQuery:
        return MapQuery(self.chosen)

    @property
    def system(self) -> str:
        return self.query.system

    def maps(self) -> AbstractContextManager[list[OpenMap]]:
        return open_scenes(self.access, self.query.scenes, self.system)

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        """An object is found wherever the view has moved since its address was copied."""
        key, _colon, number = item_id.rpartition(":")
        with self.maps() as maps:
            for opened in maps:
                if opened.source.key == key and (record := _record(opened, BY_NUMBER + number)):
                    return None, item_of(key, record)
        return None


@register_overlay
class ObjectsInView(ObjectList):
    key, label = "objects", _("Objects")
    empty = _("There is no object in this view.")

    @cached_property
    def _counts(self) -> dict[str, int]:
        with self.maps() as maps:
            box, layers = self.query.box, self.query.layers
            return {found.source.key: found.index.count_within(box, layers) for found in maps}

    def count(self) -> int:
        return sum(self._counts.values())

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        """They get no marks, since the base map itself shows them."""
        return []

    def page(self, start: int, stop: int) -> Sequence[Item]:
        items: list[Item] = []
        with self.maps() as maps:
            for source, index in maps:
                count = self._counts.get(source.key, 0)
                if start < count and stop > 0:
                    records = index.within(self.query.box, self.query.layers, max(start, 0), stop)
                    items += [item_of(source.key, record, source.label) for record in records]
                start, stop = start - count, stop - count
        return items


@register_overlay
class ObjectsAtPoint(ObjectList):
    key, label = "here", _("Objects at this point")

    def items(self) -> Sequence[Item]:
        if (place := self.query.at) is None:
            return []
        reach = _REACH / 2.0 ** (self.query.whole("zoom", 20) or 0)
        with self.maps() as maps:
            found = [
                (source.key, record)
                for source, index in maps
                for record in index.at(place, reach, self.query.layers)
            ]
        point = shapely.Point(place.real, place.imag)
        if len({key for key, _record in found}) > 1:
            found.sort(key=lambda entry: _nearness(entry[1].geometry, point, reach))
        return [item_of(key, record) for key, record in found]


def _nearness(geometry: Geometry, point: Geometry, reach: float) -> tuple[int, float]:
    """Points first, then lines and outlines, then the areas around the click from the smallest."""
    outline = geometry.boundary if geometry.geom_type.endswith("Polygon") else geometry
    if (distance := outline.distance(point)) > reach:
        return 2, geometry.area
    return min(int(shapely.get_dimensions(geometry)), 1), distance


@register_overlay
class Search(ObjectList):
    key, label = "search", _("Search results")
    empty = _(
        "Nothing was found. Type a parcel's number, an identifier, an operat's number, "
        "or the coordinates X and Y."
    )

    def items(self) -> Sequence[Item]:
        text = self.query.text("q")
        if match := _COORDINATES.fullmatch(text):
            return [self._place(*(parse_decimal(figure) or 0.0 for figure in match.groups()))]
        with self.maps() as maps:
            return [
                item_of(source.key, record, source.label)
                for source, index in maps
                for record in (index.search(text, 200) if text else ())
            ]

    def _place(self, north: float, east: float) -> Item:
        if self.system not in systems_at(east, north) and self.system in systems_at(north, east):
            north, east = east, north
        text = f"X {north:.2f}, Y {east:.2f}"
        return Item("place", gettext("Point"), text, geometry=shapely.Point(east, north))

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        return Overlay.find(self, item_id) or super().find(item_id)
