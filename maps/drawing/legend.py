"""A sample of each symbol, drawn by the renderer, with its Polish name."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import shapely

from formats.datamodel import AREA, LINE, POINT, title
from maps.drawing.layers import LAYERS, layer_of
from maps.drawing.objects import Box, MapObject
from maps.drawing.picture import Picture
from maps.drawing.renderer import draw
from maps.drawing.symbols import SYMBOLS, look_up, variant_of
from maps.drawing.symbols.vocabulary import Slope, Symbol, Values, Wall

#: The width and height of a sample, in millimetres.
SAMPLE = (24.0, 12.0)

_SCALE = 500
_MM = _SCALE / 1000
#: Lies so that the ground's grid puts two signs of each pattern in it.
_BOX = Box(-8 * _MM, -6 * _MM, 16 * _MM, 6 * _MM)
_DIMENSIONS = {"P": POINT, "L": LINE, "A": AREA}
_FORMS = {POINT: "punkt", LINE: "linia", AREA: "obszar"}

#: Made-up attributes for the samples' labels: those of all classes, and those of some.
_VALUES = {
    "idDzialki": "12/3",
    "idPunktu": "17",
    "idObrebu": "0001",
    "idJednostkiEwid": "01_2",
    "OFU": "Br",
    "OZU": "R",
    "OZK": "IVb",
    "numerPorzadkowy": "14",
    "rodzajWgKST": "m",
    "liczbaKondygnacjiNadziemnych": "2",
    "numerNajnizszejKondygnacji": "1",
    "numerNajwyzszejKondygnacji": "3",
    "rodzajNawierzchni": "kb",
    "rzedna": "123.46",
    "zrodlo": "O",
}
_OWN_VALUES = {
    "BDZ_Ulica": {"nazwaWlasna": "Polna"},
    "GES_PrzewodWodociagowy": {"typPrzewodu": "o", "srednica": "110"},
    "GES_PrzewodKanalizacyjny": {"typPrzewodu": "s", "srednica": "200"},
    "GES_PrzewodGazowy": {"typPrzewodu": "n", "srednica": "63"},
    "GES_Rzedna": {"rzednaGory": "123.46", "rzednaDolu": "121.80"},
}


class Entry(NamedTuple):
    title: str
    layer: str
    picture: Picture


def entries(present: Iterable[tuple[str, str, int]] | None = None) -> list[Entry]:
    """The entries for these classes, kinds and dimensions, or for every symbol, layer by layer."""
    rows = list(_all() if present is None else present)
    dimensions: dict[str, set[int]] = {}
    for name, kind, dimension in rows:
        dimensions.setdefault(title(name, kind), set()).add(dimension)
    found: dict[tuple[str, str], Entry] = {}
    for name, kind, dimension in rows:
        symbol, layer = look_up(name, kind)[1], layer_of(name, {})
        heading = title(name, kind)
        form = f" ({_FORMS[dimension]})" if len(dimensions[heading]) > 1 else ""
        variants = [each for each in symbol.variants if each.symbol or present is None]
        for words, values in [("", {}), *((f", {each.title}", each.values) for each in variants)]:
            if (layer, text := heading + words + form) not in found:
                picture = _sample(name, kind, dimension, symbol, values)
                found[layer, text] = Entry(text, layer, picture)
    return sorted(found.values(), key=lambda entry: list(LAYERS).index(entry.layer))


def _all() -> Iterator[tuple[str, str, int]]:
    for name, kinds in SYMBOLS.items():
        for kind, symbol in kinds.items():
            yield from ((name, kind, _DIMENSIONS[form]) for form in symbol.forms)


def _sample(name: str, kind: str, dimension: int, symbol: Symbol, own: Values) -> Picture:
    values = {**_VALUES, **_OWN_VALUES.get(name, {}), **own}
    symbol = variant_of(symbol, values)
    middle = (_BOX.west + _BOX.east) / 2
    guides = {}
    if dimension == POINT:
        aside = 3 if name.endswith("Rzedna") else 0
        at = complex(middle) - (sum(symbol.point.corners) / 2 + aside) * _MM
        geometry = shapely.Point(at.real, at.imag)
    elif dimension == LINE:
        geometry = shapely.LineString([(_BOX.west + _MM, 0), (_BOX.east - _MM, 0)])
    else:
        narrow = any(isinstance(stroke, Slope | Wall) for stroke in symbol.area or ())
        half_width, half_height = 11 * _MM, (1.5 if narrow else 3.5) * _MM
        west, east = middle - half_width, middle + half_width
        geometry = shapely.box(west, -half_height, east, half_height)
        guides = {
            "poczatekGorySkarpy": [complex(east, half_height)],
            "koniecGorySkarpy": [complex(west, half_height)],
        }
    return draw([MapObject(0, name, kind, geometry, values, guides=guides)], _BOX, _SCALE)
