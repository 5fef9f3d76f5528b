"""Where the objects came from, and how BDOT500 changed from the issued data to the second round."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely

from config.demo.village.site import FIRST, ISSUED, SECOND, Site, Thing, place_of, point
from config.demo.village.writer import in_base
from formats.datamodel import CLASSES

#: The codes of `zrodlo`, each as often as it should occur.
_SOURCES = {"BDOT500": "OOOOOODDMF", "GESUT": "OOOOODDAB"}


def cite(site: Site, base: str, operaty: Sequence[str]) -> None:
    """Share the operaty out, so that each is cited by neighbours, the first ones at the centre."""
    plots = sorted(
        (place_of(parcel.outline.centroid) for parcel in site.parcels),
        key=lambda middle: abs(middle - site.centre),
    )
    things = [thing for thing in in_base(site.things, base) if thing.geometry is not None]
    if base == "EGiB":
        things = [thing for thing in things if thing.type == "EGB_PunktGraniczny"]
    nearest = shapely.STRtree([point(each) for each in plots]).nearest(
        shapely.centroid([thing.geometry for thing in things])
    )
    order = sorted(range(len(things)), key=nearest.__getitem__)
    sources: dict[int, str] = {}
    for rank, position in enumerate(order):
        first, last = (n * len(operaty) // len(things) for n in (rank, rank + 1))
        cited = ", ".join(operaty[first : max(last, first + 1)]) or None
        values = things[position].values
        if base == "EGiB":
            values["numerOperatuTechnicznego"] = cited
        else:
            source = sources.setdefault(nearest[position], site.chance.choice(_SOURCES[base]))
            if source == "A" and values.get("przebieg") != "p":  # A detector finds buried lines.
                source = "O"
            values |= {"numerOperatu": cited, "zrodlo": source}


@dataclass(frozen=True)
class Flaws:
    """What no automatic check finds in the first round, and a reviewer does."""

    #: A shed drawn away from where it stands.
    displaced: complex
    #: The corners of an area whose playground and trees are missing.
    omitted: list[complex]
    #: A driveway with the wrong surface.
    misdescribed: complex


def _nearest(site: Site, type_name: str, kind: str = "") -> list[Thing]:
    """The objects of a kind that have no history yet, from the centre outwards."""
    attribute = CLASSES[type_name].kind_attribute
    found = [
        thing
        for thing in site.things
        if thing.type == type_name
        and thing.values.get(attribute, "") == kind
        and (thing.since, thing.removed) == (ISSUED, None)
    ]
    return sorted(found, key=lambda thing: abs(thing.place - site.centre - 25))


def _moved(geometry: Any, by: complex) -> Any:
    return shapely.transform(geometry, lambda places: places + [by.real, by.imag])  # noqa: RUF005


def _was(thing: Thing, until: int, moved: complex = 0, **values: Any) -> Thing:
    """Give an object the version that it had in the state before `until`."""
    values = {**thing.values, "geometria": _moved(thing.geometry, moved), **values}
    captions = [caption._replace(at=caption.at + moved) for caption in thing.captions]
    thing.before = replace(thing, values=values, captions=captions, since=until - 1)
    thing.since = until
    return thing.before


def _copy(site: Site, of: Thing, moved: complex, since: int, removed: int | None) -> Thing:
    values = {name: value for name, value in of.values.items() if name != "geometria"}
    thing = site.add(of.type, _moved(of.geometry, moved), **values)
    thing.since, thing.removed = since, removed
    return thing


def spoil(site: Site) -> None:
    """Faults that the checks find in the first round, and that the second mends."""
    for lawn in _nearest(site, "OT_ZagospodarowanieTerenu", "t")[:1]:
        a, b, c, d, _ = lawn.geometry.exterior.coords
        _was(lawn, SECOND, geometria=shapely.Polygon([a, c, b, d]))
    kerb = _nearest(site, "OT_Komunikacja", "k")[0]
    _was(kerb, SECOND, geometria=kerb.geometry.representative_point())
    _was(_nearest(site, "OT_Rzedna", "n")[0], SECOND, numerOperatu="P.1804.2091.7")
    _copy(site, _nearest(site, "OT_ZagospodarowanieTerenu", "l")[0], 0, FIRST, SECOND)


def two_rounds(site: Site) -> Flaws:
    """Make the site the second round's state, and give it an issued state and a first round."""
    spoil(site)
    _was(_nearest(site, "OT_Skarpa", "k")[0], SECOND, poczatekGorySkarpy=None)
    shed = _was(_nearest(site, "OT_Budowle", "a")[0], SECOND, -1.3 + 1.6j, zrodlo="D")
    driveways = [t for t in _nearest(site, "OT_Komunikacja", "u") if 60 < t.geometry.area < 200]
    driveway = _was(driveways[0], SECOND, rodzajNawierzchni="gr")
    for tree in _nearest(site, "OT_ZagospodarowanieTerenu", "l")[2:8:2]:
        _was(tree, SECOND, 0.9 - 0.7j, zrodlo="D")
    (playground,) = _nearest(site, "OT_SportIRekreacja", "z")
    omitted = playground.geometry.buffer(1.5, join_style="mitre").minimum_rotated_rectangle
    for thing in (playground, *_nearest(site, "OT_ZagospodarowanieTerenu", "g")[:4]):
        thing.since = SECOND
    trees = _nearest(site, "OT_ZagospodarowanieTerenu", "l")
    for tree in trees[1:7:3]:
        _copy(site, tree, 3.2 + 1j, ISSUED, SECOND)
    # The second round is not flawless either.
    _copy(site, trees[8], 0, SECOND, None)

    # What the contractor changed in the issued data.
    for tree in trees[12:40:6]:
        _copy(site, tree, -2.8 + 1.5j, ISSUED, FIRST)
    for fence in _nearest(site, "OT_Ogrodzenia", "o")[10:70:6]:
        _was(fence, FIRST, 0.5 + 0.4j, zrodlo="D")
    for thing in in_base(site.things, "BDOT500"):
        untouched = (thing.since, thing.removed) == (ISSUED, None)
        if untouched and thing.values["zrodlo"] in "FM":
            thing.since = FIRST
    corners = [complex(*corner) for corner in omitted.exterior.coords[:-1]]
    return Flaws(shed.place, corners, place_of(driveway.geometry.representative_point()))
