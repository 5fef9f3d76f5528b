"""The symbols of BDOT500."""

from dataclasses import replace
from math import inf

from maps.drawing.colours import GREEN, WATER
from maps.drawing.symbols import egib, wording
from maps.drawing.symbols.signs import (
    DOT,
    NOTHING,
    Sign,
    arc,
    box,
    circle,
    curve,
    disc,
    line,
    ring,
    star,
)
from maps.drawing.symbols.vocabulary import (
    BOLD,
    DASHED,
    MEDIUM,
    PLAIN,
    Band,
    Caption,
    Centre,
    Corners,
    Ends,
    Fill,
    Inset,
    Line,
    Marks,
    Middle,
    Pattern,
    Rank,
    Slope,
    Steps,
    Symbol,
    Table,
    Wall,
)

_CROSS = line(0, 3j) + line(-1 + 2j, 1 + 2j)
_JETS = (curve(3j, 0.3 + 4j, 1 + 4j) + curve(1 + 4j, 1.5 + 4j, 1.7 + 3.6j)).with_mirror()
_MONUMENT = (
    line(0, 1.5).with_mirror() + line(0.75, 0.75 + 2.25j).with_mirror() + arc(2.25j, 0.75, 0, 180)
)
_WALL_STROKES = line(-1 - 0.5j, 0.5j) + line(-0.5j, 1 + 0.5j)
_LEAF = curve(0, -1.9j, 1.5 - 2.6j)
_CONIFER = line(-1 - 1j, 1j, 1 - 1j)
_BUSH = arc(0, 1, -45, 225)
_GRASS = line(0.5 - 0.75j, 0.5 + 0.75j).with_mirror()


def _rings(*centres: complex) -> Sign:
    return sum((circle(3, at) for at in centres), Sign()).centred()


_PITCH = _rings(-3.3, 0, 3.3, -1.65 - 1.5j, 1.65 - 1.5j)
_PLAYGROUND = _rings(-1.65, 1.65, -1.5j)


def _cover(across: float, up: float, *signs: Sign) -> Symbol:
    return Symbol("A", DASHED, (*DASHED, Pattern(signs, across, up)), signs[0])


_STRUCTURES = {
    "k": Symbol("A", BOLD, (*BOLD, Inset(2))),
    "o": Symbol("A", area=(Fill(), Line())),
    "c": Symbol("A", MEDIUM, caption=Caption("cis")),
    "z": Symbol("A", MEDIUM, caption=Caption("poż")),
    "s": Symbol("A", MEDIUM, caption=Caption("sk")),
    "w": Symbol("A", MEDIUM, caption=Caption("wid")),
    "b": Symbol("A", caption=Caption("zb")),
    "m": Symbol("A", MEDIUM, caption=Caption("sm")),
    "a": Symbol("A", DASHED, (*DASHED, Corners(1))),
    "r": Symbol("A", (Line(0.5, (4, 2)),), caption=Caption("zab")),
    "f": Symbol("P", area=(Line(), Centre(_CROSS.centred())), point=_CROSS + line(0, 1)),
    "t": Symbol("PA", MEDIUM, (*MEDIUM, Centre(_JETS.centred())), ring(2) + line(1j, 3j) + _JETS),
    "p": Symbol("PA", MEDIUM, (*MEDIUM, Centre(_MONUMENT.centred())), _MONUMENT),
    "n": Symbol("LA", (Band(closed=True), Marks(_WALL_STROKES, 11)), (Line(), Wall())),
    "d": Symbol("PA", point=ring(1)),
    "i": Symbol("PLA", caption=Caption("ib")),
}

_FENCES = {
    "o": Symbol("L", (*BOLD, Marks(disc(0.7), 15, 0, at_end=True)), PLAIN, parts=PLAIN),
    "b": Symbol("L", (Line(), Middle(_LEAF.with_mirror()))),
    "f": Symbol("L", (Line(), Middle(curve(0, -1.8j, 1.4 - 2.5j)))),
}

_ROADWAY = (Line(dashes=(3, 1)),)
_CULVERT = Line(0.35, (1, 1))
_TRANSPORT = {
    "j": Symbol("A", _ROADWAY, caption=Caption(wording.surface("j."))),
    "u": Symbol("A", _ROADWAY, caption=Caption(wording.surface(""))),
    "c": Symbol("A", DASHED, caption=Caption(wording.surface("ch."))),
    "g": Symbol("A", DASHED, caption=Caption("r")),
    "k": Symbol("L", MEDIUM),
    "r": Symbol("LA", (Band(),), PLAIN, caption=Caption("w.")),
    "s": Symbol("A", area=(Line(), Steps())),
    "m": Symbol("A", BOLD),
    "w": Symbol("A", BOLD),
    "e": Symbol("A", BOLD),
    "t": Symbol("L", BOLD),
    "z": Symbol("LA", (_CULVERT, Ends(line(1 + 1j, 0, 1 - 1j))), (_CULVERT,)),
    "b": Symbol("L", (Line(), Marks(ring(0.7), 7, 0, at_end=True))),
    "y": Symbol("L", (Band(closed=True), Marks(line(-1.5 - 0.5j, 0.5j, 1.5 - 0.5j), 20)), PLAIN),
    "l": Symbol("L", (Line(), Marks(box(1.2, 1.2), 21.2, 0, at_end=True))),
    "n": Symbol("A", caption=Caption("per.")),
    "a": Symbol("A", caption=Caption("rmp")),
    "i": Symbol("PLA", caption=Caption("ok")),
}

_SPORT = {
    "b": Symbol("A", caption=Caption("bas.")),
    "p": Symbol("A", DASHED, (*DASHED, Centre(_PITCH)), _PITCH),
    "z": Symbol("A", DASHED, (*DASHED, Centre(_PLAYGROUND)), _PLAYGROUND),
    "w": Symbol("L", (Line(), Marks(line(0, 0.57 + 0.57j), 10))),
    "i": Symbol("A", DASHED),
}

_LAND_COVER = {
    "z": _cover(16, 8, _CONIFER, circle(2)),
    "k": _cover(12, 6, circle(2), _BUSH),
    "c": _cover(10, 6, _CROSS.centred()),
    "t": _cover(10, 5, _GRASS),
    "l": Symbol("P", point=DOT + arc(0.8j, 0.7, 15, 165).around(5), colour=GREEN),
    "g": Symbol("P", point=DOT + star(3.3, 1.5), colour=GREEN),
    "i": Symbol("PLA", DASHED, caption=Caption("it")),
}

_BANK = Symbol("A", DASHED, (*DASHED, Slope()))
_WATERS = {
    "p": Symbol("A", caption=Caption(wording.water_name(""), 2.5, until=inf), colour=WATER),
    "s": Symbol("A", caption=Caption(wording.water_name("w."), 2.5, until=inf), colour=WATER),
    "w": _BANK,
    "g": _BANK,
    "m": Symbol("LA", (Line(dashes=(1, 1)),), caption=Caption("w.")),
    "j": Symbol("A", BOLD, caption=Caption("jaz")),
    "l": Symbol("A", BOLD, caption=Caption("śl")),
    "z": Symbol("A", BOLD),
    "t": Symbol("A"),
    "o": Symbol("A", caption=Caption("molo")),
    "i": Symbol("PLA"),
}


def _height(decimals: int) -> Symbol:
    caption = Caption(wording.height(decimals), rank=Rank.HEIGHT, needed=True)
    return Symbol("P", point=DOT, caption=caption)


SYMBOLS: Table = {
    "OT_BudynekNiewykazanyWEGIB": {
        "": replace(egib.BUILDING, variants=(egib.UNFINISHED, *egib.BUILDING.variants))
    },
    "OT_BlokBudynku": egib.BLOCKS,
    "OT_ObiektTrwaleZwiazanyZBudynkami": egib.ATTACHED,
    "OT_Budowle": _STRUCTURES,
    "OT_Ogrodzenia": _FENCES,
    "OT_Komunikacja": _TRANSPORT,
    "OT_SportIRekreacja": _SPORT,
    "OT_ZagospodarowanieTerenu": _LAND_COVER,
    "OT_Wody": _WATERS,
    "OT_Skarpa": {"u": Symbol("A", area=(Line(), Slope())), "k": _BANK},
    "OT_Rzedna": {"n": _height(1), "s": _height(2)},
    # Of the 2015 model alone: a street's axis or area only carries its name.
    "BDZ_Ulica": {
        "": Symbol("L", (), point=NOTHING, caption=Caption(wording.joined("nazwaWlasna"), 2.5))
    },
}
