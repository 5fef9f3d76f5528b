"""What each kind of object needs, by the codes of GUGiK's schemas.

The 2015 model's table names only kinds whose nature leaves no doubt. A kind that is in no table
may have any geometry.
"""

import shapely

from formats import datamodel
from formats.gml.geometry import DIMENSIONS

POINT, LINE, AREA = 0, 1, 2

#: Type, kinds, the geometries allowed. The 2021 model's are in `formats.datamodel`.
_GEOMETRIES_2015 = (
    ("BDZ_ObiektPrzyrodniczy", "drzewoIglaste drzewoLisciaste", (POINT,)),
    ("BDZ_ObiektZwiazanyZKomunikacja", "barieraDrogowaOchronna brama furtka", (LINE,)),
    ("BDZ_ObiektZwiazanyZKomunikacja", "ekranAkustyczny ogrodzenieTrwale", (LINE, AREA)),
    ("BDZ_ObiektZwiazanyZKomunikacja", "schodyWCiaguKomunikacyjnym", (AREA,)),
    ("BDZ_InnaBudowla", "murekOporowy przepust", (LINE, AREA)),
    ("BDZ_InnaBudowla", "estrada peron rampa trybuna", (AREA,)),
    ("BDZ_UmocnienieDrogoweKolejoweLubWodne", "ostroga scianaOporowa", (LINE, AREA)),
    ("GES_UrzadzenieTechniczneZwiazaneZSiecia", "hydrant zasuwaLubZawor zdrojUliczny", (POINT,)),
    ("GES_SlupIMaszt", "latarnia", (POINT,)),
)
GEOMETRIES = {
    (type_name, kind): allowed
    for type_name, kinds, allowed in _GEOMETRIES_2015
    for kind in kinds.split()
} | {
    (name, kind): allowed
    for name, feature_class in datamodel.CLASSES.items()
    for kind, allowed in feature_class.geometries.items()
}

_DIRECTION = ("poliliniaKierunkowa",)
_SLOPE_TOP = ("poczatekGorySkarpy", "koniecGorySkarpy")
#: (type, kind): the attributes without which its symbol cannot be drawn, and the geometry with
#: which they are needed, or None for any. GUGiK's validator does not ask for these.
REQUIRED: dict[tuple[str, str], tuple[tuple[str, ...], int | None]] = {
    ("OT_Komunikacja", "s"): (_DIRECTION, AREA),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "s"): (_DIRECTION, AREA),
    ("BDZ_ObiektZwiazanyZKomunikacja", "schodyWCiaguKomunikacyjnym"): (_DIRECTION, AREA),
    ("OT_Skarpa", "u"): (_SLOPE_TOP, None),
    ("OT_Skarpa", "k"): (_SLOPE_TOP, None),
}
#: The same by the id of the validator's test, which names the classes and kinds.
REQUIRED_BY_GUGIK: dict[str, tuple[tuple[str, ...], int | None]] = {
    "bdot500_b1_k1": (("rodzajNawierzchni",), None),
    "bdot500_b1_k2": (("polozenie",), None),
    "gesut_g1_k4": (("ksztaltUrzadzenia",), None),
    "gesut_g2_k1": (("ksztaltUrzadzenia",), POINT),
    "egib_e1_k20": (_DIRECTION, None),
    # Kind "u" says only "a technical device".
    **{f"gesut_g1_k{n}": (("informacjaDodatkowa",), None) for n in (11, 16, 20, 24, 26, 29, 30)},
}
#: The tests that allow one area, but not several.
ONE_AREA = frozenset({"bdot500_b1_k5", "bdot500_b1_k13", "bdot500_b1_k19"})

#: The codes from 1 to 47 that no institution has.
NOT_INSTITUTIONS = ("1", "2", "32", "33", "34", "35")
#: The codes of EGB_StatusPodmiotuEwid (2021) that each type of owner may have.
STATUSES = {
    "EGB_OsobaFizyczna": ("1",),
    "EGB_Instytucja": tuple(
        code for code in map(str, range(1, 48)) if code not in NOT_INSTITUTIONS
    ),
    "EGB_Malzenstwo": ("34", "35"),
    "EGB_PodmiotGrupowy": ("32", "33"),
    "EGB_WspolnotaGruntowa": ("41",),
}

_DIMENSIONS = {kind: frozenset({dimension}) for kind, dimension in DIMENSIONS.items()}


def dimensions_of(geometry: shapely.Geometry | None) -> frozenset[int]:
    """One, unless the geometry is a mixed collection or is absent."""
    return _DIMENSIONS.get(type(geometry)) or frozenset(
        shapely.get_dimensions(shapely.get_parts(geometry)).tolist()
    )
