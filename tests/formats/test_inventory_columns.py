"""Which columns of an office's register the inventory takes, and which rows. No database."""

import pytest

from formats.tables import Heading, read_tables
from materials.imports import cells
from materials.imports.inventory import InventoryImporter
from projects.importing import BadCell, Record
from tests.books import workbook

IMPORTER = InventoryImporter()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("ID;Nr operatu", {"identifier": 1}),
        ("ID;KERG", {"identifier": 0, "kerg": 1}),
        ("Data wykonania;Data przyjęcia", {"date": 1}),
        ("Rok;Data wykonania;Data przyjęcia", {"year": 0, "date": 2}),
        ("Data wykonania;Rok", {"date": 0, "year": 1}),
        (
            "Nr w zasobie;Data wpisania do ewidencji;Obr.;Nr dz.",
            {"identifier": 0, "date": 1, "obreby": 2, "parcels": 3},
        ),
    ],
)
def test_the_surest_heading_gives_each_field(header, columns):
    assert IMPORTER._guess(header.split(";"), {}) == columns


def test_a_heading_set_aside_stays_so_under_a_group():
    headings = ["KERG", Heading(["Inne", "Uwagi"], True), Heading(["Działka", "Numer"], True)]
    assert IMPORTER._guess(headings, {"uwagi": "", "numer": ""}) == {"kerg": 0, "parcels": 2}


def test_a_year_over_its_operaty_is_no_material():
    rows = [["Identyfikator", "KERG", "Data"], [2012], ["P.1804.2012.15"], ["2013 r."]]
    book = workbook({"a": rows}, merged={"a": ["A2:C2"]})
    [table] = read_tables(book, "f", IMPORTER._vocabulary({}), key_fields=["identifier"]).tables
    assert [row.line for row in table.rows] == [3]
    with pytest.raises(BadCell):
        cells.numbers(Record(2, {"identifier": "2012", "kerg": "", "date": ""}))
