"""What the village shares: the school, the green with its pond, the stream and the cross."""

import cmath
import math

from config.demo.village import homes
from config.demo.village.frames import Plot, Street
from config.demo.village.site import Caption, Parcel, Site, area, line, point

#: In the school's plot: the boiler house's wall, a bend, and the school's wall.
HEAT_ROUTE = (24, 38), (14, 38), (14, 31), (4, 31), (4, 26)


def school(site: Site, plot: Plot) -> Parcel:
    parcel = site.parcel(plot.outline, "Bi", Caption(plot.at(6, 44)))
    known = len(site.things)
    outline = plot.ring(
        *((-27, 14), (-12, 14), (-12, 12), (-4, 12), (-4, 14), (10, 14), (10, 26)),
        *((-14, 26), (-14, 39), (-27, 39)),
    )
    house = homes.building(site, parcel, outline, "k", 2)
    house.labelled(Caption(plot.at(-4, 20.5), plot.across))
    homes.address(site, plot, house, plot.at(-8, 14))
    homes.stairs(site, plot, house, -8, 12, 5)
    homes.attach(site, house, "d", plot.box(-4, 12.4, 7, 1.6))
    gym = site.add(
        "EGB_BlokBudynku",
        plot.box(-27, 26, 13, 13),
        rodzajBloku="n",
        numerNajwyzszejKondygnacji=1,
        budynekZBlokiemBud=house,
    )
    gym.labelled(Caption(gym.place, plot.across))
    homes.building(site, parcel, plot.box(24, 34, 7, 9), "i", 1)
    site.add("OT_Budowle", plot.box(27.4, 43, 1.6, 1.6), rodzajBudowli="o")
    site.add("OT_Budowle", plot.box(28, 27, 3, 4), rodzajBudowli="m")
    plot.wall, plot.drive = (-27, 14), (16, 21)

    path = [plot.on_front(-9.2), plot.on_front(-6.8), plot.at(-6.8, 10.5), plot.at(-9.2, 10.5)]
    site.paving("c", area(path), "kb").labelled(Caption(plot.at(-8, 5), plot.inward))
    yard = (21, 6), (31, 6), (31, 25), (28, 25), (28, 34), (16, 34)
    corners = [plot.on_front(16), plot.on_front(21), *(plot.at(*each) for each in yard)]
    site.paving("u", area(corners), "kb").labelled(Caption(plot.at(23, 16), plot.across))
    site.cover("t", plot.box(-4, 2.5, 17, 8))
    site.add("OT_SportIRekreacja", plot.box(-28, 43, 28, 14), RodzajObiektu="p")
    playground = plot.ring((-11, 29), (1, 29), (1, 37), (-2, 40), (-11, 40))
    site.add("OT_SportIRekreacja", playground, RodzajObiektu="z")
    homes.fence(site, plot, 1000, [("f", -9.2, -6.8), ("b", 16, 21)])
    for x in range(8, 31, 5):
        site.cover("l", point(plot.at(x, 54 + site.chance.uniform(-0.4, 0.4))))
    for y in range(5, 40, 5):
        site.cover("g", point(plot.at(-30.5, y)))
    for x, y in ((12, 21), (17, 46), (-15, 6)):
        site.height(plot.at(x, y))
    taken = [thing.geometry for thing in site.things[known:]]
    homes.plant(site, plot.box(10, 41, 12, 10), 2, taken)
    return parcel


def green(site: Site, plot: Plot) -> Parcel:
    """A pond within a hatched bank, with a copse behind it."""
    parcel = site.parcel(plot.outline, "Bz", Caption(plot.at(-9, 5)))

    def shore(margin: float) -> list[complex]:
        angles = (math.tau * n / 28 for n in range(28))
        radii = ((a, 1 + 0.1 * math.sin(2 * a + 1) + 0.06 * math.sin(3 * a)) for a in angles)
        return [
            plot.at((9 * r + margin) * math.cos(a), 24 + (11.5 * r + margin) * math.sin(a))
            for a, r in radii
        ]

    water, top = shore(0), shore(2.4)
    site.add("OT_Wody", area(water), rodzajObiektu="s").labelled(Caption(plot.at(0, 30)))
    site.slope(top[:15], water[:15])
    site.slope(top[14:] + top[:1], water[14:] + water[:1])
    parcel.uses.append((area(top), "Ws"))
    half, depth = plot.width / 2 - 2, plot.depth - 2
    copse = plot.ring((-half, 44), (-4, 41.5), (half, 43), (half, depth), (-half, depth))
    site.cover("k", copse)
    site.height(plot.at(8, 5))
    homes.plant(site, plot.outline.buffer(-2), 9, [area(top), copse, plot.box(-12, 3, 24, 3)])
    return parcel


def stream(site: Site, axis: Street) -> None:
    """Its axis has chainage 0 under the bridge, where the banks stop."""
    water = axis.strip(axis.start, axis.end, -1.3, 1.3)
    thing = site.add("OT_Wody", water, rodzajObiektu="p", nazwaWlasna="Potok Zmyślony")
    thing.labelled(*(Caption(axis.at(each), axis.along(each)) for each in (-36, 44)))
    for start, end in ((axis.start, -60), (-60, -5.7), (5.7, 60), (60, axis.end)):
        for side in (-1, 1):
            site.slope(axis.run(start, end, side * 4.2), axis.run(start, end, side * 1.3))
    for chainage in range(int(axis.start) + 6, int(axis.end), 13):
        if abs(chainage) > 14:
            side = site.chance.choice((-1, 1))
            site.cover("l", point(axis.at(chainage + site.chance.uniform(-3, 3), side * 5.9)))


def cross(site: Site, at: complex, along: complex) -> None:
    """A roadside cross in a little fence."""
    site.add("OT_Budowle", point(at), rodzajBudowli="f")
    corners = [at + 0.6j + along * cmath.rect(2.2, math.tau * (n + 0.5) / 4) for n in range(5)]
    site.add("OT_Ogrodzenia", line(corners), rodzajOgrodzenia="o")
