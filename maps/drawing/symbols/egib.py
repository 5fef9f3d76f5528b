"""The symbols of EGiB. BDOT500 draws its buildings with the same ones."""

from dataclasses import replace
from math import inf

from maps.drawing.colours import GREEN, LIGHT_GREEN
from maps.drawing.symbols import wording
from maps.drawing.symbols.signs import DOT, NOTHING, Paint, circle, disc, ring
from maps.drawing.symbols.vocabulary import (
    DASHED,
    Caption,
    Inset,
    Line,
    Marks,
    Pattern,
    Rank,
    Steps,
    Symbol,
    Table,
    Variant,
)

_BORDER = Line(0.35, (3, 2), underlaid=True)
_POINT_NUMBER = Caption(wording.last_part("idPunktu"), rank=Rank.POINT_NUMBER, until=750)

_HOUSE = Symbol(
    "A", (Line(0.5),), caption=Caption(wording.building, 2, Rank.BUILDING, 3000, needed=True)
)
BUILDING = replace(
    _HOUSE,
    variants=(
        Variant(
            "podziemny",
            {"liczbaKondygnacjiNadziemnych": "0", "liczbaKondygnacjiPodziemnych": "1"},
            replace(_HOUSE, line=(Line(0.5, (2, 1)),)),
            wording.is_underground,
        ),
    ),
)
UNFINISHED = Variant(
    "w budowie", {"status": "b"}, replace(_HOUSE, area=(Line(0.5), Inset(1, *DASHED)))
)

BLOCKS = {
    "n": Symbol("A", caption=Caption(wording.highest_storey, 2)),
    "y": Symbol("A", caption=Caption(wording.any_storey, 2)),
    "p": Symbol("A", DASHED, caption=Caption(wording.lowest_storey, 2)),
    "l": Symbol("A", DASHED, caption=Caption(wording.storeys_between, 2)),
    "a": Symbol("A", (Line(0.5, (4, 1)),), caption=Caption(wording.storeys_between, 2)),
    "z": Symbol("A", DASHED),
}

ATTACHED = {
    "t": Symbol("A", area=(Line(), Inset(1))),
    "w": Symbol("A", area=(Line(), Inset(1, Line(dashes=(1, 1))))),
    "i": Symbol("A", area=(Line(), Inset(1, Marks(DOT, 1)))),
    "s": Symbol("A", area=(Line(), Steps())),
    "r": Symbol("A", caption=Caption("rmp")),
    "d": Symbol("A", caption=Caption("n")),
    "o": Symbol("PA", point=ring(1)),
    "j": Symbol("A", area=(Line(), Pattern((DOT,), 2, 2))),
}


def _district(row: int, identifier: str) -> Caption:
    text = wording.joined(identifier, "nazwaWlasna", by=" ")
    return Caption(text, 3.5, Rank.DISTRICT, inf, row=row)


def _contour(row: int, *names: str) -> Caption:
    return Caption(wording.joined(*names), 2, Rank.CONTOUR, 7500, outdoors=True, row=row)


SYMBOLS: Table = {
    "EGB_JednostkaEwidencyjna": {
        "": Symbol("A", (_BORDER, Marks(disc(0.35), 5, 4)), caption=_district(1, "idJednostkiEwid"))
    },
    "EGB_ObrebEwidencyjny": {"": Symbol("A", (_BORDER,), caption=_district(0, "idObrebu"))},
    "EGB_DzialkaEwidencyjna": {
        "": Symbol(
            "A",
            caption=Caption(
                wording.last_part("idDzialki"), 2, Rank.PARCEL, inf, needed=True, outdoors=True
            ),
        )
    },
    "EGB_PunktGraniczny": {
        "": Symbol(
            "P",
            point=circle(1, paint=Paint.BLANK) + DOT,
            caption=_POINT_NUMBER,
            variants=(
                Variant(
                    "stabilizowany",
                    {"rodzajStabilizacji": "3"},
                    Symbol("P", point=ring(1), caption=_POINT_NUMBER),
                    lambda values: values.get("rodzajStabilizacji") in ("3", "4", "5", "6"),
                ),
            ),
        )
    },
    "EGB_KonturUzytkuGruntowego": {
        "": Symbol(
            "A", (Line(dashes=(1, 1), underlaid=True),), caption=_contour(1, "OFU"), colour=GREEN
        )
    },
    "EGB_KonturKlasyfikacyjny": {
        "": Symbol(
            "A",
            (Line(dashes=(3, 1), underlaid=True),),
            caption=_contour(2, "OZU", "OZK"),
            colour=LIGHT_GREEN,
        )
    },
    "EGB_AdresNieruchomosci": {
        "": Symbol(
            "P", point=NOTHING, caption=Caption(wording.joined("numerPorzadkowy"), 2, Rank.ADDRESS)
        )
    },
    "EGB_Budynek": {"": BUILDING},
    "EGB_BlokBudynku": BLOCKS,
    "EGB_ObiektTrwaleZwiazanyZBudynkiem": ATTACHED,
}
