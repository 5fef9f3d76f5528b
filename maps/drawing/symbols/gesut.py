"""The symbols of GESUT."""

from dataclasses import replace

from maps.drawing.colours import BLACK, NETWORK_COLOURS
from maps.drawing.layers import NETWORKS
from maps.drawing.symbols import wording
from maps.drawing.symbols.signs import (
    DOT,
    SPOT,
    Sign,
    arc,
    box,
    circle,
    curve,
    disc,
    line,
    ring,
)
from maps.drawing.symbols.vocabulary import (
    DASHED,
    MEDIUM,
    PLAIN,
    Band,
    Caption,
    Line,
    Marks,
    Pipe,
    Rank,
    Spans,
    Symbol,
    Table,
    Values,
    Variant,
)

_PLANNED = Variant("projektowany", {"status": "p"})
_WIDE = Variant("szerszy niż 750 mm", {"srednica": "1200"})

_ARROW = line(-3 + 1j, 0, -3 - 1j)
_DART = line(0, -4 + 1.5j, -2, -4 - 1.5j, 0)
_WIDE_DART = line(0, -4 + 2j, -2, -4 - 2j, 0)

#: The marks of overhead lines, by network: the variant's name, the line's type, the marks.
_OVERHEAD = {
    "e": (
        ("niskiego napięcia", "n", Spans(_ARROW, 20)),
        ("średniego napięcia", "s", Spans(_ARROW + _ARROW.moved(-2), 24)),
        ("wysokiego napięcia", "w", Spans(_DART, 30)),
        ("najwyższego napięcia", "ww", Spans(_WIDE_DART + _WIDE_DART.moved(-6), 40)),
        ("", "", Spans(line(-6 - 1j, 1j) + line(-6 + 1j, -1j), 20)),
    ),
    "t": (("", "", Spans(line(-4 - 1j, -2) + line(-2 + 1j, 0), 20)),),
}


def _pipe(letter: str) -> Symbol:
    stroke = Pipe(doubles=letter not in _OVERHEAD)
    plain = Symbol(
        "L",
        (stroke,),
        caption=Caption(wording.pipe(letter), rank=Rank.PIPE),
        colour=NETWORK_COLOURS[letter],
    )
    overhead = (
        Variant(
            f"napowietrzny {title}".strip(),
            {"przebieg": "n", **({"typPrzewodu": kind} if kind else {})},
            replace(plain, line=(stroke, marks)),
        )
        for title, kind, marks in _OVERHEAD.get(letter, ())
    )
    return replace(plain, variants=(*overhead, _PLANNED, *[_WIDE] * stroke.doubles))


def _devices(letter: str, *, black: str = "", **symbols: Symbol) -> dict[str, Symbol]:
    """A network's devices, in its colour but for the kinds in `black`."""
    return {
        kind: symbol if kind in black else replace(symbol, colour=NETWORK_COLOURS[letter])
        for kind, symbol in symbols.items()
    }


def _lettered(letter: str, sign: Sign = SPOT, forms: str = "P") -> Symbol:
    return Symbol(forms, point=sign, caption=Caption(letter))


def _network_colour(values: Values) -> str:
    """Black unless the object serves one network alone."""
    return NETWORK_COLOURS.get(wording.networks(values), BLACK)


def _colour_if_planned(values: Values) -> str:
    return _network_colour(values) if values.get("status") == "p" else BLACK


_CABINET = box(2, 1)
_WELL = ring(3) + circle(1)
_RAYS = line(0.92 + 0.92j, 1.7 + 1.7j).around(4)
_TURBINE = line(-0.5, 3.2j, 0.5, -0.5) + line(0, 0.2 + 0.6j, 1.7j, -0.2 + 0.6j, 0).around(3).moved(
    3.2j
)
_LETTER_E = line(0.45 + 0.7j, -0.4 + 0.7j, -0.4 - 0.7j, 0.45 - 0.7j) + line(-0.4, 0.3)
_WAVES = arc(3.5j, 0.9, -40, 40) + arc(3.5j, 1.4, -40, 40)
_MAST = line(0, 3.5j) + (line(1.5, 3.5j) + _WAVES).with_mirror() + disc(0.7, 3.5j)
_TRACTION = line(0.5j, 4.1j, -1.2 + 3.9j, -1.2 + 7.5j) + line(-1.6 + 6.6j, -1.2 + 7.5j, -0.8 + 6.6j)

_WATER = _devices(
    "w",
    black="dg",
    u=_lettered("w", forms="PA"),
    w=_lettered("w"),
    h=Symbol("P", point=ring(2) + line(1j, 2j) + line(-0.7 + 1.3j, 2j, 0.7 + 1.3j)),
    d=Symbol("P", point=ring(2) + line(1j, 2j) + line(-1 + 2j, 2j, 0.7 + 1.3j)),
    s=Symbol("PA", point=_WELL),
    g=Symbol(
        "PA", point=_WELL + line(1.5j, 2.5j) + curve(2.5j, 0.5 + 3.3j, 1 + 2.5j).with_mirror()
    ),
    r=Symbol("A", MEDIUM, caption=Caption("H")),
)
_SEWER = _devices(
    "k",
    u=_lettered("k", forms="PA"),
    w=_lettered("k"),
    s=_lettered("k", ring(1), "PA"),
    k=Symbol(
        "PA",
        point=box(2.1, 1) + line(0.35 - 0.5j, 0.35 + 0.5j).with_mirror(),
        caption=Caption("k", areas_only=True),
    ),
    l=Symbol("L", (Band(closed=True), Marks(line(-0.5j, 0.5j), 1.05, 1.05)), PLAIN),
    m=_lettered("kl", ring(2), "PA"),
    e=Symbol("P", point=ring(2) + line(-1, 1) + line(-1j, 1j)),
    d=Symbol("A", caption=Caption("sc")),
    n=Symbol("A", MEDIUM, caption=Caption("p")),
)
_POWER = _devices(
    "e",
    black="oma",
    u=_lettered("e", ring(0.8), "PA"),
    s=_lettered("e", _CABINET, "PA"),
    t=_lettered("Tr", disc(0.5), "PA"),
    o=Symbol("P", point=ring(1) + _RAYS, once=True),
    m=Symbol("P", point=disc(1) + _RAYS, once=True),
    a=Symbol("PA", point=_TURBINE, caption=Caption("T", areas_only=True)),
    l=Symbol("P", point=ring(2.5) + _LETTER_E),
)
_GAS = _devices(
    "g",
    u=_lettered("g", forms="PA"),
    w=_lettered("g"),
    s=_lettered("g", _CABINET, "PA"),
    n=Symbol("A", caption=Caption("G")),
    v=Symbol("A", caption=Caption("zg")),
)
_TELECOM = _devices(
    "t",
    black="w",
    u=_lettered("t", forms="PA"),
    s=_lettered("t", _CABINET, "PA"),
    k=_lettered("ts", disc(1)),
    w=Symbol("PA", point=_MAST, caption=Caption("WT", 2.5, areas_only=True)),
)

_ACCOMPANYING = Symbol("PA", point=ring(1), colour=_colour_if_planned)
_CASING = replace(_ACCOMPANYING, forms="L", line=(Pipe(0.35),), variants=(_WIDE,))
_HATCH = replace(_ACCOMPANYING, forms="P", caption=Caption(wording.networks))
_HEIGHT = Caption(wording.network_heights, rank=Rank.HEIGHT, needed=True)

SYMBOLS: Table = {
    **{name: {"": _pipe(letter)} for name, letter in NETWORKS.items() if "Przewod" in name},
    "GES_UrzadzeniaSiecWodociagowa": _WATER,
    "GES_UrzadzeniaSiecKanalizacyjna": _SEWER,
    "GES_UrzadzeniaSiecElektroenergetyczna": _POWER,
    "GES_UrzadzeniaSiecGazowa": _GAS,
    "GES_UrzadzeniaSiecCieplownicza": _devices("c", u=_lettered("c", forms="PA"), w=Symbol("P")),
    "GES_UrzadzeniaSiecTelekomunikacyjna": _TELECOM,
    "GES_UrzadzeniaTechniczneSieciSpecjalnej": {"u": _lettered("s", forms="PA")},
    "GES_UrzadzenieNiezidentyfikowane": {"": _lettered("x", forms="PA")},
    "GES_UrzadzeniaTowarzyszczaceLiniowe": {
        "l": replace(_CASING, caption=Caption("KT")),
        "o": _CASING,
    },
    "GES_InneUrzadzeniaTowarzyszace": {
        "k": replace(_ACCOMPANYING, colour=_network_colour),
        "n": _ACCOMPANYING,
        "w": replace(
            _HATCH,
            variants=(
                Variant("kwadratowy", {"ksztaltUrzadzenia": "k"}, replace(_HATCH, point=box(1, 1))),
                Variant(
                    "prostokątny", {"ksztaltUrzadzenia": "p"}, replace(_HATCH, point=box(1.5, 1))
                ),
            ),
        ),
        "p": replace(_ACCOMPANYING, legs=Line(dashes=(1, 1))),
        "y": replace(_ACCOMPANYING, forms="P", point=ring(1) + _TRACTION),
        "b": replace(_ACCOMPANYING, forms="A", line=DASHED, caption=Caption("BP", 2)),
    },
    "GES_Rzedna": {"": Symbol("P", point=DOT, caption=_HEIGHT, colour=_network_colour)},
}
