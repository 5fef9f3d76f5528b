"""A land register from EGiB GML of the 2015 or 2021 model. Owners' objects are never looked at."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import IO, Generic, TypeVar

from shapely import Geometry

from formats.egib.codes import land_use
from formats.egib.model import Building, Contour, LandUse, Parcel, Register, Shape
from formats.egib.notes import dangling_buildings
from formats.egib.zones import settle_system
from formats.gml import Feature, Identity, link_target, read_features
from formats.gml.elements import Element, child, local_name, text_of
from formats.messages import Message, Problems, Refusal, excerpt, listing, located, msg

T = TypeVar("T")

_SQUARE_METRES = {"ha": 10_000, "a": 100, "ar": 100, "m2": 1, "m²": 1, "m^2": 1}
_AREA = re.compile(r"\+?(?:\d{1,15}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
_VERSIONED_ID = re.compile(r"(?P<namespace>[^_]+)_(?P<local>[^_]+)_\d{4}-\d\d-\d\dT[^_]+")
_BUILDING_DETAILS = ("rodzajWgKST", "liczbaKondygnacjiNadziemnych")


def read_gml(file: IO[bytes], name: str) -> Register:
    reading = _Reading(name)
    for feature in read_features(file, name):
        if feature.base == "EGiB":
            reading.add(feature)
    register = reading.finish()
    if not register.system:
        settle_system(register)
    return register


class _Targets(Generic[T]):
    """What links lead to. A link to an ended version stands for the object's current one."""

    def __init__(self) -> None:
        self._current: dict[str, T] = {}
        self._objects: dict[str, str] = {}

    def add(self, feature: Feature, value: T) -> None:
        self._current.update(dict.fromkeys(feature.keys, value))

    def add_ended(self, feature: Feature) -> None:
        if identity := feature.identity:
            self._objects[feature.gml_id] = identity.urn

    def get(self, target: str) -> T | None:
        urn = self._objects.get(target, "")
        # C-GEO links to versions that it did not export, but such an id still names the object.
        if not urn and (match := _VERSIONED_ID.fullmatch(target)):
            urn = Identity(match["local"], match["namespace"], "").urn
        return self._current.get(target) or self._current.get(urn)


class _Reading:
    def __init__(self, name: str) -> None:
        self.name = name
        self.register = Register()
        self.problems = Problems(name)
        self.models: set[int] = set()
        self.ended = 0
        self.unnamed_lines: list[int] = []
        # Links may point forward, so they are resolved at the end.
        self.parcels: list[tuple[Parcel, list[str]]] = []
        self.buildings: list[tuple[Building, list[str]]] = []
        self.parcel_ids = _Targets[str]()
        self.uses = _Targets[LandUse]()
        self.readers = {
            "EGB_DzialkaEwidencyjna": self._parcel,
            "EGB_Klasouzytek": self._linked_use,
            "EGB_Budynek": self._building,
            "EGB_KonturUzytkuGruntowego": self._use_contour,
            "EGB_KonturKlasyfikacyjny": self._class_contour,
        }

    def add(self, feature: Feature) -> None:
        self.models.add(feature.model)
        if feature.type not in self.readers:
            return
        if feature.current:
            self.readers[feature.type](feature)
            return
        self.ended += 1
        if feature.type == "EGB_DzialkaEwidencyjna":
            self.parcel_ids.add_ended(feature)
        elif feature.type == "EGB_Klasouzytek":
            self.uses.add_ended(feature)

    def _parcel(self, feature: Feature) -> None:
        parcel_id = self._id(feature, "idDzialki")
        self.parcel_ids.add(feature, parcel_id)
        if drawn := self._drawn(feature):
            self.register.parcel_shapes.append(Shape(parcel_id, *drawn))
        element = feature.element
        area = self._area(feature, child(element, "poleEwidencyjne", "powierzchniaEwidencyjna"))
        found = (self._use(feature, part) for part in element.iter("{*}EGB_Klasouzytek"))
        uses = tuple(use for use in found if use != LandUse(""))
        targets = _targets(feature, "klasouzytekWGranicachDzialki")
        if area is not None or uses or targets:
            precision = feature.text("dokladnoscReprezentacjiPola") or feature.text(
                "informacjaODokladnReprezentacjiPola"
            )
            self.parcels.append(
                (Parcel(parcel_id, area, 100 if precision == "2" else 1, uses), targets)
            )

    def _linked_use(self, feature: Feature) -> None:
        self.uses.add(feature, self._use(feature, feature.element))

    def _building(self, feature: Feature) -> None:
        building_id = self._id(feature, "idBudynku")
        if drawn := self._drawn(feature):
            self.register.building_shapes.append(Shape(building_id, *drawn))
        area = self._area(feature, child(feature.element, "powZabudowy"), "m2")
        targets = _targets(feature, "dzialkaZabudowana", "dzialkaZabudowanaBudynkiem")
        if area is not None or targets or any(map(feature.text, _BUILDING_DETAILS)):
            self.buildings.append((Building(building_id, area), targets))

    def _use_contour(self, feature: Feature) -> None:
        self.register.use_contours.append(self._contour(feature, "idUzytku"))

    def _class_contour(self, feature: Feature) -> None:
        self.register.class_contours.append(self._contour(feature, "idKonturu"))

    def _contour(self, feature: Feature, id_name: str) -> Contour:
        drawn = self._drawn(feature) or (None, msg("the geometry has no coordinates."))
        return Contour(self._id(feature, id_name), self._use(feature, feature.element), *drawn)

    def _id(self, feature: Feature, name: str) -> str:
        if written := feature.text(name):
            return written
        self.unnamed_lines.append(feature.line)
        return feature.gml_id or f"#{feature.line}"

    def _use(self, feature: Feature, element: Element) -> LandUse:
        area = child(element, "powierzchnia", "powierzchniaEwidencyjnaKlasouzytku")
        ofu, ozu, ozk = (text_of(element, name) for name in ("OFU", "OZU", "OZK"))
        return land_use(ofu, ozu, ozk, self._area(feature, area))

    def _area(self, feature: Feature, element: Element | None, unit: str = "ha") -> float | None:
        if element is None or not (text := (element.text or "").strip().replace(",", ".")):
            return None
        factor = _SQUARE_METRES.get(element.get("uom", "").strip().lower() or unit)
        if factor and _AREA.fullmatch(text):
            return float(Decimal(text) * factor)
        cause = msg("%(name)s is not an area in ha or m2.", name=local_name(element))
        self.problems.add(feature.line_of(element), cause)
        return None

    def _drawn(self, feature: Feature) -> tuple[Geometry | None, Message | None] | None:
        built = feature.geometry()
        if built is None:
            return None
        if built.geometry is None:
            assert built.fault
            return None, located(built.fault, self.name, feature.line)
        if built.geometry.geom_type not in ("Polygon", "MultiPolygon"):
            return None, located(msg("the geometry is not an area."), self.name, feature.line)
        if built.srs_name:
            self._note_system(built.system, built.srs_name, feature.line)
        return built.geometry, None

    def _note_system(self, system: str, srs_name: str, line: int) -> None:
        """An overlay in degrees, or across zones, would report every parcel as wrong."""
        if not system:
            cause = msg(
                "the coordinate system “%(name)s” is none of 2000, 1992 and 1965.",
                name=excerpt(srs_name),
            )
            raise Refusal(located(cause, self.name, line))
        if self.register.system not in ("", system):
            cause = msg(
                "this object is in the system %(system)s, but those before it are in %(first)s.",
                system=system,
                first=self.register.system,
            )
            raise Refusal(located(cause, self.name, line))
        self.register.system = system

    def finish(self) -> Register:
        self.problems.refuse_if_any()
        if not self.models:
            raise Refusal(located(msg("this GML file holds no EGiB objects."), self.name))
        self._note(msg("EGiB GML, model %(years)s.", years=listing(sorted(self.models))))
        if self.ended:
            self._note(msg("ended or deleted versions left out: %(count)s.", count=self.ended))
        if self.unnamed_lines:
            self._note(
                msg(
                    "objects without an identifier go by their gml:id; see lines %(lines)s.",
                    lines=listing(self.unnamed_lines),
                )
            )
        self._resolve_uses()
        self._resolve_parcels()
        return self.register

    def _resolve_uses(self) -> None:
        dangling = []
        for parcel, targets in self.parcels:
            uses = [use for target in targets if (use := self.uses.get(target))]
            # Some of a parcel's uses would be taken for all of them, and raise false findings.
            if len(uses) < len(targets):
                dangling.append(excerpt(parcel.id))
            elif uses:
                parcel = replace(parcel, uses=(*parcel.uses, *uses))
            self.register.parcels.append(parcel)
        if dangling:
            self._note(
                msg(
                    "the land uses of these parcels are not all in the file: %(ids)s.",
                    ids=listing(dangling),
                )
            )

    def _resolve_parcels(self) -> None:
        dangling = []
        for building, targets in self.buildings:
            ids = [found for target in targets if (found := self.parcel_ids.get(target))]
            if len(ids) < len(targets):
                dangling.append(building.id)
            self.register.buildings.append(replace(building, parcel_ids=tuple(dict.fromkeys(ids))))
        if dangling:
            self._note(dangling_buildings(dangling))

    def _note(self, note: Message) -> None:
        self.register.notes.append(located(note, self.name))


def _targets(feature: Feature, *names: str) -> list[str]:
    """C-GEO joins several targets in one link with "|"."""
    parts = (part for link in feature.links(*names) for part in link.target.split("|"))
    return list(dict.fromkeys(link_target(part) for part in parts if part))
