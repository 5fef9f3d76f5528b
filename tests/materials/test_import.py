import datetime
import io
import zipfile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from config.demo.project import OBREBY
from config.demo.register import made_up_register
from formats.exports import to_xlsx
from materials.models import Analysis, Material
from projects.models import Activity, Obreb
from projects.services import imports
from tests.world import upload

HEADER = "Identyfikator;KERG;Rodzaj;Data;Obręb;Działki;Bazy;Szkice\n"
ROWS = "P.1804.2015.123;471/2015;Mapa Zasadnicza;12.03.2015;Koniaczów;12/1;BDOT500 i GESUT;2\n;88/1987;szkic źródłowy;1987;1;;gesut;\n"
EXPECTED = [
    ("", "88/1987", "szkic źródłowy", None, 1987, "0001 Koniaczów", "", False, True, None),
    (
        "P.1804.2015.123",
        "471/2015",
        "mapa zasadnicza",
        datetime.date(2015, 3, 12),
        2015,
        "0001 Koniaczów",
        "12/1",
        True,
        True,
        2,
    ),
]
TABLE = [line.split(";") for line in (HEADER + ROWS).splitlines()]


def ods(rows):
    cells = "".join(
        "<table:table-row>"
        + "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
            for cell in row
        )
        + "</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = f'<office:body><office:spreadsheet><table:table table:name="A">{cells}</table:table></office:spreadsheet></office:body>'
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:document-content>"
        )
    return buffer.getvalue()


def xls(rows):
    import xlwt

    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(buffer)
    return buffer.getvalue()


def stored():
    fields = (
        "identifier",
        "kerg",
        "kind",
        "date",
        "year",
        "obreby_text",
        "parcels",
        "bdot500",
        "gesut",
        "sketches",
    )
    return list(Material.objects.values_list(*fields))


def send(world, content):
    return (
        world.api("staff")
        .post(
            world.route("imports/"),
            {"kind": "inventory", "file": upload("rejestr", content)},
            "multipart",
        )
        .json()
    )


def apply(world, batch):
    return world.api("staff").post(world.route(f"imports/{batch['id']}/apply/")).json()


def load(world, content):
    answer = apply(world, send(world, content))
    return (
        tuple(answer["counts"][name] for name in ("added", "changed", "unchanged"))
        if "counts" in answer
        else answer["non_field_errors"]
    )


FORMS = {
    **{
        name: (HEADER + ROWS).encode(name)
        for name in ("utf-8-sig", "utf-16", "cp1250", "iso-8859-2", "cp852")
    },
    "tabs": (HEADER + ROWS).replace(";", "\t"),
    "commas": (HEADER + ROWS).replace(";", ",").replace("\n", "\r\n"),
    "titles and a total": "Starostwo;;\nWykaz operatów, stan na 1.01.2026\n\n"
    + HEADER
    + "1;2;3;4;5;6;7;8\n"
    + ROWS
    + "Razem;;;;;;;2\n",
    "XLSX": to_xlsx(
        ["Wykaz", *[""] * 7],
        [TABLE[0], [*TABLE[1][:3], datetime.date(2015, 3, 12), 1, *TABLE[1][5:7], 2], TABLE[2]],
    ),
    "XLS": xls(TABLE),
    "ODS": ods(TABLE),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_inventory(world, form):
    assert load(world, FORMS[form]) == (2, 0, 0)
    assert stored() == EXPECTED
    assert Material.objects.filter(obreby=world.obreb).count() == 2


def test_a_preview_writes_nothing(world):
    preview = send(world, HEADER + ROWS)["preview"]
    assert (preview["counts"]["added"], preview["sample"][0]["date"], stored()) == (
        2,
        "12.03.2015",
        [],
    )


def test_a_second_import_updates_and_never_duplicates(world):
    load(world, HEADER + ROWS)
    assert load(world, HEADER + ROWS) == (0, 0, 2)
    assert load(
        world, "Identyfikator;KERG;Szkice;Data\np.1804.2015.123 ;;5;2015\nP.1804.1987.7;88/1987;;\n"
    ) == (0, 2, 0)
    assert stored() == [("P.1804.1987.7", *EXPECTED[0][1:]), (*EXPECTED[1][:-1], 5)]
    assert load(world, HEADER + ROWS) == (0, 1, 1)
    change = Activity.objects.first().entry
    assert (change.actor, change.changes) == (world.staff, {"sketches": ["5", "2"]})


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_the_export_imports_without_a_change(world, kind):
    load(world, HEADER + ROWS + "=1+1;;-rodzaj;;;;;\n")
    for language in ("en", "pl"):
        browser = world.browser("staff")
        browser.cookies["django_language"] = language
        assert load(world, browser.get(world.page("materials/"), {"export": kind}).getvalue()) == (
            0,
            0,
            3,
        )


def test_a_material_repeated_for_each_obreb_is_one(world):
    Obreb.objects.create(project=world.project, unit=world.unit, number="0002", name="Kostków")
    text = "Identyfikator;Obręb;Działki;KERG\nP.1;0001;5;7/80\nP.1;180404_2.0002;6;\n;;8;7/80\n"
    assert (load(world, text), load(world, text)) == ((1, 0, 0), (0, 0, 1))
    assert stored()[0][5:7] == ("0001 Koniaczów; 0002 Kostków", "5, 6, 8")


def test_every_bad_row_is_listed_and_nothing_is_written(world):
    bad = ";;mapa;;;;;\nP.2;;;31.02.2015;;;;\nP.3;;;;Zgoda;;;\nP.4;;;;;;mapa;\nP.5;;;;;;;dwa\nP.1804.2015.123;;inny;;;;;\nP.6;;;;;;;1;x\n#N/D;5;;;;;;\n"
    errors = load(world, HEADER + ROWS + bad)
    causes = [
        "neither an identifier",
        "not a date",
        "no obręb “Zgoda”",
        "not a list",
        "number of sketches",
        "line 2 has the same",
        "more cells",
        "spoilt",
    ]
    assert [
        (f"rejestr, line {line}: " in error, cause in error)
        for line, (error, cause) in enumerate(zip(errors, causes, strict=True), 4)
    ] == [(True, True)] * 8
    assert stored() == []


@pytest.mark.parametrize("footer", ["Strona 1 z 5", "Sporządzono: 2026-01-05"])
def test_a_footer_is_passed_over_and_named(world, footer):
    batch = send(world, HEADER + ROWS + footer)
    assert batch["preview"]["passed_over"] == [{"sheet": "", "line": 4, "text": footer}]
    apply(world, batch)
    assert stored() == EXPECTED


def test_litter_becomes_no_material(world):
    assert "line 4: “" in load(world, HEADER + ROWS + "```")[0]


def test_ambiguous_dates_wait_for_the_user(world):
    batch = send(world, "Identyfikator;Data\nP.1;03/04/2015\n")
    assert "Choose the order" in batch["preview"]["errors"][0]
    world.api("staff").patch(
        world.route(f"imports/{batch['id']}/"), {"options": {"date_order": "dmy"}}
    )
    apply(world, batch)
    assert Material.objects.get().date == datetime.date(2015, 4, 3)
    assert "already been imported" in apply(world, batch)["non_field_errors"][0]


def test_a_mapping_is_remembered(world):
    text = "Znak sprawy;Opis;Kiedy\nP.1;pominąć;2015-03-12\n"
    browser = world.browser("staff")
    page = browser.post(world.page("imports/new/inventory/"), {"file": upload("a.csv", text)}).url
    assert "choose the column of the identifier" in browser.get(page).text
    browser.post(page, {"column-identifier": 0, "column-date": 2})
    browser.post(page, {"apply": ""})
    assert send(world, "Kiedy;Opis;Znak sprawy\n2016;x;P.2\n")["preview"]["columns"] == {
        "identifier": 2,
        "date": 0,
    }


def test_an_import_that_changes_what_was_agreed_voids_it(world):
    load(world, HEADER + ROWS)
    world.agree(Material.objects.all())
    load(
        world, "Identyfikator;KERG;Rodzaj;Szkice\nP.1804.2015.123;;mapa scaleniowa;\n;88/1987;;4\n"
    )
    assert dict(Analysis.objects.values_list("material__kerg", "state")) == {
        "471/2015": "proposed",
        "88/1987": "agreed",
    }


def test_queries_do_not_grow_with_the_rows(world):
    for number, name in enumerate(OBREBY[1:], 2):
        Obreb.objects.create(
            project=world.project, unit=world.unit, number=f"{number:04}", name=name
        )
    load(world, made_up_register(3))
    counts = []
    for size in (30, 900):
        batch = send(world, made_up_register(size, seed=size))
        with CaptureQueriesContext(connection) as queries:
            assert apply(world, batch)["counts"]["added"] > size / 2
        counts.append(len(queries))
    assert counts[1] <= counts[0] + 3


@pytest.mark.parametrize("rows", ["P.1;\nP.1;7/80\n", "P.1;7/80\nP.1;\n"])
def test_rows_that_give_an_old_material_its_identifier_are_one(world, rows):
    load(world, "Identyfikator;KERG\n;7/80\n")
    assert load(world, f"Identyfikator;KERG\n{rows}") == (0, 1, 0)
    assert list(Material.objects.values_list("identifier", "kerg")) == [("P.1", "7/80")]


def test_two_old_materials_cannot_get_one_identifier(world):
    load(world, "Identyfikator;KERG\n;7/80\n;8/80\n")
    [error] = load(world, "Identyfikator;KERG\nP.1;7/80\nP.1;8/80\n")
    assert "line 3: line 2 has the same material, but with “7/80” in place of “8/80”" in error


def test_the_page_says_a_repeated_cause_once_with_every_line(world):
    rows = "".join(f"P.1804.2015.{n};0099\n" for n in range(1, 9))
    batch = send(world, f"Identyfikator;Obręb\n{rows}")
    assert len(batch["preview"]["errors"]) == 8
    text = world.browser("staff").get(world.page(f"imports/{batch['id']}/")).text
    assert text.count("Lines 2, 3, 4, 5, 6, 7, 8, 9: ") == 1


def test_the_page_says_when_it_lists_only_some_of_the_bad_lines(world, monkeypatch):
    monkeypatch.setattr(imports, "MAX_ERRORS", 7)
    rows = "".join(f"P.1804.2015.{n};0099\n" for n in range(1, 9))
    batch = send(world, f"Identyfikator;Obręb\n{rows}")
    text = world.browser("staff").get(world.page(f"imports/{batch['id']}/")).text
    assert "Lines 2, 3, 4, 5, 6, 7, 8: " in text
    assert "only the first 7 are listed" in text
