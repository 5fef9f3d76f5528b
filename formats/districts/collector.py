"""Gathers one county's obręby from the rows of any number of layers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import shapely
from shapely import Geometry

from formats.districts import shapes, systems
from formats.districts.attributes import Place, Recogniser
from formats.districts.model import Declared, District, Extract, Row
from formats.messages import Message, Refusal, excerpt, listing, located, msg

#: Warsaw has about 1,400.
MAX_DISTRICTS = 3000
MAX_VERTICES = 1_000_000


class Collector:
    """With no `county`, the first one met is taken, and a second is refused."""

    def __init__(self, name: str, county: str, known: Mapping[str, str]) -> None:
        self._name, self._county, self._chosen = name, county, bool(county)
        self._recogniser = Recogniser(known)
        self._codes: set[str] = set()
        self._names: dict[str, Counter[str]] = defaultdict(Counter)
        self._outlines: dict[str, list[Geometry]] = defaultdict(list)
        self._parcels: dict[str, list[Geometry]] = defaultdict(list)
        self._systems: set[str] = set()
        self._encoding = ""
        # What was passed over or mended, for the notes.
        self._elsewhere: set[str] = set()
        self._unknown = self._drawn = 0
        self._mended: set[str] = set()
        self._damaged: set[str] = set()
        self._stray: set[str] = set()

    def add(self, rows: Iterable[Row], declared: Declared, name: str) -> None:
        """Read one layer of the file `name`."""
        drawn_before = self._drawn
        for row in rows:
            if place := self._recogniser.place(row.attributes):
                self._add(place, row)
            else:
                self._unknown += 1
        self._encoding = self._encoding or declared.encoding
        if self._drawn == drawn_before:
            return
        system = systems.declared_system(declared.crs)
        if system is None:
            named = re.search(r'"([^"]+)"', declared.crs)  # Well-known text begins with a name.
            cause = msg(
                "the system “%(crs)s” is not read here. "
                "Save the layer in “2000”, “1992”, “1965” or WGS 84.",
                crs=excerpt(named[1] if named else declared.crs),
            )
            raise Refusal(located(cause, name))
        self._systems |= {system} - {""}

    def _add(self, place: Place, row: Row) -> None:
        is_land = place.level in ("obreb", "parcel")
        if is_land:
            self._county = self._county or place.code[:4]
            if not place.code.startswith(self._county):
                self._elsewhere.add(place.code)
                return
        for code, name in place.names.items():
            if name:
                self._names[code][name] += 1
        if not is_land:
            return
        self._codes.add(place.code)
        is_obreb = place.level == "obreb"
        wanted = is_obreb or place.code not in self._outlines
        if wanted and (polygons := self._polygons(place, row)):
            (self._outlines if is_obreb else self._parcels)[place.code].append(polygons)

    def _polygons(self, place: Place, row: Row) -> Geometry | None:
        try:
            geometry = row.geometry()
            if geometry is None or shapely.get_dimensions(geometry) < 2 or geometry.is_empty:
                return None
            self._drawn += 1
            finite = np.isfinite(shapely.get_coordinates(geometry)).all()
            if not (finite and systems.readings(geometry.bounds)):
                self._stray.add(place.code)
                return None
            polygons = shapes.mended(geometry)
            if polygons.is_empty:
                raise ValueError
        except (ValueError, shapely.errors.GEOSException):
            self._damaged.add(place.code)
            return None
        if place.level == "obreb" and not geometry.is_valid:
            self._mended.add(place.code)
        return polygons

    def finish(self, formats: Iterable[str]) -> Extract:
        self._check()
        districts = list(map(self._district, sorted(self._codes)))
        drawn = [found.geometry for found in districts if found.geometry]
        if shapely.get_num_coordinates(drawn).sum() > MAX_VERTICES:
            raise self._refusal(
                msg("the boundaries have over %(limit)s vertices.", limit=MAX_VERTICES)
            )
        if drawn and not systems.readings(tuple(shapely.total_bounds(drawn))):
            raise self._refusal(_mixed_systems())
        places = {self._county, *(code[:8] for code in self._codes)}
        return Extract(
            name=self._name,
            format=", ".join(sorted(formats)),
            county=self._county,
            districts=districts,
            names={code: self._name_of(code) for code in sorted(places)},
            outline=shapes.outline(drawn) if drawn else None,
            system=next(iter(self._systems), ""),
            encoding=self._encoding,
            notes=self._notes(),
        )

    def _check(self) -> None:
        others = sorted({code[:4] for code in self._elsewhere})
        if others and not self._chosen:
            cause = msg(
                "the file holds obręby of several counties: %(codes)s. "
                "Give the TERYT code of yours, and choose the file again.",
                codes=listing(sorted([self._county, *others]), 45),
            )
        elif others and not self._codes:
            cause = msg(
                "the file holds no obręb of the county %(county)s, only those of %(codes)s.",
                county=self._county,
                codes=listing(others, 45),
            )
        elif not self._codes:
            cause = msg(
                "no obręb was found in the file. Each needs an attribute with its identifier, "
                "such as 180404_2.0007, or the name of an obręb that the project already has."
            )
        elif len(self._codes) > MAX_DISTRICTS:
            cause = msg("the file holds over %(limit)s obręby of one county.", limit=MAX_DISTRICTS)
        elif len(self._systems) > 1:
            cause = _mixed_systems()
        else:
            return
        raise self._refusal(cause)

    def _district(self, code: str) -> District:
        name = self._name_of(code)
        if outlines := self._outlines.get(code):
            return District(
                code, name, outlines[0] if not outlines[1:] else shapes.joined(outlines)
            )
        parcels = self._parcels.pop(code, [])
        return District(code, name, shapes.dissolved(parcels) if parcels else None, len(parcels))

    def _name_of(self, code: str) -> str:
        """Objects that disagree on it are not named after the place, so none is believed."""
        names = self._names[code]
        agreed = len({name.casefold() for name in names}) == 1
        return names.most_common(1)[0][0] if agreed else ""

    def _notes(self) -> list[Message]:
        notes = []
        if self._elsewhere:
            note = msg(
                "Obręby of other counties were passed over: %(count)s (TERYT %(codes)s).",
                count=len(self._elsewhere),
                codes=listing(sorted({code[:4] for code in self._elsewhere})),
            )
            notes.append(note)
        if self._unknown:
            note = msg(
                "Objects that could not be matched with any obręb were passed over: %(count)s.",
                count=self._unknown,
            )
            notes.append(note)
        split = {code for code, parts in self._outlines.items() if parts[1:]}
        for codes, note in (
            (split, msg("Several objects were joined into one boundary")),
            (self._mended, msg("An invalid polygon, such as one that crosses itself, was mended")),
            (self._damaged, msg("A damaged polygon was passed over")),
            (self._stray, msg("A polygon outside Poland, or in a local system, was passed over")),
        ):
            if codes:
                notes.append(msg("%(what)s: %(codes)s.", what=note, codes=listing(sorted(codes))))
        return notes

    def _refusal(self, cause: Message) -> Refusal:
        return Refusal(located(cause, self._name))


def _mixed_systems() -> Message:
    return msg("the boundaries are in different systems. Upload those of each system separately.")
