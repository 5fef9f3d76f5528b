"""The six utility networks: mains along the streets, and each house's connections."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from config.demo.village.commons import HEAT_ROUTE
from config.demo.village.frames import Plot, Street
from config.demo.village.site import Caption, Site, Thing, line, point

#: By a network's letter: how the classes of its lines and of its devices end.
_CLASSES = {
    "w": ("Wodociagowy", "Wodociagowa"),
    "k": ("Kanalizacyjny", "Kanalizacyjna"),
    "e": ("Elektroenergetyczny", "Elektroenergetyczna"),
    "g": ("Gazowy", "Gazowa"),
    "c": ("Cieplowniczy", "Cieplownicza"),
    "t": ("Telekomunikacyjny", "Telekomunikacyjna"),
}
_TYPES = {"w": "o", "k": "s", "e": "n", "g": "s", "c": "n", "t": "s"}
#: In millimetres: in the main street, in the lane, and into a house.
_DIAMETERS = {"w": (110, 90, 32), "k": (250, 200, 160), "g": (63, 40, 25), "c": (65, 65, 65)}
_MAIN, _BRANCH, _CONNECTION = range(3)
_IN_USE = {"status": "i", "eksploatacja": "c"}


class Networks:
    def __init__(self, site: Site, street: Street, lane: Street) -> None:
        self._site, self._street, self._lane = site, street, lane
        self._poles: list[complex] = []

    def lay(self, plots: Sequence[Plot], school: Plot, bridge: tuple[float, float]) -> None:
        for street in (self._street, self._lane):
            for network in "wgt":
                self._main(street, network)
            self._sewer(street)
            self._hydrants(street)
        self._overhead_line()
        self._lighting()
        self._main(self._lane, "e")
        for network in "wg":
            offset = self._street.offsets[network]
            casing = line(self._street.run(bridge[0] - 1, bridge[1] + 1, offset))
            values = {"rodzajUrzadzenia": "o", "rodzajSieci": network, "srednica": 200, **_IN_USE}
            self._site.add("GES_UrzadzeniaTowarzyszczaceLiniowe", casing, **values)
        for plot in plots:
            if plot.wall:
                self._connect(plot, *plot.wall)
        self._heat(school)

    def _line(self, network: str, places: list[complex], rank: int, **values: Any) -> Thing:
        usual: dict[str, Any] = {
            "funkcja": "p" if rank == _CONNECTION else "g",
            "przebieg": "p",
            "typPrzewodu": _TYPES[network],
            **({"srednica": _DIAMETERS[network][rank]} if network in _DIAMETERS else {}),
            **({"wiazka": "false"} if network == "t" else {}),
            **({"rodzaj": "g"} if network == "k" else {}),
        }
        name = f"GES_Przewod{_CLASSES[network][0]}"
        return self._site.add(name, line(places), **(_IN_USE | usual | values))

    def _device(self, network: str, kind: str, at: complex, along: complex | None = None) -> Thing:
        name = f"GES_UrzadzeniaSiec{_CLASSES[network][1]}"
        device = self._site.add(name, point(at), rodzajUrzadzenia=kind, **_IN_USE)
        device.values["ksztaltUrzadzenia"] = "n"
        device.turned = along
        return device

    def _height(self, of: Thing, caption: Caption, at: complex, **depths: float) -> None:
        levels = {name: f"{self._site.ground(at) - depth:.2f}" for name, depth in depths.items()}
        height = self._site.add("GES_Rzedna", point(at), **levels).labelled(caption)
        of.values.setdefault("rzednaObiektu", []).append(height)

    def _start(self, street: Street, network: str) -> float:
        """The chainage at which a main begins: the lane's branch off those of the main street."""
        return street.start if street is self._street else self._street.offsets[network]

    def _stretch(self, street: Street, network: str, start: float, end: float) -> Thing:
        offset = street.offsets[network]
        places = street.run(start, end, offset)
        if street is self._lane and start == self._start(street, network):
            places[0] = self._street.at(-offset, self._street.offsets[network])
        main = self._line(network, places, _MAIN if street is self._street else _BRANCH)
        middle = (start + end) / 2 + {"w": -9, "g": 7, "t": 15}.get(network, 0)
        return main.labelled(Caption(street.at(middle, offset + 0.55), street.along(middle)))

    def _main(self, street: Street, network: str) -> None:
        last = street.end - (2 if network == "g" else 3)  # Clear of the last house's connection.
        for start, end in pairwise(_stations(self._start(street, network), last, 75)):
            main = self._stretch(street, network, start, end)
            if network in "wg":
                chainage = start + (end - start) * (0.2 if network == "w" else 0.8)
                at, along = street.at(chainage, street.offsets[network]), street.along(chainage)
                caption = Caption(at + along * (2 + 0.6j), along)
                self._height(main, caption, at, rzedna=1.6 if network == "w" else 0.9)
        if street is self._lane and network in "wg":
            self._device(network, "w", street.at(10.5, street.offsets[network]))

    def _sewer(self, street: Street) -> None:
        offset = street.offsets["k"]
        if street is self._street:
            junction = -self._lane.offsets["k"]
            stations = _stations(street.start, junction, 42)[:-1]
            stations += _stations(junction, street.end - 3, 48)
        else:
            stations = _stations(self._start(street, "k"), street.end - 3, 40)
        for start, end in pairwise(stations):
            self._stretch(street, "k", start, end)
            at, along = street.at(end, offset), street.along(end)
            caption = Caption(at + along * (1.6 + 2.0j), along, 4, leader=at)
            self._height(self._manhole(at), caption, at, rzednaGory=-0.2, rzednaDolu=2.1)
            if street is self._street:
                self._gully(street, end)

    def _manhole(self, at: complex) -> Thing:
        manhole = self._device("k", "s", at)
        manhole.values["ksztaltUrzadzenia"] = "o"
        return manhole

    def _gully(self, street: Street, chainage: float) -> None:
        if abs(chainage) > 10:
            at = street.at(chainage - 2.5, street.offsets["kerb"] - 0.35)
            self._device("k", "k", at, street.along(chainage))

    def _hydrants(self, street: Street) -> None:
        offset = street.offsets["w"]
        for chainage in range(int(street.start) + 58, int(street.end), 115):
            self._device("w", "h", street.at(chainage, offset))

    def _pole(self, at: complex) -> complex:
        values = {"rodzajUrzadzenia": "p", "rodzajSieci": "e", **_IN_USE}
        self._site.add("GES_InneUrzadzeniaTowarzyszace", point(at), **values)
        return at

    def _overhead_line(self) -> None:
        """Low voltage along the street, from a transformer that a line over the fields feeds."""
        street, offset = self._street, self._street.offsets["e"]
        feed = 68.0
        stations = _stations(street.start + 2, 3.4, 40)[:-1] + _stations(3.4, feed, 36)[:-1]
        stations += _stations(feed, street.end - 2, 40)
        self._poles = [self._pole(street.at(each, offset)) for each in stations]
        for span in pairwise(self._poles):
            self._line("e", list(span), _MAIN, przebieg="n").labelled(_beside(*span, 0.5))
        station = street.at(feed + 5, offset - 7)
        self._device("e", "t", station)
        self._line("e", [station, street.at(feed, offset)], _MAIN)
        masts = [self._pole(station + n * (street.at(feed + 4, -69) - station)) for n in (1, 2)]
        self._line("e", [station, *masts], _MAIN, przebieg="n", typPrzewodu="s").labelled(
            _beside(station, masts[0], 0.5)
        )

    def _lighting(self) -> None:
        street, offset = self._street, self._street.offsets["lamps"]
        stations = _stations(street.start + 12, street.end - 9, 38)
        for chainage in stations:
            self._device("e", "o", street.at(chainage, offset))
        for start, end in pairwise(stations[::2] + stations[-1:] * (1 - len(stations) % 2)):
            cable = self._line("e", street.run(start, end, offset), _MAIN)
            cable.labelled(Caption(street.at(start + 9, offset + 0.6), street.along(start + 9)))

    def _connect(self, plot: Plot, x: float, y: float) -> None:
        chance, street = self._site.chance, plot.street

        def connection(network: str, x: float, share: float) -> None:
            start, end = plot.on_street(x, street.offsets[network]), plot.at(x, y)
            caption = _beside(plot.on_front(x), end, share)
            self._line(network, [start, end], _CONNECTION).labelled(caption)

        connection("w", x + 2.6, 0.68)
        self._device("w", "w", plot.on_street(x + 2.6, plot.side * (street.offsets["front"] - 0.5)))
        connection("k", x + 4.4, 0.7)
        self._manhole(plot.on_front(x + 4.4) + 2 * plot.inward)
        if chance.random() < 0.75:
            connection("g", x + 0.8, 0.6)
            self._device("g", "s", plot.on_front(x + 0.8) + 0.3 * plot.inward, plot.across)
        if chance.random() < 0.45:
            connection("t", x + 5.8, 0.5)
        self._power(plot, x, y)

    def _power(self, plot: Plot, x: float, y: float) -> None:
        """From a pole through the air if one stands near, else by a cable and a meter cabinet."""
        corner, street = plot.at(x, y), plot.street
        pole = min(self._poles, key=lambda each: abs(each - corner))
        reach = (pole - corner) / plot.across
        if street is self._street and -16 < reach.real < 3:
            self._line("e", [pole, corner], _CONNECTION, przebieg="n").labelled(
                _beside(pole, corner, 0.75)
            )
            return
        cabinet = plot.on_front(x - 1.3) + 0.3 * plot.inward
        supply = "e" if street is self._lane or plot.side < 0 else "lamps"
        places = [plot.on_street(x - 1.3, street.offsets[supply]), cabinet]
        if street is self._street and plot.side < 0:
            places.insert(0, pole)
        places += [plot.at(x - 1.3, y + 1.5), plot.at(x, y + 1.5)]
        self._line("e", places, _CONNECTION).labelled(_beside(cabinet, places[-2], 0.5))
        self._device("e", "s", cabinet, plot.across)

    def _heat(self, school: Plot) -> None:
        """From the boiler house to the school."""
        route = [school.at(x, y) for x, y in HEAT_ROUTE]
        pipe = self._line("c", route, _MAIN).labelled(_beside(route[2], route[3], 0.5))
        self._device("c", "w", (route[0] + route[1]) / 2)
        self._height(pipe, Caption(route[1] + 0.4 - 0.4j, justification=7), route[1], rzedna=0.8)


def _stations(start: float, end: float, about: float) -> list[float]:
    """Evenly spaced chainages, both ends among them."""
    count = max(1, round((end - start) / about))
    return [start + (end - start) * n / count for n in range(count + 1)]


def _beside(start: complex, end: complex, share: float) -> Caption:
    """A label that stands on a straight line."""
    along = (end - start) / abs(end - start)
    upright = along if along.real >= 0 else -along
    return Caption(start + share * (end - start) + 0.15j * upright, along, 2)
