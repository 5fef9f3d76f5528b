"""The village's land register: parcels, boundary points, land uses and soil classes. No person."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import shapely

from config.demo.village.site import Caption, Parcel, Site, Thing, area, areas_of, place_of

#: The use as which the soil of each farm use is classed, and its class on better and poorer soil.
_SOILS = dict.fromkeys(("R", "S", "Br"), ("R", "IIIb", "IVa")) | {"Ł": ("Ł", "III", "IV")}
#: Corners nearer to each other than this, in metres, are one boundary point.
_SAME = 0.06


def register(site: Site, teryt: str, name: str, boundary: Any) -> None:
    """Add the EGiB objects of a site that lies in the obręb of that identifier and boundary."""
    corners = [shapely.Point(each) for each in boundary.simplify(400).exterior.coords[:-1]]
    marks = [_boundary_point(site, teryt, n, each) for n, each in enumerate(corners, 9001)]
    unit = site.add(
        "EGB_JednostkaEwidencyjna",
        None,
        idJednostkiEwid=teryt.partition(".")[0],
        nazwaWlasna="Jarosław (dane zmyślone)",
        punktGranicyJednEwid=marks,
    )
    obreb = site.add(
        "EGB_ObrebEwidencyjny",
        boundary,
        idObrebu=teryt,
        nazwaWlasna=name,
        punktGranicyObrebu=marks,
        lokalizacjaObrebu=unit,
    )
    obreb.labelled(Caption(site.centre + 215j))
    better = area(site.centre + z for z in (-400 + 300j, -150 + 110j, -95 + 20j, -120 - 60j))
    better |= area(site.centre + z for z in (-400 + 300j, -120 - 60j, -70 - 220j, -400 - 300j))
    _contours(site, obreb, _parcels(site, obreb, better))
    addresses = [each for each in site.things if each.type == "EGB_AdresNieruchomosci"]
    for number, each in enumerate(sorted(addresses, key=lambda each: each.place.real), 1):
        each.values["numerPorzadkowy"] = number


def _boundary_point(site: Site, teryt: str, number: int, at: Any) -> Thing:
    marking = site.chance.choice("33342")
    return site.add(
        "EGB_PunktGraniczny",
        at,
        idPunktu=f"{teryt}.{number}",
        sposobPozyskania="2" if marking == "2" else "1",
        spelnienieWarunkowDokl="1",
        rodzajStabilizacji=marking,
    )


def _numbers(parcels: list[Parcel]) -> list[str]:
    """A plot and the field behind it were one parcel, so they share a number."""
    whole = {id(parcel): str(n) for n, parcel in enumerate(parcels, 101) if not parcel.sister}
    roots = [id(parcel.sister or parcel) for parcel in parcels]
    seen: Counter[int] = Counter()
    numbers = []
    for root in roots:
        seen[root] += 1
        numbers.append(whole[root] + (f"/{seen[root]}" if roots.count(root) > 1 else ""))
    return numbers


def _parcels(site: Site, obreb: Thing, better: Any) -> list[tuple[Any, tuple[str, ...]]]:
    """Returns every parcel's parts of one use and class."""
    teryt = obreb.values["idObrebu"]
    vertices = shapely.points(shapely.get_coordinates([p.outline for p in site.parcels]).round(2))
    later, earlier = shapely.STRtree(vertices).query(vertices, "dwithin", _SAME)
    vertices = np.delete(vertices, later[earlier < later])
    marks = [_boundary_point(site, teryt, n, each) for n, each in enumerate(vertices, 1)]
    all_vertices = shapely.multipoints(vertices)
    all_parts, buildings = [], 0
    for count, (parcel, number) in enumerate(
        zip(site.parcels, _numbers(site.parcels), strict=True)
    ):
        outline = shapely.snap(parcel.outline, all_vertices, _SAME)
        outline = shapely.remove_repeated_points(outline)
        parts = _parts(parcel, outline, better)
        areas: Counter[tuple[str, ...]] = Counter()
        for part, use in parts:
            areas[use] += round(part.area)
        entry = site.add(
            "EGB_JednostkaRejestrowaGruntow",
            None,
            idJednostkiRejestrowej=f"{teryt}.G{count + 1}",
            grupaRejestrowa={"dr": 4, "Bi": 4, "Bz": 4, "Wp": 1}.get(parcel.rest, 7),
            lokalizacjaJRG=obreb,
        )
        thing = site.add(
            "EGB_DzialkaEwidencyjna",
            outline,
            idDzialki=f"{teryt}.{number}",
            poleEwidencyjne=f"{areas.total() / 1e4:.4f}",
            dokladnoscReprezentacjiPola="1",
            klasouzytek=[
                dict(
                    zip(("OFU", "OZU", "OZK"), use, strict=False), powierzchnia=f"{size / 1e4:.4f}"
                )
                for use, size in areas.items()
            ],
            JRG2=entry,
            punktGranicyDzialki=[
                marks[n] for n in np.flatnonzero(shapely.dwithin(vertices, outline.exterior, 0.001))
            ],
            lokalizacjaDzialki=obreb,
        )
        thing.labelled(parcel.caption or Caption(place_of(outline.centroid)))
        for building in parcel.buildings:
            buildings += 1
            building.values |= {"idBudynku": f"{teryt}.{buildings}_BUD", "dzialkaZabudowana": thing}
        all_parts += parts
    return all_parts


def _parts(parcel: Parcel, outline: Any, better: Any) -> list[tuple[Any, tuple[str, ...]]]:
    rest = outline - shapely.union_all([part for part, _ in parcel.uses])
    parts: list[tuple[Any, tuple[str, ...]]] = []
    for whole, use in (*parcel.uses, (rest, parcel.rest)):
        if use in _SOILS:
            classed, good, poor = _SOILS[use]
            parts += [(part, (use, classed, good)) for part in areas_of(whole & better)]
            parts += [(part, (use, classed, poor)) for part in areas_of(whole - better)]
        else:
            parts += [(part, (use,)) for part in areas_of(whole)]
    return parts


def _contours(site: Site, obreb: Thing, parts: list[tuple[Any, tuple[str, ...]]]) -> None:
    groups: dict[tuple[str, ...], list[Any]] = defaultdict(list)
    for part, (use, *soil) in parts:
        groups[use,].append(part)
        if soil:
            groups[tuple(soil)].append(part)
    number = 0
    for codes, members in groups.items():
        # Grown and shrunk again, so that no crack of a centimetre stays between two parts.
        grown = shapely.union_all(shapely.buffer(members, 0.05, join_style="mitre"))
        # Shrinking it further than that, and growing it back, takes the needles off.
        blunt = grown.buffer(-0.15, join_style="mitre").buffer(0.1, join_style="mitre")
        for outline in areas_of(blunt.simplify(0.02)):
            number += 1
            name = f"{obreb.values['idObrebu']}.{{}}.{number}"
            if len(codes) == 1:
                values = {"idUzytku": name.format("UG"), "lokalizacjaUzytku": obreb}
                site.add("EGB_KonturUzytkuGruntowego", outline, OFU=codes[0], **values)
            else:
                values = {"idKonturu": name.format("KL"), "lokalizacjaKonturu": obreb}
                site.add("EGB_KonturKlasyfikacyjny", outline, OZU=codes[0], OZK=codes[1], **values)
