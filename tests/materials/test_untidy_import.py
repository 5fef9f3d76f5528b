"""Registers and worksheets as offices really keep them. All values are made up."""

import datetime
import html
import re

import pytest
from auditlog.models import LogEntry
from hypothesis import given, settings
from hypothesis import strategies as st

from materials.imports.gathering import Gathering
from materials.lookup import FileNames, Register
from materials.models import Analysis, Material
from materials.services.inventory import find_materials
from projects.importing import BadCell, Place
from projects.models import Obreb
from tests.materials.test_import import apply, load, send
from tests.materials.workbooks import workbook
from tests.world import upload

HEAD = ["Identyfikator", "KERG", "Obręb"]
SHEETS = {
    "stary": [HEAD, ["P.9", "9/86", "1"]],
    "1987": [["Wykaz"], HEAD, ["P.1", "1/87", "1"], ["P.2", "2/87", "Zgoda"], ["Razem", 2]],
    "1988": [["Półka", "Obręb", "Nr KERG", "Nr operatu"], ["A", "1", "3/88", "P.3"]],
    "Notatki": [["do sprawdzenia"]],
}


def change(world, batch, **body):
    return world.api("staff").patch(world.route(f"imports/{batch['id']}/"), body).json()


def values(*fields):
    return list(Material.objects.values_list(*fields, flat=len(fields) == 1))


def test_the_preview_says_what_was_read_and_what_was_not(world):
    preview = send(world, workbook(SHEETS, hidden=["stary"]))["preview"]
    assert [sheet["name"] for sheet in preview["sheets"] if sheet["read"]] == ["1987", "1988"]
    said = "\n".join(preview["reading"])
    assert re.search("hidden.*stary", said)
    assert re.search("no such table.*Notatki", said)
    assert [(row["line"], row["text"]) for row in preview["passed_over"]] == [
        (1, "Wykaz"),
        (5, "Razem 2"),
    ]
    second = preview["layouts"][1]
    assert second["sheets"] == ["1988"]
    assert "Identifier: column 4 (Nr operatu)." in second["notes"]
    assert "not used: 1 (Półka)" in second["notes"][-1]
    assert preview["errors"][0].startswith(
        "rejestr, sheet “1987”, line 4: the project has no obręb"
    )


def test_sheets_and_the_header_can_be_chosen(world):
    batch = send(world, workbook(SHEETS, hidden=["stary"]))

    def read(**options):
        sample = change(world, batch, options=options)["preview"]["sample"]
        return [row["identifier"] for row in sample]

    assert read(sheets=["stary", "1988"]) == ["P.9", "P.3"]
    assert read(sheet="1988") == ["P.3"]
    assert read(sheets=["1987"], header_line=3) == []
    assert read(header_line=2) == ["P.1"]


def test_a_column_matched_by_hand_is_followed_on_other_sheets(world):
    sheets = {"A": [["Znak", "KERG"], ["P.1", "1/87"]], "B": [["KERG", "Znak"], ["2/87", "P.2"]]}
    batch = send(world, workbook(sheets))
    change(world, batch, columns={"identifier": 0, "kerg": 1})
    apply(world, batch)
    assert values("identifier", "kerg") == [("P.1", "1/87"), ("P.2", "2/87")]


def test_a_skipped_row_is_left_out_and_stays_on_record(world):
    batch = send(world, workbook(SHEETS, hidden=["stary"]))
    assert change(world, batch, skip=batch["preview"]["bad_rows"])["preview"]["errors"] == []
    assert len(change(world, batch, skip=[])["preview"]["errors"]) == 1
    change(world, batch, skip=[{"sheet": "1987", "line": 4}])
    [skipped] = apply(world, batch)["skipped"]
    assert (skipped["sheet"], skipped["line"], values("identifier")) == ("1987", 4, ["P.1", "P.3"])
    browser, page = world.browser("staff"), world.page(f"imports/{batch['id']}/")
    assert page in browser.get(world.page("imports/new/inventory/")).text
    assert "Sheet “1987”. Line 4: the project has no obręb “Zgoda”" in browser.get(page).text
    logged = world.browser("manager").get(world.page("history/")).text
    assert "skipped rows:</span> 1<" in logged
    assert "Sheet “1987”. Line 4: the project has no obręb “Zgoda”" in logged


def test_only_the_rows_that_were_seen_are_skipped(world):
    obreb = Obreb.objects.create(project=world.project, unit=world.unit, number="0002", name="Wola")
    batch = send(world, "Identyfikator;Obręb\nP.1;1\nP.2;Zgoda\nP.3;Wola\n")
    assert "Only rows that" in change(world, batch, skip=[{"line": 2}])["non_field_errors"][0]
    browser, page = world.browser("staff"), world.page(f"imports/{batch['id']}/")
    seen = html.unescape(re.search(r'name="rows" value="([^"]*)"', browser.get(page).text)[1])
    obreb.delete()
    browser.post(page, {"skip": "", "rows": seen})
    [error] = apply(world, batch)["non_field_errors"]
    assert ("line 4: the project has no obręb “Wola”" in error, values("pk")) == (True, [])


def test_a_skip_lapses_once_another_reading_mends_the_row(world):
    batch = send(world, "Identyfikator;Data\nP.1;03/04/2015\nP.2;nigdy\n")
    change(world, batch, skip=batch["preview"]["bad_rows"])
    again = change(world, batch, options={"date_order": "dmy"})
    assert ([row["line"] for row in again["skipped"]], again["preview"]["counts"]["added"]) == (
        [3],
        1,
    )


def test_the_header_of_a_second_table_cannot_be_skipped(world):
    preview = send(world, "Identyfikator;KERG\nP.1;1/87\nKERG;Identyfikator\n2/87;P.2\n")["preview"]
    assert ("another table" in preview["errors"][0], preview["bad_rows"]) == (True, [])


def test_own_kinds_become_standard_ones_and_that_is_remembered(world):
    batch = send(world, "Identyfikator;Rodzaj\nP.1;MZ\nP.2;mz\nP.3;szkic\nP.4;Mapa scaleniowa\n")
    assert batch["preview"]["kinds"] == {"MZ": "", "szkic": ""}
    assert "not standard" in change(world, batch, kinds={"MZ": "inny"})["non_field_errors"][0]
    posted = {"kind-own0": "MZ", "kind-0": "mapa zasadnicza", "kind-own1": "szkic", "kind-1": ""}
    world.browser("staff").post(world.page(f"imports/{batch['id']}/"), posted)
    apply(world, batch)
    load(world, "Identyfikator;Rodzaj\nP.5;Mz\n")
    base = "mapa zasadnicza"
    assert values("kind") == [base, base, "szkic", "mapa scaleniowa", base]


@pytest.mark.parametrize(
    "rows", ["P.1;KERG 15/2012\nP.1;19/2012\n", 'P.1;"KERG 15/2012, 19/2012"\n;19/2012\n']
)
def test_an_operat_with_two_job_numbers_is_found_by_either(world, rows):
    text = f"Identyfikator;KERG\n{rows}"
    assert (load(world, text), load(world, text)) == ((1, 0, 0), (0, 0, 1))
    assert load(world, "Identyfikator;KERG\nP.1;19/2012\n") == (0, 0, 1)
    material, api = Material.objects.get(), world.api("staff")
    names = FileNames(values("pk", "identifier", "kerg"))
    for number in ("15/2012", "19/2012"):
        [found] = api.get(world.route("materials/"), {"q": number}).json()["results"]
        assert found["kergs"] == ["KERG 15/2012", "19/2012"]
        assert find_materials(world.project, [number]) == [material]
        assert names.material_id(f"{number.replace('/', '_')}-szkic.tif") == material.pk
    export = world.browser("staff").get(world.page("materials/"), {"export": "csv"}).getvalue()
    assert b"KERG 15/2012; 19/2012" in export
    assert load(world, export) == (0, 0, 1)


def test_a_later_file_adds_a_job_number_or_says_that_it_replaces_them(world):
    load(world, "Identyfikator;KERG\nP.1;1/87\nP.1;2/87\n")
    load(world, "Identyfikator;KERG\nP.1;2/87\nP.1;3/87\n")
    assert values("kerg") == ["1/87; 2/87; 3/87"]
    notes = send(world, "Identyfikator;KERG\nP.1;4/87\n")["preview"]["notes"]
    assert notes == ["The file replaces the KERG number of: P.1."]


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "P.1", "P.2"]),
            st.lists(
                st.sampled_from(["1/87", "2/87", "3/87"]), min_size=1, max_size=2, unique=True
            ),
        ),
        max_size=5,
    )
)
def test_any_file_that_imports_matches_the_same_materials_again(rows):
    def gathered(materials):
        gathering = Gathering(Register(materials))
        for line, (identifier, kergs) in enumerate(sorted(rows, key=lambda row: not row[0]), 1):
            named = {"identifier": identifier} if identifier else {}
            gathering.add(Place("", line), {**named, "kerg": "; ".join(kergs)})
        return gathering.entries

    try:
        materials = [Material(pk=pk, **entry.values) for pk, entry in enumerate(gathered([]), 1)]
    except BadCell:
        return
    again = [(entry.material, entry.values["kerg"]) for entry in gathered(materials)]
    assert again == [(material, material.kerg) for material in materials]


@pytest.mark.parametrize(
    "heading", ["KERG/ZUDP źródłowy", "Nr ks. rob.", "Identyfikator zgłoszenia pracy geodezyjnej"]
)
def test_the_guess_prefers_a_full_date_and_finds_the_job_number(world, heading):
    header = f"Identyfikator;Rok;Data KERG;Data przyjęcia;{heading}"
    load(world, f"{header}\nP.1;2011;1.01.2011;14.02.2012;7/2011\nP.2;2013;;;\n")
    assert values("date", "year", "kerg") == [
        (datetime.date(2012, 2, 14), 2012, "7/2011"),
        (None, 2013, ""),
    ]


def test_a_year_in_a_cell_formatted_as_a_date(world):
    day = datetime.date(1905, 6, 9)
    batch = send(
        world, workbook({"A": [["Identyfikator", "Data"], ["P.1", day], ["P.1905.2", day]]})
    )
    assert "1905-06-09 → 1987" in batch["preview"]["notes"][0]
    apply(world, batch)
    assert values("year", "date") == [(1987, None), (1905, day)]
    [error] = load(world, "Identyfikator;Data\nP.3;09.06.1905\nP.4;9 czerwca 1905\n")
    assert "line 2: “09.06.1905” is how a spreadsheet shows the year 1987" in error


def test_numbers_that_a_spreadsheet_has_spoilt_are_bad_rows(world):
    spoilt = [datetime.date(2026, 3, 12), "12.mar", "gru-87", "01.12.1987", 100.11]
    rows = [[f"P.{n}", cell, "1"] for n, cell in enumerate(spoilt)]
    rows += [[f"R.{n}", "1/87", cell] for n, cell in enumerate([*spoilt, "100.11"])]
    rows += [["S.1", 471, 150], ["S.2", "6640.12", "100,110"]]
    preview = send(world, workbook({"A": [["Identyfikator", "KERG", "Działki"], *rows]}))["preview"]
    assert [row["line"] for row in preview["bad_rows"]] == list(range(2, 13))
    assert all(re.search("date|fraction", row["cause"]) for row in preview["bad_rows"])
    assert [(row["kerg"], row["parcels"]) for row in preview["sample"]] == [
        ("471", "150"),
        ("6640.12", "100,110"),
    ]


def test_an_untidy_worksheet(world):
    load(world, "Identyfikator;KERG\nP.1;1/87\nP.1;2/87\nP.2;3/87\nP.3;4/87\n")
    sheets = {
        "stary": [["Identyfikator", "Nadaje się"], ["P.3", "tak"]],
        "A": [["KERG", "Nadaje się"], ["2/87", "tak"], ["gru.87", "tak"], ["Razem", 2]],
        "B": [
            ["Ocena", "Identyfikator", "KERG"],
            ["tak", "P.2", datetime.date(1987, 3, 1)],
            ["tak", "P.1"],
            ["Sporządził: (podpis)"],
        ],
    }
    api, file = world.api("contractor"), upload("a.xlsx", workbook(sheets, hidden=["stary"]))
    batch = api.post(
        world.route("imports/"), {"kind": "analysis", "file": file}, "multipart"
    ).json()
    spoilt, repeated = bad = batch["preview"]["bad_rows"]
    assert "into a date (gru.87)" in spoilt["cause"]
    assert repeated["cause"] == "line 2 of the sheet “A” has the same material."
    api.patch(world.route(f"imports/{batch['id']}/"), {"skip": bad})
    api.post(world.route(f"imports/{batch['id']}/apply/"))
    assert sorted(Analysis.objects.values_list("material__identifier", flat=True)) == ["P.1", "P.2"]


TWO = ["P.1804.1987.1", "P.1804.1987.2"]
#: A file, a field, and the values that it must get.
CASES = [
    ("field/inventory-guess.csv", "kerg", ["KERG 100-7/2011", "GG.6640.12.2014"]),
    ("field/inventory-guess.csv", "date", ["14.02.2012", "30.06.2014"]),
    ("field/inventory-two-kergs.csv", "kerg", ["KERG 15/2012; KERG 19/2012", "GG.6640.12.2014"]),
    ("office/inv-merged-obreb.xlsx", "obreby", ["0007 Wola"] * 3 + ["0008 Zgoda"]),
    ("office/inv-sheets.xlsx", "kerg", [f"20{n}/1987" for n in range(1, 6)]),
    ("office/inv-two-row-header.xlsx", "bases", ["BDOT500", "GESUT"]),
    ("office/inv-two-row-header2.xlsx", "parcels", ["12/3"]),
    ("office/inv-year-in-date-cell.xlsx", "date", ["1987", "04.05.1990"]),
    *((f"office/inv-month-year{n}.xlsx", "date", ["1987"]) for n in range(4)),
    *(
        (f"office/inv-{name}", "identifier", TWO)
        for name in (
            *("error-other-sheet.xlsx", "sheets-hidden-old.xlsx", "html.xls", "xml2003.xls"),
            *("subtotal.xlsx", "total-count.xlsx", "total-lp.xlsx", "total-unlabelled-count.xlsx"),
        )
    ),
]


def test_the_sample_registers(world, shared):
    for number, name in (("0007", "Wola"), ("0008", "Zgoda")):
        Obreb.objects.create(project=world.project, unit=world.unit, number=number, name=name)

    def preview(name):
        return send(world, (shared / "cases" / name).read_bytes())["preview"]

    for name, field, expected in CASES:
        found = preview(name)
        assert (name, found["errors"], [row[field] for row in found["sample"]]) == (
            name,
            [],
            expected,
        )
    for name, count in (
        ("kerg-date-csv.csv", 3),
        ("parcel-date-csv.csv", 4),
        ("parcels-as-decimal.xlsx", 2),
    ):
        found = preview(f"office/inv-{name}")
        assert (len(found["bad_rows"]), found["sample"]) == (count, [])


@pytest.mark.parametrize(
    ("mark", "refused"), [("1/1", True), ("2 z 15", True), ("3/12", False), ("15/87", False)]
)
def test_a_page_mark_is_no_material(world, mark, refused):
    preview = send(world, f"Identyfikator;KERG;Uwagi\nP.1;1/87;a\n{mark};;\n".encode())["preview"]
    assert ("is no material's number" in str(preview["errors"])) == refused


def test_a_parcel_that_may_be_a_date_is_named(world):
    preview = send(world, b"Identyfikator;Dzialki\nP.1;45363\nP.2;12345\n")["preview"]
    assert "so check them: 45363 (12/3?)." in str(preview["notes"])


@pytest.mark.parametrize(
    ("title", "obreb"),
    [
        ("Wykaz operatów w obrębie 0001 za lata 1980-1990", "0001"),
        ("Operaty dla obrębu ewidencyjnego nr 0001", "0001"),
        ("Operaty w obrębie 0001 i 0002", ""),
        ("Operaty w obrębie miasta", ""),
    ],
)
def test_a_title_that_names_one_obreb_gives_it_to_the_rows(world, title, obreb):
    load(world, f"{title}\nIdentyfikator;KERG\nP.1;1/87\n".encode())
    assert values("obreby_text")[0][:4] == obreb


def test_a_long_spreadsheet_is_refused_and_the_same_rows_in_csv_are_not(world, monkeypatch):
    monkeypatch.setattr("projects.importing.tables.MAX_SHEET_ROWS", 2)
    rows = [["Identyfikator"], ["P.1"], ["P.2"], ["P.3"]]
    assert "up to 2 rows" in str(send(world, workbook({"A": rows}))["preview"]["errors"])
    assert send(world, b"Identyfikator\nP.1\nP.2\nP.3\n")["preview"]["errors"] == []


def test_an_import_in_several_batches_saves_every_row_with_its_history(world, monkeypatch):
    monkeypatch.setattr("materials.services.writing.BATCH", 2)
    monkeypatch.setattr("projects.services.bulk.BATCH", 2)
    monkeypatch.setattr("projects.importing.tables._ROWS_KEPT_WHOLE", 1)
    lines = [f"P.{n};półka {n};1;uwaga {n}" for n in range(5)]
    load(world, "\n".join(["Identyfikator;Półka;Obręb;Uwagi", *lines]).encode())
    assert values("remarks", "obreby__number") == [(f"uwaga {n}", "0001") for n in range(5)]
    assert LogEntry.objects.get_for_model(Material).count() == 5
