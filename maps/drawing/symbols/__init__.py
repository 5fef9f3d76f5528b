"""The tables of symbols, which follow the conventions of the mapa zasadnicza of 2021."""

from maps.drawing.colours import UNKNOWN
from maps.drawing.layers import NETWORKS
from maps.drawing.symbols import bdot500, egib, gesut
from maps.drawing.symbols.signs import circle, disc
from maps.drawing.symbols.vocabulary import Caption, Line, Symbol, Table, Values

SYMBOLS: Table = {**egib.SYMBOLS, **bdot500.SYMBOLS, **gesut.SYMBOLS}

#: Of a class or a kind that the tables lack.
UNKNOWN_SYMBOL = Symbol(
    "PLA", (Line(0.5),), point=circle(2.4) + disc(1.4), caption=Caption("?", 2), colour=UNKNOWN
)

#: The classes from the top down. All signs on points lie above all lines.
_TOP_FIRST = [
    "EGB_PunktGraniczny",
    "EGB_AdresNieruchomosci",
    "EGB_JednostkaEwidencyjna",
    "EGB_ObrebEwidencyjny",
    "EGB_DzialkaEwidencyjna",
    "EGB_Budynek",
    "OT_BudynekNiewykazanyWEGIB",
    "EGB_BlokBudynku",
    "OT_BlokBudynku",
    "EGB_ObiektTrwaleZwiazanyZBudynkiem",
    "OT_ObiektTrwaleZwiazanyZBudynkami",
    "OT_Budowle",
    "OT_Ogrodzenia",
    "OT_Komunikacja",
    *NETWORKS,
    "GES_UrzadzeniaTowarzyszczaceLiniowe",
    "GES_InneUrzadzeniaTowarzyszace",
    "OT_SportIRekreacja",
    "OT_ZagospodarowanieTerenu",
    "EGB_KonturUzytkuGruntowego",
    "EGB_KonturKlasyfikacyjny",
    "OT_Wody",
    "GES_Rzedna",
    "OT_Rzedna",
    "OT_Skarpa",
    "BDZ_Ulica",
]
_FOUND = {
    key: (depth, SYMBOLS[key[0]][key[1]])
    for depth, key in enumerate(((name, kind) for name in _TOP_FIRST for kind in SYMBOLS[name]), 1)
}


def look_up(type_name: str, kind: str) -> tuple[int, Symbol]:
    """How far from the top a kind is drawn, and its symbol. The unknown lies over all others."""
    return _FOUND.get((type_name, kind)) or _FOUND.get((type_name, "")) or (0, UNKNOWN_SYMBOL)


def variant_of(symbol: Symbol, values: Values) -> Symbol:
    for variant in symbol.variants:
        if variant.symbol and variant.fits(values):
            return variant.symbol
    return symbol
