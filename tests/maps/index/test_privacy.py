"""Canaries are planted wherever a file can hold them, and looked for in the index's bytes."""

import re

import pytest

from config.demo.cadastre import made_up_cadastre
from formats.datamodel import CLASSES
from tests.gml import feature, link, point, tags
from tests.maps.index.made import box, label, label_2015

CANARIES = ["Kanarek", "KANAREK 12", "kanarek7", "00000012345", "XX1X/00012345/1"]
FREE = ("dodatkoweInformacje", "informacjaDodatkowa", "informacja", "wladajacy", "nazwa", "novel")


def assert_clean(index, canary):
    assert canary.replace(" ", "").lower().encode() not in (
        index.path.read_bytes().replace(b" ", b"").lower()
    )


@pytest.mark.parametrize("canary", CANARIES)
def test_no_field_of_the_register_lets_a_person_in(indexed, canary):
    place_names = {"nazwaWlasna", "nazwaMiejscowosci", "nazwaUlicy"}
    features = []
    for name, definition in CLASSES.items():
        if definition.base == "EGiB":
            fields = {each.name for each in definition.attributes} - place_names - {"idIIP"}
            values = dict.fromkeys([*fields, *FREE, "numerKW"], canary) | {"geometria": point()}
            values |= dict.fromkeys(("koniecObiekt", "koniecWersjaObiekt"))
            values["klasouzytek"] = tags("egb", EGB_Klasouzytek=tags("egb", OFU=canary))
            features.append(feature(f"egb:{name}", name, tags("gml", name=canary), **values))
            features.append(label(f"{name}_1", prefix="egb", tekst=canary))
    for name in ("OsobaFizyczna", "Instytucja", "AdresZameldowania", "Dokument", "Novel"):
        values = dict.fromkeys(("nazwaWlasna", "ulica", "rodzaj", "status", "numerOperatu"), canary)
        features.append(feature(f"egb:EGB_{name}", name, geometria=point(), **values))
    features.append(feature("egb:EGB_Budynek", "b", link("egb:operatTechniczny2", "o_1")))
    features.append(feature("egb:EGB_OperatTechniczny", "o", identyfikatorOperatuWgPZGIK=canary))
    index = indexed(*features, f"<!-- {canary} -->")
    assert index.summary.layers["unknown"] == 1
    assert index.summary.count > 10
    assert_clean(index, canary)


@pytest.mark.parametrize("canary", CANARIES)
def test_holders_and_remarks_stay_out_and_so_does_what_changed_in_them(indexed, canary):
    def delivery(text):
        person = tags("ges15", GES_DaneOsoby=tags("ges15", imieNazwisko=text, telefon=text))
        free = dict.fromkeys(FREE, text) | {"geometria": point()}
        return [
            feature("ges:GES_PrzewodGazowy", "a", idBranzowy=text, **free),
            feature("ges15:GES_PrzewodGazowy", "b", **free | {"przedstawiciel": person}),
            feature("ot:OT_Budowle", "c", **free),
            feature("ot:OT_Novel", "d", rodzaj=text, **free),
            feature("gml:Foreign", "e", **free),
            label_2015("b", text),
            person,
        ]

    before = indexed(*delivery("Inny"))
    index = indexed(*delivery(canary), baselines={"b": before.path})
    assert ("wladajacy", "…", "…") in index.changes("b")[0].attributes
    assert index.summary.count == 5
    assert_clean(index, canary)


def test_a_2015_address_is_drawn_only_if_it_is_a_buildings(indexed):
    index = indexed(
        feature("egb15:EGB_Adres", "home", geometria=point(), ulica="Kanarek"),
        feature("egb15:EGB_OsobaFizyczna", "p", link("egb15:adresOsobyFizycznej", "home_1")),
        feature("egb15:EGB_Adres", "site", geometria=point(), numerPorzadkowy="7A"),
        feature("egb15:EGB_Budynek", "b", link("egb15:adresBudynku", "urn:pzgik:id:PL.X:site")),
    )
    (found,) = index.objects(box(), 500)
    assert (found.type, found.values) == ("EGB_AdresNieruchomosci", {"numerPorzadkowy": "7A"})
    assert_clean(index, "Kanarek")


def test_no_field_of_swde_lets_a_person_in(indexed):
    data = re.sub(rb"(?m)^(X|SX|SWDEX)C,\d+;?", rb"\1;", made_up_cadastre(parcels=4))
    data = re.sub(rb"(?m)^(D,(?!G5NAZ)\w+,D,).*$", rb"\1Kanarek\nC;Kanarek", data)
    index = indexed(files={"a.swd": data})
    assert index.summary.layers["parcels"] >= 4
    assert_clean(index, "Kanarek")


@pytest.mark.parametrize("text", ["94/1", "Br-RIVa", "ŁIV", "LsVI", "m2", "woD160-niecz.", "Polna"])
def test_harmless_labels_are_kept(indexed, text):
    index = indexed(
        feature("egb:EGB_AdresNieruchomosci", "a", geometria=point(), nazwaUlicy="Polna"),
        label("a_1", prefix="egb", tekst=text),
    )
    assert index.objects(box(), 500)[0].presentation.labels[0].text == text


@pytest.mark.parametrize(
    "text", [*CANARIES, "Jan Kanarek", "JAN KANAR 12", "P.1.2020.1 Kanarek", "zawór Kanarka"]
)
def test_an_operats_number_lets_no_person_in(indexed, text):
    values = {"geometria": point(), "numerOperatu": text, "informacjaDodatkowa": text}
    assert_clean(indexed(feature("ges:GES_UrzadzeniaSiecGazowa", "a", **values)), text)


@pytest.mark.parametrize("text", ["Jan Kanarek", "KANAREK JAN", "00000012345", "XX1X/00012345/1"])
def test_a_code_lets_no_person_in(indexed, text):
    values = {"geometria": point(), "rodzajObiektu": "j", "rodzajNawierzchni": text}
    assert_clean(indexed(feature("ot:OT_Komunikacja", "a", **values)), text)


def test_wrong_numbers_and_technical_remarks_are_shown(indexed):
    numbers = ["P.1.2020.1; p.1.2020.02", "KERG 042-200/2008", "brak", "operat nr LES-384/05_1"]
    remarks = ["trójnik DN110", "Szafa elektroenergetyczna", "ZLACZE KABLOWE", "kurek główny"]
    given = [
        {"numerOperatu": number, "informacjaDodatkowa": remark}
        for number, remark in zip(numbers, remarks, strict=True)
    ]
    index = indexed(
        *(feature("ges:GES_UrzadzeniaSiecGazowa", f"d{n}", **each) for n, each in enumerate(given)),
        feature("ges:GES_UrzadzeniaSiecGazowa", "phone", informacjaDodatkowa="zawór 000 000 000"),
    )
    assert [record.attributes for record in index.records()] == [*given, {}]
