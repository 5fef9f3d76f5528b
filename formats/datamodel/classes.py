"""The classes of the 2021 model, each with its attributes in the order of a file.

An attribute is written `name`, `name:type`, `name=code list` or `name>linked class`; without any
of these it is a string. After the name, `?` means optional, `*` any number, `+` one or more and
`#` three or more. A `!` before the name marks the attribute that gives the object's kind.
"""

import re

from formats.datamodel.codes import CODE_LISTS
from formats.datamodel.geometries import GEOMETRIES
from formats.datamodel.labels import LABELS, UNITS
from formats.datamodel.model import Attribute, FeatureClass

_LIFE = """idIIP:group startObiekt:dateTime startWersjaObiekt:dateTime koniecWersjaObiekt?:dateTime
    koniecObiekt?:dateTime"""
_BLOCK = """geometria:Surface !rodzajBloku=block oznaczenieBloku?
    numerNajwyzszejKondygnacji?:integer numerNajnizszejKondygnacji?:integer"""
_GUIDE = "poliliniaKierunkowa?:Curve"

_TOPOGRAPHIC = f"""{_LIFE} zrodlo=source dataPrzyjeciaDoZasobu?:date informacjaDodatkowa?
    numerOperatu?"""
_BDOT500 = {
    "OT_BudynekNiewykazanyWEGIB": (
        "Budynek niewykazany w EGiB",
        """geometria:MultiSurface rodzajKST=kst status=building_status
        liczbaKondygnacjiNadziemnych?:integer liczbaKondygnacjiPodziemnych?:integer""",
    ),
    "OT_BlokBudynku": ("Blok budynku", f"{_BLOCK} blokZBudynkiem>OT_BudynekNiewykazanyWEGIB"),
    "OT_ObiektTrwaleZwiazanyZBudynkami": (
        "Obiekt trwale związany z budynkiem",
        f"""geometria:Geometry !rodzajObiektu=attached {_GUIDE}
        budynekZObiektami>OT_BudynekNiewykazanyWEGIB""",
    ),
    "OT_Budowle": ("Budowla", f"geometria:Geometry !rodzajBudowli=structure {_GUIDE}"),
    "OT_Ogrodzenia": ("Ogrodzenie", "geometria:MultiCurve !rodzajOgrodzenia=fence"),
    "OT_Komunikacja": (
        "Obiekt komunikacyjny",
        f"""geometria:Geometry !rodzajObiektu=transport rodzajNawierzchni?=surface
        polozenie?=level {_GUIDE}""",
    ),
    "OT_SportIRekreacja": ("Obiekt sportu i rekreacji", "geometria:Geometry !RodzajObiektu=sport"),
    "OT_ZagospodarowanieTerenu": (
        "Zagospodarowanie terenu",
        "geometria:Geometry !rodzajObiektu=cover",
    ),
    "OT_Wody": (
        "Woda lub urządzenie wodne",
        """geometria:Geometry !rodzajObiektu=water poczatekGorySkarpy*:Point
        koniecGorySkarpy*:Point nazwaWlasna?""",
    ),
    "OT_Skarpa": (
        "Skarpa",
        "geometria:Surface !rodzajSkarpy=slope poczatekGorySkarpy?:Point koniecGorySkarpy?:Point",
    ),
    "OT_Rzedna": ("Rzędna", "geometria:Point !rodzajRzednej=height rzedna:double"),
}

_NETWORK = f"{_LIFE} zrodlo=network_source dataPrzyjeciaDoZasobu?:date numerOperatu?"
_UTILITY = """status=status eksploatacja?=use wladajacy? idBranzowy? informacjaDodatkowa?
    rzednaObiektu*>GES_Rzedna"""
_LINE = f"{_UTILITY} geometria:Curve funkcja?=function przebieg?=course"
_DEVICE = f"{_UTILITY} geometria:Geometry ksztaltUrzadzenia?=shape"
_BORE = "srednica?:integer"
_SECTION = f"{_BORE} wymiarPoziomy?:integer wymiarPionowy?:integer"
_GESUT = {
    "GES_PrzewodWodociagowy": ("Przewód wodociągowy", f"{_LINE} typPrzewodu?=water_type {_BORE}"),
    "GES_PrzewodKanalizacyjny": (
        "Przewód kanalizacyjny",
        f"{_LINE} typPrzewodu?=sewer_type rodzaj?=sewer_flow {_SECTION}",
    ),
    "GES_PrzewodElektroenergetyczny": (
        "Przewód elektroenergetyczny",
        f"{_LINE} typPrzewodu?=voltage",
    ),
    "GES_PrzewodGazowy": ("Przewód gazowy", f"{_LINE} typPrzewodu?=pressure {_BORE}"),
    "GES_PrzewodCieplowniczy": ("Przewód ciepłowniczy", f"{_LINE} typPrzewodu?=heat_type {_BORE}"),
    "GES_PrzewodTelekomunikacyjny": (
        "Przewód telekomunikacyjny",
        f"{_LINE} typPrzewodu?=telecom_type wiazka:boolean",
    ),
    "GES_PrzewodSpecjalny": ("Przewód specjalny", f"{_LINE} typPrzewodu?=special_type {_BORE}"),
    "GES_PrzewodNiezidentyfikowany": ("Przewód niezidentyfikowany", f"{_LINE} {_BORE}"),
    **{
        name: (f"Urządzenie sieci {network}", f"{_DEVICE} !rodzajUrzadzenia={codes}")
        for name, network, codes in (
            ("GES_UrzadzeniaSiecWodociagowa", "wodociągowej", "water_device"),
            ("GES_UrzadzeniaSiecKanalizacyjna", "kanalizacyjnej", "sewer_device"),
            ("GES_UrzadzeniaSiecElektroenergetyczna", "elektroenergetycznej", "power_device"),
            ("GES_UrzadzeniaSiecGazowa", "gazowej", "gas_device"),
            ("GES_UrzadzeniaSiecCieplownicza", "ciepłowniczej", "heat_device"),
            ("GES_UrzadzeniaSiecTelekomunikacyjna", "telekomunikacyjnej", "telecom_device"),
            ("GES_UrzadzeniaTechniczneSieciSpecjalnej", "specjalnej", "special_device"),
        )
    },
    "GES_UrzadzenieNiezidentyfikowane": ("Urządzenie niezidentyfikowane", _DEVICE),
    # The schema spells the name so.
    "GES_UrzadzeniaTowarzyszczaceLiniowe": (
        "Liniowe urządzenie towarzyszące",
        f"{_UTILITY} geometria:Geometry !rodzajUrzadzenia=casing rodzajSieci*=network {_SECTION}",
    ),
    "GES_InneUrzadzeniaTowarzyszace": (
        "Urządzenie towarzyszące",
        f"""{_UTILITY} geometria:Geometry !rodzajUrzadzenia=accompanying ksztaltUrzadzenia?=shape
        rodzajSieci*=network""",
    ),
    "GES_Rzedna": (
        "Rzędna sieci uzbrojenia",
        "geometria:Point rzednaGory?:double rzednaDolu?:double rzedna?:double",
    ),
}

#: What the classes of GESUT have in common. The model lets a file hold these as objects too.
_GENERAL = {
    "GES_OgolnyObiekt": "",
    "GES_ObiektGESUT": _UTILITY,
    "GES_Przewod": _LINE,
    "GES_UrzadzenieZwiazaneZPrzewodami": _DEVICE,
}

_IDENTIFIER = "lokalnyId:localId przestrzenNazw:namespace wersjaId?:dateTime"
_PRESENTATION = """kodObiektu? geometria*:Geometry katObrotu?:angle parametrPrzeskalowania?:double
    etykieta*:group obiektPrzedstawiany?:link"""
_LABEL = """geometria:Point justyfikacja?:justification katObrotu?:angle odnosnik?:Point
    parametrPrzeskalowania?:double"""

_CADASTRAL = f"""{_LIFE} dokument2*>EGB_Dokument operatTechniczny2*>EGB_OperatTechniczny
    podstawaUtworzeniaWersjiObiektu?>EGB_Zmiana podstawaUsunieciaObiektu?>EGB_Zmiana"""
_EGIB = {
    "EGB_JednostkaEwidencyjna": (
        "Jednostka ewidencyjna",
        """geometria?:MultiSurface idJednostkiEwid nazwaWlasna
        punktGranicyJednEwid#>EGB_PunktGraniczny""",
    ),
    "EGB_ObrebEwidencyjny": (
        "Obręb ewidencyjny",
        """geometria?:MultiSurface idObrebu nazwaWlasna punktGranicyObrebu#>EGB_PunktGraniczny
        lokalizacjaObrebu>EGB_JednostkaEwidencyjna""",
    ),
    "EGB_DzialkaEwidencyjna": (
        "Działka ewidencyjna",
        """idDzialki geometria:Surface dokumentWlasnosci* numerKW* poleEwidencyjne:Area
        dokladnoscReprezentacjiPola=area_precision klasouzytek+:group dodatkoweInformacje?
        JRG2>EGB_JednostkaRejestrowaGruntow adresDzialki*>EGB_AdresNieruchomosci
        punktGranicyDzialki#>EGB_PunktGraniczny lokalizacjaDzialki>EGB_ObrebEwidencyjny""",
    ),
    "EGB_KonturUzytkuGruntowego": (
        "Kontur użytku gruntowego",
        "geometria:Surface idUzytku OFU=land_use lokalizacjaUzytku>EGB_ObrebEwidencyjny",
    ),
    "EGB_KonturKlasyfikacyjny": (
        "Kontur klasyfikacyjny",
        """geometria:Surface idKonturu OZU=classed_use OZK?=soil_class
        lokalizacjaKonturu>EGB_ObrebEwidencyjny""",
    ),
    "EGB_Budynek": (
        "Budynek",
        """idBudynku geometria?:MultiSurface rodzajWgKST=kst liczbaKondygnacjiNadziemnych:integer
        liczbaKondygnacjiPodziemnych:integer powZabudowy:Area
        lacznaPowUzytkowaLokaliWyodrebnionych?:Area lacznaPowUzytkowaLokaliNiewyodrebnionych?:Area
        lacznaPowUzytkowaPomieszczenPrzynaleznych?:Area dokumentWlasnosci* numerKW*
        dodatkoweInformacje? dzialkaZabudowana+>EGB_DzialkaEwidencyjna
        adresBudynku*>EGB_AdresNieruchomosci JRBdlaBudynku?>EGB_JednostkaRejestrowaBudynkow""",
    ),
    "EGB_BlokBudynku": ("Blok budynku", f"{_BLOCK} budynekZBlokiemBud>EGB_Budynek"),
    "EGB_ObiektTrwaleZwiazanyZBudynkiem": (
        "Obiekt trwale związany z budynkiem",
        f"""geometria:Geometry {_GUIDE} !rodzajObiektuZwiazanegoZBudynkiem=attached
        budynekZElementamiZwiazanymi>EGB_Budynek""",
    ),
    "EGB_AdresNieruchomosci": (
        "Adres nieruchomości",
        """nazwaMiejscowosci idMiejscowosci? nazwaUlicy? idNazwyUlicy? numerPorzadkowy? numerLokalu?
        geometria?:Point""",
    ),
    "EGB_PunktGraniczny": (
        "Punkt graniczny",
        """geometria:Point idPunktu sposobPozyskania?=established spelnienieWarunkowDokl=accurate
        rodzajStabilizacji=marking oznWMaterialeZrodlowym? numerOperatuTechnicznego?
        dodatkoweInformacje?""",
    ),
}

_WRITTEN = re.compile(r"!?(\w+)([?*+#]?)(?::(\w+)|=(\w+)|>(\w+))?")
_MULTIPLICITIES = {"": "1", "?": "0..1", "*": "0..*", "+": "1..*", "#": "3..*"}


def _attribute(written: str) -> Attribute:
    ((name, count, type_name, codes, target),) = _WRITTEN.findall(written)
    return Attribute(
        name=name,
        label=LABELS[name],
        multiplicity=_MULTIPLICITIES[count],
        type=type_name or ("code" if codes else "link" if target else "string"),
        codes=CODE_LISTS[codes] if codes else {},
        target=target,
        unit=UNITS.get(name, ""),
    )


def _feature_class(name: str, base: str, label: str, attributes: str) -> FeatureClass:
    written = attributes.split()
    return FeatureClass(
        name=name,
        base=base,
        label=label,
        attributes=tuple(_attribute(each) for each in written),
        kind_attribute=next((_attribute(each).name for each in written if each[0] == "!"), ""),
        geometries={
            kind: allowed
            for owner, kinds, allowed in GEOMETRIES
            if owner == name
            for kind in kinds.split()
        },
    )


CLASSES: dict[str, FeatureClass] = {
    name: _feature_class(name, base, label, f"{inherited} {own}")
    for base, inherited, table in (
        ("BDOT500", _TOPOGRAPHIC, _BDOT500),
        ("GESUT", _NETWORK, _GESUT),
        ("EGiB", _CADASTRAL, _EGIB),
    )
    for name, (label, own) in table.items()
}


def _attributes(written: str) -> tuple[Attribute, ...]:
    return tuple(_attribute(each) for each in written.split())


GENERAL_CLASSES = {name: _attributes(f"{_NETWORK} {own}") for name, own in _GENERAL.items()}
#: The attributes of an `idIIP`, of a `PrezentacjaGraficzna`, and of each `etykieta` in that.
IDENTIFIER, PRESENTATION, LABEL = map(_attributes, (_IDENTIFIER, _PRESENTATION, _LABEL))
