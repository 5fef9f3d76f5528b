"""What may enter an index. Everything that is not listed here stays out.

The land register names owners, and GESUT names those who hold a network. Any free remark may name
either, and a shifted column in an export can put a name in any field of the register.
"""

import hashlib
import re
from collections.abc import Callable

from formats.gml.content import Pair, comparable
from maps.index.harmless import (
    is_code,
    is_date,
    is_harmless,
    is_link,
    is_operat,
    is_reference,
    is_technical,
    names_nobody,
)

MAX_VALUE = 200

#: The register's classes that are on its map.
EGIB_CLASSES = frozenset(
    """EGB_JednostkaEwidencyjna EGB_ObrebEwidencyjny EGB_ArkuszEwidencyjny EGB_DzialkaEwidencyjna
    EGB_PunktGraniczny EGB_KonturUzytkuGruntowego EGB_KonturKlasyfikacyjny EGB_Budynek
    EGB_BlokBudynku EGB_ObiektTrwaleZwiazanyZBudynkiem EGB_AdresNieruchomosci""".split()  # noqa: SIM905
)
#: Classes about people and their rights, which stay out even if a file gives them a geometry.
PERSONAL_CLASS = re.compile(
    "(?<!sp)osob|malzen|instytuc|podmiot|wspolnot|udzial|adres|dokument|dzierzaw|wlasciciel|wladaj"
    "|rejestrow|lokal(?!n|iz)|zmiana|operat|KR_Opis",
    re.IGNORECASE,
)

#: Tests a value; None lets any pass.
Rules = dict[str, Callable[[str], bool] | None]


def _rules(test: Callable[[str], bool] | None, names: str) -> Rules:
    return dict.fromkeys(names.split(), test)


_REGISTER: Rules = {
    **_rules(
        is_harmless,
        """idJednostkiEwid idObrebu idArkusza idDzialki idBudynku idUzytku idKonturu OFU OZU OZK
        poleEwidencyjne powierzchniaEwidencyjna dokladnoscReprezentacjiPola klasouzytek
        informacjaODokladnReprezentacjiPola rodzajWgKST statusBudynku czyWiata powZabudowy
        lacznaPowUzytkowaLokaliWyodrebnionych lacznaPowUzytkowaLokaliNiewyodrebnionych
        lacznaPowUzytkowaPomieszczenPrzynaleznych idMiejscowosci idNazwyUlicy
        liczbaKondygnacjiNadziemnych liczbaKondygnacjiPodziemnych rodzajBloku oznaczenieBloku
        numerNajwyzszejKondygnacji numerNajnizszejKondygnacji rodzajObiektuZwiazanegoZBudynkiem
        sposobPozyskania spelnienieWarunkowDokl rodzajStabilizacji zrodloDanychZRD kodStabilizacji
        bladPolozeniaWzgledemOsnowy kodRzeduGranicy numerPorzadkowy""",
    ),
    **_rules(is_reference, "idPunktu oznWMaterialeZrodlowym numerOperatuTechnicznego"),
    "startObiekt": is_date,
}
#: The names of places, in the classes where they are nothing else.
_PLACE_NAMES = {
    "EGB_JednostkaEwidencyjna": "nazwaWlasna",
    "EGB_ObrebEwidencyjny": "nazwaWlasna",
    "EGB_AdresNieruchomosci": "nazwaMiejscowosci nazwaUlicy",
    "EGB_Adres": "miejscowosc ulica",
    "OT_Wody": "nazwaWlasna",
    "BDZ_WodaPowierzchniowa": "nazwa",
    "BDZ_Ulica": "nazwa",
}
_CODES_AND_NUMBERS = """zrodlo status polozenie liczbaKondygnacjiNadziemnych rodzajKST rodzajBloku
    liczbaKondygnacjiPodziemnych numerNajwyzszejKondygnacji numerNajnizszejKondygnacji
    rodzajObiektu RodzajObiektu rodzajBudowli rodzajOgrodzenia rodzajNawierzchni rodzajSkarpy
    rodzajRzednej rzedna rzednaGory rzednaDolu eksploatacja funkcja przebieg ksztaltUrzadzenia
    rodzajUrzadzenia rodzajSieci srednica wymiarPoziomy wymiarPionowy typPrzewodu rodzaj wiazka
    rodzajBudHydro rodzajBudInz rodzajMatKonstr rodzajKomun rodzajBudSport rodzajZadaszenia
    rodzajBudTechn rodzajZbiornika rodzajUmocn rodzajMatUmocn rodzajBudZiemn rodzajMatBudZiemn
    rodzajUrzTransp rodzajBudInn rodzajPodp rodzajObKomun rodzajTor poziom rodzajPrzepr materialNaw
    rodzajCiagu rodzajRowu rodzajTerLesn rodzajUpraw rodzajWodyPow rodzajCment rodzajWyzn
    rodzajObPrzyrodn pomnikPrzyr rodzajMokradla rodzajObOrient rodzajPunktu istnienie obudowa
    rodzajPrzewodu liczbaRur rodzajUrzadz ksztaltUrzadz zasobnik rodzajSlup zLatarnia typCiep
    rodzCiep typElektr oswietleniowy liczbaPrzewodow typGaz typKanal tloczny typWodoc"""
_DATES = "startObiekt dataPrzyjeciaDoZasobu dataPomiaru"
_SURVEYED: Rules = {
    # A reviewer must see these as they are written, wrong or not.
    **_rules(names_nobody, f"{_CODES_AND_NUMBERS} {_DATES}"),
    **_rules(is_operat, "numerOperatu idMaterialu"),
    # A device of the kind "other" is described by nothing else.
    "informacjaDodatkowa": is_technical,
    **_rules(is_reference, "idBranzowy idUzgodnienia"),
    **_rules(is_link, "rzednaObiektu rodzajPunkt blokZBudynkiem budynekZObiektami wlazKomora"),
    "oznaczenieBloku": is_harmless,
}
_UNKNOWN: Rules = {
    **_REGISTER,
    **_rules(is_code, _CODES_AND_NUMBERS),
    **_rules(is_date, _DATES),
    "numerOperatu": is_reference,
}


def rules_for(base: str, type_name: str, known: bool) -> Rules:
    rules = _UNKNOWN if not known else _REGISTER if base == "EGiB" else _SURVEYED
    return rules | _rules(None, _PLACE_NAMES.get(type_name, ""))


def screen(pairs: list[Pair], rules: Rules, salt: str) -> tuple[list[Pair], list[Pair]]:
    """The attributes that may be kept, and digests of the others."""
    kept, withheld = [], []
    for pair in pairs:
        name, value = pair
        test = rules.get(name, _refuse)
        if (test is None or test(value)) and len(value) <= MAX_VALUE:
            kept.append(pair)
        else:
            text = f"{salt} {comparable(value)}".encode()
            withheld.append((name, hashlib.blake2s(text, digest_size=4).hexdigest()))
    return kept, withheld


def _refuse(_: str) -> bool:
    return False
