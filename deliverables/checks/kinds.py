"""What each kind of object needs, by the codes of GUGiK's schemas.

The tables name only kinds whose nature leaves no doubt. Any other kind may have any geometry.
"""

POINT, LINE, AREA = 0, 1, 2

#: Type, kinds, the geometries allowed.
_GEOMETRIES = (
    ("OT_Budowle", "k c z s w b a m r", (AREA,)),
    ("OT_Budowle", "n", (LINE, AREA)),
    ("OT_Budowle", "o f t p d", (POINT, AREA)),
    ("OT_Komunikacja", "j c g u s m w e n a", (AREA,)),
    ("OT_Komunikacja", "k b y t l", (LINE,)),
    ("OT_Komunikacja", "r z", (LINE, AREA)),
    ("OT_SportIRekreacja", "b p z", (AREA,)),
    ("OT_SportIRekreacja", "w", (LINE,)),
    ("OT_ZagospodarowanieTerenu", "z k c t", (AREA,)),
    ("OT_ZagospodarowanieTerenu", "l g", (POINT,)),
    ("OT_Wody", "p s w g", (AREA,)),
    ("OT_Wody", "m j l z t o", (LINE, AREA)),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "t w i s r j d", (AREA,)),
    ("EGB_ObiektTrwaleZwiazanyZBudynkiem", "t w i s r j d", (AREA,)),
    ("GES_UrzadzeniaTowarzyszczaceLiniowe", "l o", (LINE, AREA)),
    ("GES_InneUrzadzeniaTowarzyszace", "k w", (POINT, AREA)),
    ("GES_InneUrzadzeniaTowarzyszace", "b", (AREA,)),
    ("GES_UrzadzeniaSiecWodociagowa", "w h d", (POINT,)),
    ("GES_UrzadzeniaSiecWodociagowa", "r s g", (POINT, AREA)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "w", (POINT,)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "s k m d n", (POINT, AREA)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "l", (LINE, AREA)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "o", (POINT,)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "s t m a l", (POINT, AREA)),
    ("GES_UrzadzeniaSiecGazowa", "w", (POINT,)),
    ("GES_UrzadzeniaSiecGazowa", "s n v", (POINT, AREA)),
    ("GES_UrzadzeniaSiecCieplownicza", "w", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "k", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "s w", (POINT, AREA)),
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
    for type_name, kinds, allowed in _GEOMETRIES
    for kind in kinds.split()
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
