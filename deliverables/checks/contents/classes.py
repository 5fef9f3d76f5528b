"""What is counted for each class of object, and the Polish names under which it is shown.

Every key of the figures comes from these tables, never from a file: a file's own words may be
anything, including a person's name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from formats import datamodel
from formats.datamodel.codes import CODE_LISTS
from formats.datamodel.labels import LABELS
from formats.datamodel.model import pairs
from formats.datamodel.model2015 import LABELS_2015, in_words

#: Keys for what the model does not know, for a value left out, and for a shared device.
UNKNOWN, NOT_GIVEN, SEVERAL = "unknown", "not_given", "several"
OPERAT, OPERATOR, IN_USE = "numerOperatu", "wladajacy", "eksploatacja"

NETWORKS = {**CODE_LISTS["network"], "b": "benzynowa", "n": "naftowa", "i": "inna"}
#: A network by a part of its classes' names, which is also a part of its code in the 2015 model.
_NETWORK_STEMS = pairs("""wodociagow w; kanalizacyjn k; elektroenergetyczn e; gazow g;
    cieplownicz c; telekomunikacyjn t; specjaln s; niezidentyfikowan x; benzynow b; naftow n""")
NETWORK_CODES = {
    **{code: code for code in CODE_LISTS["network"]},
    **{f"{stem}y": code for stem, code in _NETWORK_STEMS.items()},
    "inny": "i",
}

_SOURCES_2015 = """pomiarNaOsnowe pomiarWykrywaczemPrzewodow digitalizacjaIWektoryzacja
    fotogrametria pomiarWOparciuOElementyMapy daneBranzowe inne nieokreslone niepoprawne
    dokumentacjaZNarady pozwolenieNaBudowe zgloszenieBudowy dokumentacjaZWytyczenia"""
SOURCES = {
    **CODE_LISTS["network_source"],
    **{code: in_words(code) for code in _SOURCES_2015.split()},
}

#: The classes of the 2015 model, each with the attributes of its own that may be left empty.
_BDOT500_2015 = pairs("""
    BudowlaHydrotechniczna; BudowlaInzynierska rodzajMatKonstr; BudowlaSportowa;
    WysokaBudowlaTechniczna; ZbiornikTechniczny; UmocnienieDrogoweKolejoweLubWodne rodzajMatUmocn;
    BudowlaZiemna rodzajMatBudZiemn; UrzadzenieTransportowe; InnaBudowla; Tor; Przeprawa; Kraweznik;
    ObiektZwiazanyZKomunikacja; Jezdnia materialNaw; Plac materialNaw; Ulica; Row; Cmentarz; Szuwary;
    CiagRuchuPieszegoIRowerowego materialNaw; TerenLesnyZadrzewionyLubZakrzewiony; Mokradlo;
    TerenUprawTrwalychITrawnik; WodaPowierzchniowa; ObiektPrzyrodniczy; PunktOOkreslonejWysokosci;
    ObiektOZnaczeniuOrientacyjnymWTerenie
""")
_GESUT_2015 = pairs("""
    PunktOOkreslonejWysokosci; KorytarzPrzesylowy; ObudowaPrzewodu srednica; BudowlaPodziemna;
    UrzadzenieTechniczneZwiazaneZSiecia; SlupIMaszt; PrzewodBenzynowy srednica;
    PrzewodCieplowniczy srednica typCiep; PrzewodElektroenergetyczny typElektr;
    PrzewodGazowy srednica typGaz; PrzewodKanalizacyjny srednica typKanal; PrzewodNaftowy srednica;
    PrzewodTelekomunikacyjny; PrzewodWodociagowy srednica typWodoc; PrzewodInny srednica;
    PrzewodNiezidentyfikowany srednica
""")
#: The classes of EGiB, in either model, that `formats.datamodel` does not name.
_REGISTER = pairs("""
    EGB_LokalSamodzielny Lokal samodzielny; EGB_Klasouzytek Klasoużytek; EGB_Adres Adres;
    EGB_PomieszczeniePrzynalezneDoLokalu Pomieszczenie przynależne do lokalu;
    EGB_JednostkaRejestrowaGruntow Jednostka rejestrowa gruntów;
    EGB_JednostkaRejestrowaBudynkow Jednostka rejestrowa budynków;
    EGB_JednostkaRejestrowaLokali Jednostka rejestrowa lokali; EGB_OsobaFizyczna Osoba fizyczna;
    EGB_Malzenstwo Małżeństwo; EGB_Instytucja Instytucja; EGB_PodmiotGrupowy Podmiot grupowy;
    EGB_WspolnotaGruntowa Wspólnota gruntowa; EGB_AdresPodmiotu Adres podmiotu;
    EGB_AdresZameldowania Adres zameldowania; EGB_AdresStalegoPobytu Adres stałego pobytu;
    EGB_ZarzadSpolkiWspolnotyGruntowej Zarząd spółki wspólnoty gruntowej;
    EGB_UdzialWeWlasnosci Udział we własności; EGB_UdzialWlasnosci Udział własności;
    EGB_UdzialWeWladaniu Udział we władaniu; EGB_Dzierzawa Dzierżawa;
    EGB_UdzialWeWladaniuNieruchomosciaSPLubJST Udział we władaniu nieruchomością SP lub JST;
    EGB_UdzialGospodarowaniaNieruchomosciaSPLubJST Udział gospodarowania nieruchomością SP lub JST;
    EGB_UdzialDzierzawy Udział dzierżawy; EGB_ArkuszEwidencyjny Arkusz ewidencyjny;
    EGB_Zmiana Zmiana; EGB_Dokument Dokument; EGB_OperatTechniczny Operat techniczny
""")

#: Attributes that count as another: the same fact in the 2015 model, or in another form.
_COUNTS_AS = pairs(f"""
    idMaterialu {OPERAT}; operatTechniczny2 {OPERAT}; numerOperatuTechnicznego {OPERAT};
    informacja informacjaDodatkowa; dodatkoweInformacje informacjaDodatkowa; wymiarPoziomy srednica;
    materialNaw rodzajNawierzchni; typCiep typPrzewodu; typElektr typPrzewodu; typGaz typPrzewodu;
    typKanal typPrzewodu; typWodoc typPrzewodu; rzednaGory rzedna; rzednaDolu rzedna;
    rodzajMatUmocn rodzajMatKonstr; rodzajMatBudZiemn rodzajMatKonstr
""")
#: Optional, but a share would say nothing: most objects rightly have none.
_NOT_COUNTED = ("koniec", "wymiarPionowy", "oznaczenieBloku", "numerLokalu", "lacznaPow")
_COUNTED_LINKS = ("operatTechniczny2", "rzednaObiektu")
_SIMPLE = ("string", "integer", "double", "boolean", "date", "code")
#: (class, attribute): the only kinds that can have it.
_ONLY_FOR_KINDS = {
    ("OT_Komunikacja", "rodzajNawierzchni"): "j c g u",
    ("OT_Komunikacja", "polozenie"): "j c g u t",
    ("OT_Wody", "nazwaWlasna"): "p s",
    ("GES_UrzadzeniaSiecKanalizacyjna", "ksztaltUrzadzenia"): "s",
    ("GES_InneUrzadzeniaTowarzyszace", "ksztaltUrzadzenia"): "w",
}


@dataclass(frozen=True, eq=False, slots=True)
class Counted:
    """How the objects of one class are counted."""

    name: str
    #: Each optional attribute as files name it, and the key under which it is counted.
    optional: Mapping[str, str] = field(default_factory=dict)
    #: For a key that only some kinds can have, those kinds.
    kinds: Mapping[str, list[str]] = field(default_factory=dict)
    has_source: bool = False
    #: The class's own network; `NOT_GIVEN` if each object names it; "" if it is part of none.
    network: str = ""
    #: The attribute that says whether an object of a network exists or is only planned.
    status: str = ""

    @property
    def is_conduit(self) -> bool:
        return self.name.startswith("GES_Przewod")


_UNKNOWN_CLASS = Counted(UNKNOWN)


def counted(model: int, type_name: str) -> Counted:
    return _classes().get((model, type_name), _UNKNOWN_CLASS)


@cache
def _classes() -> dict[tuple[int, str], Counted]:
    table = {(model, name): Counted(name) for model in (2015, 2021) for name in _REGISTER}
    for name, known in datamodel.CLASSES.items():
        if name not in _REGISTER:
            table[2021, name] = _counted(name, _optional(known), "status")
            if known.base == "EGiB":
                table[2015, name] = _counted(name, ["operatTechniczny2"], "")
    for prefix, classes in (("BDZ_", _BDOT500_2015), ("GES_", _GESUT_2015)):
        for short, own in classes.items():
            names = ["idMaterialu", "dataPomiaru", "informacja", *own.split()]
            if prefix == "GES_" and _network(prefix + short):
                names += [OPERATOR, IN_USE, "idBranzowy"]
            names += ["funkcja", "przebieg"] * short.startswith("Przewod")
            names += ["wymiarPoziomy"] * ("srednica" in names)
            table[2015, prefix + short] = _counted(prefix + short, names, "istnienie")
    return table


def _optional(known: datamodel.FeatureClass) -> list[str]:
    return [
        each.name
        for each in known.attributes
        if not each.required
        and (each.type in _SIMPLE or each.name in _COUNTED_LINKS)
        and not each.name.startswith(_NOT_COUNTED)
        and (each.name != "ksztaltUrzadzenia" or (known.name, each.name) in _ONLY_FOR_KINDS)
    ]


def _counted(name: str, optional: list[str], status: str) -> Counted:
    return Counted(
        name,
        optional={each: _COUNTS_AS.get(each, each) for each in optional},
        kinds={key: only.split() for (of, key), only in _ONLY_FOR_KINDS.items() if of == name},
        has_source=not name.startswith("EGB_"),
        network=_network(name),
        status=status if IN_USE in optional else "",
    )


def _network(name: str) -> str:
    if not name.startswith("GES_") or name in ("GES_Rzedna", "GES_PunktOOkreslonejWysokosci"):
        return ""
    if name == "GES_PrzewodInny":
        return "i"
    return next((code for stem, code in _NETWORK_STEMS.items() if stem in name.lower()), NOT_GIVEN)


def class_name(type_name: str) -> str:
    return _REGISTER.get(type_name) or datamodel.title(type_name)


def base_of(type_name: str) -> str:
    return {"OT": "BDOT500", "BDZ": "BDOT500", "GES": "GESUT", "EGB": "EGiB"}.get(
        type_name.partition("_")[0], ""
    )


def attribute_name(key: str) -> str:
    own = {"rodzaj": "Rodzaj kanalizacji", "srednica": "Średnica lub wymiary"}
    return own.get(key) or LABELS.get(key) or LABELS_2015.get(key, key)
