"""The table reader on tables as offices really keep them."""

import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.egib.from_table import VOCABULARY as EGIB
from formats.egib.from_table import read_register_table
from formats.messages import BadRow, Refusal
from formats.sheets import CellError, FormattedNumber, Merged, Sheet
from formats.tables import (
    Reason,
    Row,
    choose_sheets,
    error_faults,
    find_table,
    guess_columns,
    identifier_text,
    read_tables,
    split_unit,
    table_of_sheet,
)
from tests.books import workbook

HEADER = ["Obręb", "Nr działki", "Powierzchnia [ha]", "Klasoużytek"]
ROWS = [
    ["0007", "12/3", 0.1334, "RIVb"],
    ["0007", "150", 13.045, "PsIV"],
    ["0008", "77", 3.33, "Bi"],
]
PARCELS = [("0007.12/3", 1334), ("0007.150", 130450), ("0008.77", 33300)]


def csv(rows):
    return "\n".join(";".join(map(str, row)) for row in rows).encode()


def parcels(data):
    return [(parcel.id, parcel.area) for parcel in read_register_table(data, "t").parcels]


def notes(data):
    return " ".join(note.text() for note in read_register_table(data, "t").notes)


@pytest.mark.parametrize(
    "header",
    [
        [["Obręb", "Nr działki", "Powierzchnia", "Klasoużytek"], ["", "", "[ha]", ""]],
        [["Obręb", "Nr", "Powierzchnia", "Klasoużytek"], ["", "działki", "w ha", ""]],
        [
            ["Obręb", "Działka", "", "Klasoużytek"],
            ["", "Numer", "Powierzchnia", ""],
            ["", "", "ha"],
        ],
        [["Położenie", "", "Dane", ""], HEADER],
        [["Wykaz działek"], ["Powiat: zmyślony", "", "Stan na 2026"], HEADER, [1, 2, 3, 4]],
        [["Obręb", "Nr działki (wg mapy)", "Pow. (ha)", "Klasoużytek"]],
    ],
)
def test_any_header_reads_like_one_row(header):
    assert parcels(csv(header + ROWS)) == parcels(workbook({"A": header + ROWS})) == PARCELS


def test_a_group_gives_its_columns_their_meaning():
    rows = [["Działka", "", "Użytek", ""], ["Nr", "Powierzchnia", "Oznaczenie", "Powierzchnia"]]
    [table] = read_tables(csv([*rows, ["1", 5, "R", 5]]), "t", EGIB).tables
    assert guess_columns(table.headings, EGIB) == {"number": 0, "use_area": 3, "area": 1, "use": 2}
    assert table.notes[0].text() == "the header takes lines 1 to 2."


def test_merged_cells_serve_all_their_rows_and_columns():
    rows = [
        ["Obręb", "Działka", ""],
        ["", "Nr", "Pole"],
        [7, "1", 5],
        ["", "2", 6],
        ["", "Razem", 11],
        ["", "3", 7],
    ]
    merged = (Merged(0, 0, 1, 0), Merged(0, 1, 0, 2), Merged(2, 0, 4, 0))
    table = table_of_sheet(Sheet("A", rows, merged=merged, hidden_rows=frozenset([3])), EGIB)
    assert table.headings == ["Obręb", "Działka Nr", "Działka Pole"]
    assert [row.cells for row in table.rows] == [[7, "1", 5], [7, "2", 6], ["", "3", 7]]
    assert "lines that the sheet hides are read too: 4." in [note.text() for note in table.notes]


@pytest.mark.parametrize(
    ("tail", "said"),
    [
        ([["Razem", "", 16.5084]], "totals: 5."),
        ([["", "OGÓŁEM:", 16.5084]], "totals: 5."),
        ([["0008", "Razem", 3.33]], "totals: 5."),
        ([["Razem działek:", 3, "16,51 ha"]], "totals: 5."),
        ([["Liczba działek: 3"]], "totals: 5."),
        ([["0008 Suma", "", 3.33]], "totals: 5."),
        ([["", 3, 16.51]], "totals: 5."),
        ([["", "", 16.5084]], "totals: 5."),
        ([["Sporządził: geodeta", "", "12.03.2026"]], "a remark: 5."),
        ([["", "Sprawdziła:", "inspektor"], ["", "(pieczątka i podpis)"]], "a remark: 5, 6."),
        ([[], ["Dane mają charakter poglądowy"]], "a remark: 6."),
        ([["Strona 1 z 1"], ["Zmyślone, dnia 12.03.2026 r."]], "a remark: 5, 6."),
        ([HEADER], "repeated header or column numbers: 5."),
    ],
)
def test_totals_and_footers_are_passed_over_and_told_of(tail, said):
    for data in (csv([HEADER, *ROWS, *tail]), workbook({"A": [HEADER, *ROWS, *tail]})):
        assert parcels(data) == PARCELS
        assert said in notes(data)


def test_a_last_parcel_with_gaps_is_no_total():
    assert parcels(csv([HEADER, *ROWS, ["", 3, 0.5]]))[-1] == ("0008.3", 5000)


def test_a_remark_that_begins_like_a_total_loses_no_record():
    rows = [
        ["Uwagi", "Nr działki", "Pole"],
        ["Razem z 12/4", "12/3", 5],
        ["Sporządził geodeta", "7", 6],
    ]
    assert parcels(csv(rows)) == [("12/3", 5), ("7", 6)]


def test_words_in_place_of_a_parcel_are_a_fault_not_a_footer():
    with pytest.raises(Refusal, match="line 5: the identifier is missing"):
        parcels(csv([HEADER, *ROWS, ["0008", "brak"]]))


def test_a_second_table_under_the_first_is_refused():
    with pytest.raises(Refusal, match="line 6: another table begins here"):
        parcels(csv([HEADER, *ROWS, [], ["Id budynku", "Nr działki", "Pow. zabudowy"], [5, 7, 90]]))


def test_captions_give_the_obreb():
    rows = [
        ["Obręb: Wola (0007)"],
        HEADER[1:],
        *(r[1:] for r in ROWS[:2]),
        ["Obręb 8"],
        ROWS[2][1:],
    ]
    assert parcels(csv(rows)) == PARCELS
    assert "taken from the captions on lines 1, 5." in notes(csv(rows))


def test_every_sheet_that_fits_is_read_and_the_others_are_named():
    data = workbook(
        {
            "Opis": [["Wykaz zmyślony"]],
            "A": [HEADER, ROWS[0]],
            "dalej": [ROWS[1]],
            "kopia": [HEADER, ROWS[0]],
            "B": [HEADER[::-1], ROWS[2][::-1]],
            "Zestawienie": [["Obręb", "Powierzchnia"], ["0007", 13]],
            "Budynki": [["Id budynku", "Pow. zabudowy"], ["0007.5", 90]],
        }
    )
    assert parcels(data) == PARCELS
    assert len(read_register_table(data, "t").buildings) == 1
    for said in (
        "read: A, dalej, B, Budynki.",
        "not read: Opis, Zestawienie.",
        "not read: kopia.",
        "takes that of “A”",
    ):
        assert said in notes(data)


def test_sheets_named_after_obreby_keep_their_parcels_apart():
    rows = [["Nr działki", "Pole"], ["1", 500], ["2", 600]]
    data = workbook({"0007 Wola": rows, "Obręb 8": rows[:2]})
    assert parcels(data) == [("0007.1", 500), ("0007.2", 600), ("0008.1", 500)]


def test_two_states_of_the_same_parcels_are_not_mixed():
    data = workbook({"2025": [HEADER, *ROWS], "2026": [HEADER, *ROWS[:2]]})
    with pytest.raises(Refusal, match="sheet “2026”: 2 of its parcels are on an earlier sheet"):
        parcels(data)


def test_a_hidden_sheet_is_read_only_when_chosen():
    sheets = [Sheet("stary", [[1]], hidden=True), Sheet("nowy", [[2]])]
    read, [note] = choose_sheets(sheets, lambda sheet: True)
    assert (read, note.text()) == ([sheets[1]], "hidden sheets are not read: stary.")
    assert choose_sheets(sheets, lambda sheet: False, ["stary"])[0] == [sheets[0]]


def test_a_sheet_that_is_not_there_is_refused():
    with pytest.raises(Refusal, match="there is no sheet “B”"):
        read_tables(workbook({"A": [HEADER]}), "t", EGIB, sheets=["B"])


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (FormattedNumber(7, "0007"), "0007"),
        (FormattedNumber(1001, "1001.00"), "1001"),
        (FormattedNumber(100.11, "100.110"), "100.110"),
        (150.0, "150"),
        ("12/3/2026", "12/3/2026"),
        ("GRU-12", "GRU-12"),
        ("1.2.3", "1.2.3"),
    ],
)
def test_an_identifier_reads_as_it_is_shown(cell, text):
    assert identifier_text(cell, whole=True) == text


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *((text, "into a date") for text in ("12.mar", "gru-87", "Dec-45", "3-Jan", "01.12.1987")),
        (datetime.date(2026, 3, 12), "into a date"),
        ("1,80404E+17", "cut the digits"),
        (100.11, "fraction 100.11"),
        (CellError("#REF!"), "error #REF!"),
    ],
)
def test_a_destroyed_identifier_is_a_bad_row(cell, cause):
    with pytest.raises(BadRow) as bad:
        identifier_text(cell, whole=True)
    assert cause in bad.value.cause.text()


def test_an_error_counts_only_in_a_column_that_is_read():
    [table] = read_tables(b'Nr dzialki;Pole;x\n="007";5;#N/D\n2;#ADR!;', "t", EGIB).tables
    assert table.rows[0].cells[0] == "007"
    assert [line for line, _ in error_faults(table, [0, 1])] == [3]


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("dh tam [mm]", ("dh tam", "mm")),
        ("Pole w m²", ("Pole", "m2")),
        ("kąt (°)", ("kąt", "deg")),
        ("H m n.p.m.", ("H", "m")),
        ("H [m] Kronsztadt", ("H Kronsztadt", "m")),
        ("R_km", ("R", "km")),
        ("d [stopy]", ("d", "stopy")),
        ("Punkt A", ("Punkt A", "")),
    ],
)
def test_a_unit_is_split_from_its_heading(heading, parts):
    assert split_unit(heading) == parts


cells = st.sampled_from(
    ["", "", "Razem", "Obręb 7", "Nr działki", "Pole", "[ha]", "12/3", 1.0, 2.0, "x"]
)
ranges = st.tuples(*[st.integers(0, 4)] * 4).map(
    lambda r: Merged(r[0], r[1], r[0] + r[2], r[1] + r[3])
)


@given(
    st.lists(st.lists(cells, max_size=4), max_size=8), st.lists(ranges, max_size=3), st.booleans()
)
def test_every_row_is_a_record_a_header_or_told_of(grid, merged, optional):
    sheet = Sheet("A", grid, merged=tuple(merged))
    table = table_of_sheet(sheet, EGIB, key_fields=["number"], optional_header=optional)
    known = [row.line for row in table.rows] + [row.line for row in table.passed]
    left = [n for n, row in enumerate(grid, 1) if any(row) and n not in known]
    assert len(known) == len(set(known))
    assert left[:1] == ([table.header_line] if table.header_line else [])
    assert len(left) <= 4 and not any(left[0] < line < left[-1] for line in known if left)
    assert all(len(row.cells) == len(table.headings) for row in table.rows)


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 30)), min_size=1, max_size=8))
def test_no_full_record_is_ever_taken_for_a_total(records):
    rows = [
        Row(n, list(map(str, cells)))
        for n, cells in enumerate([("Nr działki", "Pole"), *records], 1)
    ]
    table = find_table(rows, EGIB, key_fields=["number"])
    assert len(table.rows) == len(records) and not any(
        r.reason is Reason.TOTAL for r in table.passed
    )


def test_the_office_cases_give_their_right_results(shared):
    office = shared / "cases/office"
    base = read_register_table((office / "egib-base.xlsx").read_bytes(), "t").parcels
    files = [path for path in office.glob("egib-*") if "date" not in path.name]
    assert len(files) == 12
    for path in files:
        found = read_register_table(path.read_bytes(), path.name).parcels
        assert {(p.id, p.area, p.uses[0].ofu) for p in found} == {
            (p.id, p.area, p.uses[0].ofu) for p in base
        }, path.name
    for path in office.glob("egib-parcel-date-*"):
        with pytest.raises(
            Refusal, match="line 2: the spreadsheet has turned a number into a date"
        ):
            read_register_table(path.read_bytes(), path.name)
