"""What each kind of object needs, by the codes of GUGiK's schemas.

The tables name only kinds whose nature leaves no doubt. Any other kind may have any geometry.
"""

from formats import datamodel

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
_DEVICES = (
    *("Wodociagowa", "Kanalizacyjna", "Elektroenergetyczna"),
    *("Gazowa", "Cieplownicza", "Telekomunikacyjna"),
)
#: (type, kind): the attributes, and the geometry with which they are needed, or None for any.
REQUIRED: dict[tuple[str, str], tuple[tuple[str, ...], int | None]] = {
    # Without these the map symbol cannot be drawn.
    ("OT_Komunikacja", "s"): (_DIRECTION, AREA),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "s"): (_DIRECTION, AREA),
    ("EGB_ObiektTrwaleZwiazanyZBudynkiem", "s"): (_DIRECTION, AREA),
    ("BDZ_ObiektZwiazanyZKomunikacja", "schodyWCiaguKomunikacyjnym"): (_DIRECTION, AREA),
    ("OT_Skarpa", "u"): (_SLOPE_TOP, None),
    ("OT_Skarpa", "k"): (_SLOPE_TOP, None),
    ("GES_UrzadzeniaSiecKanalizacyjna", "s"): (("ksztaltUrzadzenia",), POINT),
    ("GES_InneUrzadzeniaTowarzyszace", "w"): (("ksztaltUrzadzenia",), POINT),
    # Kind "u" says only "a technical device".
    ("GES_UrzadzeniaTechniczneSieciSpecjalnej", "u"): (("informacjaDodatkowa",), None),
    **{(f"GES_UrzadzeniaSiec{net}", "u"): (("informacjaDodatkowa",), None) for net in _DEVICES},
}

#: The codes of EGB_StatusPodmiotuEwid (2021) that belong to one type. The rest are institutions'.
STATUSES = {
    "EGB_OsobaFizyczna": ("1", "40"),
    "EGB_Malzenstwo": ("34", "35"),
    "EGB_PodmiotGrupowy": ("32", "33"),
    "EGB_WspolnotaGruntowa": ("41",),
}
NOT_INSTITUTIONS = ("1", "34", "35")
