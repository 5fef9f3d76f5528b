import doctest

import pytest
from lxml import etree

from formats import datamodel
from formats.datamodel import CLASSES, describe, title

XS = "{http://www.w3.org/2001/XMLSchema}"
SCHEMAS = {
    "BDOT500": "BDOT500/BDOT500_1.3tech.xsd",
    "GESUT": "GESUT/GESUT_1.3tech.xsd",
    "EGiB": "EGIB/EGIB_1.11.xsd",
}


def local(name):
    return name.rpartition(":")[2]


def declared(types, name):
    """A type's attributes in the official schema: name, multiplicity, type, codes, link target."""
    extension = types[name].find(f"{XS}complexContent/{XS}extension")
    parent = local(extension.get("base"))
    rows = declared(types, parent) if parent in types else []
    for element in extension.iterfind(f"{XS}sequence/{XS}element"):
        low, high = element.get("minOccurs", "1"), element.get("maxOccurs", "1")
        count = low if low == high else f"{low}..{high.replace('unbounded', '*')}"
        kind = local(element.get("type", "group"))
        codes, target = set(), ""
        if kind.endswith("PropertyType") and "_" in kind:
            kind, target = "link", kind.removesuffix("PropertyType")
        elif kind in types:
            kind, codes = (
                "code",
                {each.get("value") for each in types[kind].iter(XS + "enumeration")},
            )
        kind = kind.removesuffix("Type").removesuffix("Property")
        rows.append((element.get("name"), count, kind, codes, target))
    return rows


@pytest.mark.parametrize("base", SCHEMAS)
def test_the_table_says_what_the_official_schema_says(shared, base):
    root = etree.parse(shared / "formats/xsd/2021" / SCHEMAS[base]).getroot()
    types = {each.get("name"): each for each in root if str(each.tag).endswith("Type")}
    parents = {local(each.get("base")) for each in root.iter(XS + "extension")}
    official = {
        element.get("name"): declared(types, local(element.get("type")))
        for element in root.iterfind(XS + "element")
        if local(element.get("type", "")) not in parents
        and "_" in element.get("name")
        and types[local(element.get("type"))].find(XS + "complexContent") is not None
    }
    drawable = {
        name: rows for name, rows in official.items() if any(row[0] == "geometria" for row in rows)
    }
    assert drawable == {
        name: [(a.name, a.multiplicity, a.type, set(a.codes), a.target) for a in each.attributes]
        for name, each in CLASSES.items()
        if each.base == base
    }


def test_geometries_are_given_only_for_kinds_that_exist():
    for each in CLASSES.values():
        assert each.geometries.keys() <= each.kinds.keys()
    assert CLASSES["OT_Komunikacja"].geometries["k"] == (datamodel.LINE,)


def test_the_examples_run():
    assert doctest.testmod(datamodel) == (0, 2)


@pytest.mark.parametrize(
    ("type_name", "kind", "expected"),
    [
        ("GES_PrzewodWodociagowy", "", "Przewód wodociągowy"),
        ("GES_UrzadzeniaSiecGazowa", "w", "Zasuwa lub zawór sieci gazowej"),
        ("OT_Komunikacja", "q", "Obiekt komunikacyjny (q)"),
        ("EGB_Budynek", "m", "Budynek"),
        ("BDZ_Kraweznik", "", "Krawężnik"),
        ("BDZ_ObiektOZnaczeniuOrientacyjnymWTerenie", "pomostLubMolo", "Pomost lub molo"),
        ("BDZ_BudowlaInzynierska", "inna", "Budowla inżynierska (inna)"),
        ("GES_UrzadzenieTechniczneZwiazaneZSiecia", "studniaGlebinowa", "Studnia głębinowa"),
        ("XY_Cos_2", "", "Cos_2"),
    ],
)
def test_titles(type_name, kind, expected):
    assert title(type_name, kind) == expected


@pytest.mark.parametrize(
    ("type_name", "name", "value", "expected"),
    [
        ("OT_Rzedna", "rzedna", "201.40", ("Rzędna", "201,40 m")),
        ("OT_Rzedna", "rzedna", "brak", ("Rzędna", "brak")),
        ("OT_Rzedna", "zrodlo", "D", ("Źródło danych", "wektoryzacja")),
        ("OT_Rzedna", "zrodlo", "Z", ("Źródło danych", "Z")),
        ("OT_Rzedna", "numerOperatu", "P.1804.2010.7", ("Numer operatu", "P.1804.2010.7")),
        ("OT_Rzedna", "startObiekt", "2024-03-04T09:00:00", ("Utworzenie obiektu", "04.03.2024 09:00")),
        ("OT_Wody", "nazwaWlasna", "Stara Woda", ("Nazwa", "Stara Woda")),
        ("GES_InneUrzadzeniaTowarzyszace", "rodzajSieci", "w,g", ("Sieć", "wodociągowa, gazowa")),
        ("GES_PrzewodTelekomunikacyjny", "wiazka", "false", ("Wiązka", "nie")),
        ("EGB_DzialkaEwidencyjna", "OFU", "Br", ("Użytek gruntowy (OFU)", "Br (grunty rolne zabudowane)")),
        ("EGB_KonturKlasyfikacyjny", "OZK", "IVa", ("Klasa bonitacyjna (OZK)", "IVa")),
        ("GES_PrzewodGazowy", "typGaz", "sredniegoCisnienia", ("Typ przewodu", "średniego ciśnienia")),
        ("GES_PrzewodGazowy", "funkcja", "przylacze", ("Funkcja", "przyłącze")),
        ("BDZ_Jezdnia", "zrodlo", "pomiarNaOsnowe", ("Źródło danych", "pomiar na osnowę")),
        ("BDZ_Tor", "poziom", "drugiPoziomPodPowierzchniaGruntu", ("Poziom", "drugi poziom pod powierzchnią gruntu")),
        ("XY_Cos", "powierzchniaWgGUS", "7", ("Powierzchnia wg GUS", "7")),
        ("EGB_DzialkaEwidencyjna", "klasouzytek", "RIVa 0.1250,dr 0.04", ("Klasoużytek", "RIVa 0,1250 ha; dr 0,04 ha")),
        ("XY_Cos", "kolorDachu", "jasnyBraz", ("Kolor dachu", "jasnyBraz")),
    ],
)  # fmt: skip
def test_attributes_in_words(type_name, name, value, expected):
    assert describe(type_name, {name: value}) == [expected]
