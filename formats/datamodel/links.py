"""The links of the 2021 model: which are required, and what class each must name."""

from typing import NamedTuple

from formats.datamodel.classes import CLASSES


class Link(NamedTuple):
    required: bool
    #: The class of the object that it names; "" where several will do.
    target: str


_OBREB, _LAND_UNIT = "EGB_ObrebEwidencyjny", "EGB_JednostkaRejestrowaGruntow"
#: `CLASSES` leaves out the part of EGiB that is not drawn. These are its required links.
_REGISTER = {
    "EGB_LokalSamodzielny": {
        "budynekZWyodrebnionymLokalem": "EGB_Budynek",
        "budynekZWyodrębnionymLokalem": "EGB_Budynek",  # As version 1.6 spells it.
        "adresLokalu": "EGB_AdresNieruchomosci",
    },
    _LAND_UNIT: {"lokalizacjaJRG": _OBREB},
    "EGB_JednostkaRejestrowaBudynkow": {"JRGZwiazanaZJRB": _LAND_UNIT, "lokalizacjaJRB": _OBREB},
    "EGB_JednostkaRejestrowaLokali": {"JRGZwiazanaZJRL": _LAND_UNIT, "lokalizacjaJRL": _OBREB},
    "EGB_Malzenstwo": dict.fromkeys(["osobaFizyczna2", "osobaFizyczna3"], "EGB_OsobaFizyczna"),
    "EGB_UdzialWeWlasnosci": {"podmiotUdzialuWlasnosci": "", "przedmiotUdzialuWlasnosci": ""},
    "EGB_UdzialWeWladaniu": {"podmiotUdzialuWeWladaniu": "", "przedmiotUdzialuWladania": ""},
}

#: By class and name.
LINKS: dict[str, dict[str, Link]] = {
    name: {each.name: Link(each.required, each.target) for each in of.attributes if each.target}
    for name, of in CLASSES.items()
} | {
    name: {link: Link(True, target) for link, target in links.items()}
    for name, links in _REGISTER.items()
}
