"""What stands on a plot: the house, outbuildings, driveway, fence and garden."""

from itertools import pairwise
from typing import Any

import shapely

from config.demo.village.frames import Plot
from config.demo.village.site import Caption, Parcel, Site, Thing, area, line, place_of, point


def building(
    site: Site, parcel: Parcel, outline: Any, kind: str, storeys: int, *, status: str = ""
) -> Thing:
    """One with a `status` is not in the register yet, so it belongs to BDOT500."""
    floors = {"liczbaKondygnacjiNadziemnych": storeys, "liczbaKondygnacjiPodziemnych": 0}
    if status or not site.registered:
        values = {"rodzajKST": kind, "status": status or "i", **floors}
        return site.add("OT_BudynekNiewykazanyWEGIB", outline, **values)
    thing = site.add(
        "EGB_Budynek", outline, rodzajWgKST=kind, powZabudowy=round(outline.area), **floors
    )
    parcel.buildings.append(thing)
    return thing


def attach(site: Site, house: Thing, kind: str, outline: Any, climb: Any = None) -> None:
    """`climb` is the line up a flight of stairs."""
    if house.type == "EGB_Budynek":
        values = {"rodzajObiektuZwiazanegoZBudynkiem": kind, "budynekZElementamiZwiazanymi": house}
        site.add("EGB_ObiektTrwaleZwiazanyZBudynkiem", outline, poliliniaKierunkowa=climb, **values)
    else:
        values = {"rodzajObiektu": kind, "budynekZObiektami": house}
        site.add("OT_ObiektTrwaleZwiazanyZBudynkami", outline, poliliniaKierunkowa=climb, **values)


def stairs(site: Site, plot: Plot, house: Thing, x: float, y: float, width: float) -> None:
    """Three steps up to the line `y`, centred on `x`."""
    climb = line([plot.at(x, y - 1.5), plot.at(x, y)])
    attach(site, house, "s", plot.box(x - width / 2, y - 1.5, width, 1.5), climb)


def address(site: Site, plot: Plot, house: Thing, at: complex) -> None:
    if house.type == "EGB_Budynek":
        thing = site.add("EGB_AdresNieruchomosci", point(at), nazwaMiejscowosci="Wieś Zmyślona")
        house.values["adresBudynku"] = thing.labelled(Caption(at, plot.across))


def fence(site: Site, plot: Plot, depth: float, openings: list[tuple[str, float, float]]) -> None:
    """Around the yard. An opening is a gate ("b") or a wicket ("f"), from one x to another."""

    def add(kind: str, places: list[complex]) -> None:
        site.add("OT_Ogrodzenia", line(places), rodzajOgrodzenia=kind)

    stops = [plot.front[:: plot.hand][0]]
    for kind, *ends in sorted(openings, key=lambda opening: opening[1]):
        leaf = [plot.on_front(x) for x in ends]
        # The symbol opens to the line's right, which should be the yard.
        add(kind, leaf[:: -plot.side * plot.hand])
        stops += leaf
    stops.append(plot.front[:: plot.hand][1])
    for stretch in list(pairwise(stops))[::2]:
        add("o", list(stretch))
    back = plot.behind(depth)
    for front, rear in zip(plot.front, back, strict=True):
        fenced = site.fenced.get(front, front)
        if abs(rear - front) > abs(fenced - front) + 0.5:
            add("o", _unfenced(site, fenced, rear))
            site.fenced[front] = rear
    add("o", list(back))


def _unfenced(site: Site, start: complex, end: complex) -> list[complex]:
    """The longest part of a side that is not already the back fence of a plot round the corner."""
    side = line([start, end])
    for thing in site.things:
        if thing.type == "OT_Ogrodzenia" and thing.geometry.dwithin(side, 0.02):
            strip = thing.geometry.buffer(0.02, cap_style="flat")
            if side.intersection(strip).length > 1:
                side = max(shapely.get_parts(side - strip), key=shapely.length)
    return [complex(*side.coords[0]), complex(*side.coords[-1])]


def plant(site: Site, ground: Any, count: int, taken: list[Any]) -> None:
    """Scatter trees over the ground, clear of what is `taken` and of each other."""
    west, south, east, north = ground.bounds
    for _ in range(count * 12):
        tree = shapely.Point(site.chance.uniform(west, east), site.chance.uniform(south, north))
        if count and ground.contains(tree) and not shapely.dwithin(taken, tree, 2.6).any():
            taken.append(site.cover(site.chance.choice("lllg"), tree).geometry)
            count -= 1


def homestead(site: Site, plot: Plot) -> Parcel:
    chance, half = site.chance, plot.width / 2
    farm = plot.depth > 50 and chance.random() < 0.45
    yard = chance.uniform(43, 47) if plot.depth > 54 else 1000
    parcel = site.parcel(plot.outline, chance.choice("RS"))
    parcel.uses.append((area([*plot.front, *plot.behind(yard)[::-1]]), "Br" if farm else "B"))
    known = len(site.things)
    door, back = _house(site, plot, parcel)
    plot.drive = half - 5.4, half - 1.6
    free = _outbuildings(site, plot, parcel, back, plot.drive, farm=farm)
    fence(site, plot, yard, [("f", door - 0.6, door + 0.6), ("b", *plot.drive)])

    end = min(yard, plot.depth)
    if end - back > 18 and free + half > 10 and chance.random() < 0.75:
        site.cover("t", plot.box(2.6 - half, back + 6, free + half - 4, min(end - back - 12, 14)))
    if chance.random() < 0.35:
        for n in range(chance.randint(3, 6)):
            site.cover("g", point(plot.at(1.3 - half, back - 2 + 2.8 * n)))
    parcel.caption = Caption(plot.at(0, end - 3 if yard > plot.depth else end + 4))
    spot = plot.at(chance.uniform(-3, -1), back + 4.4)
    site.height(spot)
    taken = [thing.geometry for thing in site.things[known:]]
    taken += [point(parcel.caption.at).buffer(1), point(spot + 1.5), plot.box(4 - half, 0, 7, 12)]
    plant(site, plot.outline.buffer(-1.8), chance.randint(4, 8), taken)
    return parcel


def _house(site: Site, plot: Plot, parcel: Parcel) -> tuple[float, float]:
    """Returns the x of the front door and the y of the rear wall."""
    chance = site.chance
    x, y = 4 - plot.width / 2, chance.uniform(8, 13)
    width, depth = min(chance.uniform(10, 14.5), plot.width - 11), chance.uniform(8, 11)
    right, back, wing = x + width, y + depth, chance.uniform(4.2, 5.4)
    rear_walls = (
        [(right, back), (x, back)],
        [(right, back + 3.2), (right - wing, back + 3.2), (right - wing, back), (x, back)],
        [(right, back - 2.4), (right - 3.4, back - 2.4), (right - 3.4, back), (x, back)],
        [
            *((right, back), (right - 0.7, back), (right - 1.7, back + 1.2)),
            *((right - 3.5, back + 1.2), (right - 4.5, back), (x, back)),
        ],
    )
    outline = plot.ring((x, y), (right, y), *chance.choice(rear_walls))
    house = building(site, parcel, outline, "m", chance.choice((1, 2, 2)))
    house.labelled(Caption(plot.at(x + width / 2, y + depth * 0.6), plot.across))
    address(site, plot, house, plot.at(x + width / 2, y + 1.6))
    plot.wall = x, y

    door, step = right - 2.2, y
    if porch := chance.choice(("w", "w", "i", "")):
        step -= 2.2
        attach(site, house, porch, plot.box(door - 1.7, step, 3.4, 2.2))
    stairs(site, plot, house, door, step, 1.8)
    if chance.random() < 0.6:
        attach(site, house, "t", plot.box(x, back, min(5.5, width - 5.6), 3))
    edges = door - 0.6, door + 0.6
    path = [*map(plot.on_front, edges), *(plot.at(edge, step - 1.5) for edge in edges[::-1])]
    site.paving("c", area(path), "kb").labelled(
        Caption(plot.at(door + 1.4, (step - 1.5) / 2), plot.inward)
    )
    return door, back


def _outbuildings(
    site: Site, plot: Plot, parcel: Parcel, back: float, drive: tuple[float, float], *, farm: bool
) -> float:
    """Returns the x at which they end, away from the driveway."""
    chance, half = site.chance, plot.width / 2
    left, right = drive
    y = back + chance.uniform(6, 8)
    width, depth = (half + 1, chance.uniform(7, 9)) if farm else (chance.uniform(5.5, 7.5), 6.2)
    shed = plot.box(right - width, y, width, depth)
    status = "i" if not farm and chance.random() < 0.4 else ""
    kind = "g" if farm else chance.choice("tti")
    building(site, parcel, shed, kind, 1, status=status).labelled(
        Caption(place_of(shed.centroid), plot.across)
    )
    apron = (right, y), (right - min(width, 7), y), (right - min(width, 7), y - 2.4), (left, y - 5)
    corners = [plot.on_front(left), plot.on_front(right), *(plot.at(*each) for each in apron)]
    site.paving("u", area(corners), chance.choice(("kb", "kb", "bt", "zw"))).labelled(
        Caption(plot.at((left + right) / 2, y / 2), plot.inward)
    )
    if not farm and chance.random() < 0.5:
        site.add("OT_Budowle", plot.box(right - width - 3.6, y + 1, 3.6, 5.2), rodzajBudowli="a")
        return right - width - 3.6
    return right - width


def building_site(site: Site, plot: Plot) -> Parcel:
    """A plot whose house is still being built."""
    parcel = site.parcel(plot.outline, "Bp", Caption(plot.at(0, 32)))
    outline = plot.ring((-6, 11), (6, 11), (6, 23), (0.5, 23), (0.5, 20), (-6, 20))
    building(site, parcel, outline, "m", 2, status="b")
    site.height(plot.at(-3, 27))
    return parcel


def orchard(site: Site, plot: Plot) -> Parcel:
    parcel = site.parcel(plot.outline, "S", Caption(plot.at(0, 5)))
    for y in range(11, int(plot.depth) - 4, 7):
        for x in (-6.5, 0, 6.5):
            if site.chance.random() < 0.85:
                off = complex(site.chance.gauss(0, 0.25), site.chance.gauss(0, 0.25))
                site.cover("l", point(plot.at(x, y) + off))
    return parcel
