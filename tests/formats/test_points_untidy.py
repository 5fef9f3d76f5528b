"""Point lists as offices save them read like clean ones, and say what was decided."""

import io

import numpy as np
import pytest
import xlsxwriter

from config.cli import main
from formats.messages import Refusal
from tests.formats.test_points import read, refusal, triples
from transforms.tools.converter import convert_text

X, Y = 5541000.1, 7430000.2
XY = "5541000.10;7430000.20"


def book(hidden=(), merged=(), **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for cells in merged:
                sheet.merge_range(cells, "")
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
            if name in hidden:
                sheet.hide()
    return buffer.getvalue()


def in_each_form(text):
    """A table with semicolons; with tabs; and as a workbook."""
    rows = [line.split(";") for line in text.splitlines()]
    return [text, text.replace(";", "\t"), book(A=rows)]


def said(points):
    return "\n".join(message.text() for message in points.account())


@pytest.mark.parametrize("number", ["Nr pkt", "Numer punktu", "Nr pikiety", "Nazwa pkt.", "Znak"])
def test_the_number_is_told_from_an_ordinal_a_code_and_a_parcel(number):
    for content in in_each_form(f"Lp.;{number};Nr działki;Kod;X;Y\n1;101;12/3;KRAW;{XY}\n"):
        points = read(content)
        assert (triples(points), points.rest) == ([("101", X, Y)], ["12/3 KRAW"])
        assert f"number: column 2 “{number}”" in said(points)


@pytest.mark.parametrize(
    "heading",
    [
        "Rzędna",
        "H [m] Kronsztadt",
        "Wys.",
        "Rz. ter.",
        "H Kr",
        "H [Kr]",
        "Z rzędna [m n.p.m.]",
        "H (PL-EVRF2007-NH)",
        "Wysokość H",
    ],
)
def test_headings_of_the_height(heading):
    text = f"Nr;X;Y;Kod;{heading}\n101;{XY};15;812.30\n"
    for content in [*in_each_form(text), text.replace(";", " ")]:
        points = read(content)
        assert (points.h.tolist(), points.rest) == ([812.3], ["15"])
        assert f"height: column 5 “{heading}”" in said(points)


@pytest.mark.parametrize("heading", ["mH", "Wys. anteny", "Błąd H", "Kod"])
def test_headings_that_are_no_height(heading):
    points = read(f"Nr;X;Y;{heading}\n101;{XY};1.85\n")
    assert np.isnan(points.h[0]) and "height: not read" in said(points)


def test_a_height_that_is_not_recognised_is_told_of():
    for content in in_each_form(f"Nr;X;Y;Poziom\n101;{XY};812.30\n"):
        assert "column 4 “Poziom” is not read as the height" in said(read(content))


@pytest.mark.parametrize("other", ["12/3", "007", "KG"])
@pytest.mark.parametrize("copies", [1, 3000])
def test_whole_numbers_among_codes_are_no_heights(other, copies):
    text = f"1;{XY};1480\n" * copies + f"2;{XY};5210\n3;{XY};{other}\n"
    for content in in_each_form(text)[:: 1 if copies == 1 else 3]:
        points = read(content)
        assert np.isnan(points.h).all() and points.rest[-3:] == ["1480", "5210", other]
        assert "are not read as heights" in said(points)


def test_whole_heights_stay_where_others_have_decimals_or_codes_follow():
    assert read(f"1;{XY};210\n2;{XY};211.5\n3;{XY};KG\n").h[0] == 210
    assert read(f"1;{XY};210;KG\n2;{XY};KG\n").h[0] == 210


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Nr punktu granicznego X Y H", "7-1"),
        ("Lp Oznaczenie znaku w terenie Wsp. X [m] Wsp. Y [m] Rzędna terenu", "1 7-1"),
        ("Nr Gmina X północ Y wschód H", "7-1 Wola"),
        ("Numer punktu osnowy Rodzaj stabilizacji X Y H", "7-1 słup"),
    ],
)
def test_headings_of_several_words_among_spaces(header, cells):
    points = read(f"{header}\n{cells} {X} {Y} 212.30\n")
    assert (triples(points), points.h[0]) == ([("7-1", X, Y)], 212.3)


@pytest.mark.parametrize(
    "text",
    [
        "Nr;X [km];Y [km];H [cm]\n1;5541.0001;7430.0002;21230\n",
        "Nr;X;Y;H\n;[mm];[mm];(mm)\n1;5541000100;7430000200;212300\n",
        "Nr;Współrzędne [km];;Rzędna w cm\n;X;Y;\n1;5541.0001;7430.0002;21230\n",
    ],
)
def test_units_are_converted(text):
    for content in in_each_form(text):
        points = read(content)
        assert (triples(points), points.h[0]) == ([("1", X, Y)], 212.3)
        assert "is converted" in said(points)


def test_a_row_of_units_among_spaces():
    assert read(f"Nr X Y H\n   [m] [m] [cm]\n1 {X} {Y} 1230\n").h[0] == 12.3


@pytest.mark.parametrize(
    "header",
    ["Nr;X;Y;H [ft]", "Nr;X;Y;H\n;[m];[m];[ft]", "Znak;Pn;Wsch;Poziom [cm]", ";[m];[m];[cm]"],
)
def test_a_unit_is_never_ignored(header):
    for content in in_each_form(f"{header}\n1;{XY};700\n"):
        assert "must be in m" in (text := refusal(content)) or "cannot be matched" in text


@pytest.mark.parametrize(
    "text",
    [
        "1;50°30′00.0”;21°15′00.0”",
        "1;50º30’00’’ N;21º15’00’’ E",
        '1;"50°30\'00""";"21°15\'00"""',
        "1;50.5°;21.25°",
        "Nr;B [g];L [g]\n1;56.1111111111111;23.6111111111111",
    ],
)
def test_angles_as_they_are_typed(text):
    for content in in_each_form(text)[: 2 if '"' in text else 3]:
        found = triples(read(content, angular=True))
        assert found == [("1", pytest.approx(50.5, abs=1e-11), pytest.approx(21.25, abs=1e-11))]


@pytest.mark.parametrize("header", ["X[m],Y[m],Z[m]\n", ""])
def test_geocentric_points_without_numbers(header):
    with pytest.raises(Refusal, match="no number"):
        convert_text(header + "3837100.125,1596300.250,4822400.375", "XYZ-GRS80", "1992")


def test_a_geocentric_z_is_read_by_its_heading():
    clean = convert_text("1 3837100.125 1596300.250 4822400.375", "XYZ-GRS80", "1992")
    coded = convert_text(
        "Nr;Kod;X;Y;Z\n1;15;3837100.125;1596300.250;4822400.375", "XYZ-GRS80", "1992"
    )
    assert coded.rows == clean.rows
    assert "Z: column 5 “Z”" in coded.description[-1].text()


@pytest.mark.parametrize(
    "closing", ["Razem;2", "Suma;11082000.20;14860000.40", "Sporządził: A. Próbny, 12.03.2024"]
)
def test_totals_and_footers_are_passed_over_and_said(closing):
    for content in in_each_form(f"Nr;X;Y\n1;{XY}\n2;{XY}\n{closing}\n"):
        points = read(content)
        assert points.numbers == ["1", "2"] and "passed over" in said(points)


def test_a_line_break_in_quotes_keeps_the_lines_of_later_rows():
    points = read(f'Nr;Opis;"X\n[m]";Y\n1;"słup\nbetonowy";{XY}\n2;bolec;{XY}\n')
    assert (points.rest, points.lines.tolist()) == (["słup betonowy", "bolec"], [3, 5])


def test_an_unclosed_quote_swallows_no_point():
    assert read(f'1;{XY};"rura\n2;{XY};rura 2"\n').numbers == ["1", "2"]


@pytest.mark.parametrize(("cell", "number"), [("1\xa0001", "1001"), ('="0007"', "0007")])
def test_numbers_as_a_spreadsheet_writes_them(cell, number):
    assert read(f"{cell};{XY}\n").numbers == [number]


@pytest.mark.parametrize("cell", ["12.mar", "01.02.2024", "#ADR!"])
def test_a_number_that_a_spreadsheet_has_destroyed(cell):
    assert "line 2: " in refusal(f"1;{XY}\n{cell};{XY}\n")


def test_every_visible_sheet_of_points_is_read():
    header = ["Kod", "Nr", "X", "Y"]
    data = book(
        Opis=[["Stron", 2, 3.5]],
        A=[header, ["KG", 1, X, Y]],
        B=[["KG", 2, X, Y]],
        Stary=[header, ["KG", 3, X, Y]],
        hidden=["Stary"],
    )
    points = read(data)
    assert (points.numbers, points.sheet_of(1)) == (["1", "2"], "B")
    assert "hidden sheets are not read: Stary" in said(points) and "read: Opis" in said(points)
    assert read(data, sheets=("Stary",)).numbers == ["3"]
    assert "no sheet “C”" in refusal(data, sheets=("C",))


def test_a_fault_names_its_sheet():
    data = book(A=[[1, X, Y]], B=[[2, X, Y], [3, "x", Y]])
    assert "line 2: sheet “B”: X is “x”" in refusal(data)


def test_a_merged_header_of_two_rows():
    rows = [
        ["Nr", "Współrzędne", "", "Błąd", "", "Kod"],
        ["", "X", "Y", "X", "H"],
        [1, X, Y, 0.1, 0.2, 15],
    ]
    points = read(book(A=rows, merged=["A1:A2", "B1:C1", "D1:E1", "F1:F2"]))
    assert triples(points) == [("1", X, Y)] and np.isnan(points.h[0])


def test_a_point_above_the_header_is_not_lost():
    assert "line 1: a point stands above" in refusal(
        book(A=[[1, X, Y], ["Nr", "X", "Y"], [2, X, Y]])
    )


def test_the_command_says_how_it_read(tmp_path, capsys):
    (tmp_path / "a").write_text(f"Nr;X;Y;Poziom\n101;{XY};812.30\n")
    assert main(["convert", "--from", "2000/21", "--to", "1965/1", str(tmp_path / "a")]) == 0
    err = capsys.readouterr().err
    assert "number: column 1 “Nr”, X: column 2 “X”, Y: column 3 “Y”, height: not read" in err
    assert "points without a height: 1 of 1. 0 m is taken" in err


@pytest.mark.parametrize(
    ("name", "systems", "line"),
    [
        ("field/number-column.csv", "2000/21 1965/1", "102 5398187.0898"),
        ("field/height-heading.csv", "2000/21 1965/1", "101 5398186.0895 4561157.4469 812.30"),
        ("field/parcel-as-height.txt", "2000/21 1965/1", "33 5398206.0435 4561197.4851"),
        ("field/long-heading.txt", "2000/21 1992", "7-102 "),
        ("field/dms-curly-quote.txt", "BL-GRS80 1992", "1 257652.5258 645969.2926"),
        ("office/convert-html.xls", "1965/1 2000/21", "1002 5543270.0102"),
        ("office/convert-xml2003.xls", "1965/1 2000/21", "1002 5543270.0102"),
        ("office/convert-two-row-nr-lp.xlsx", "1965/1 2000/21", '7559108.6812 "1510"'),
        ("office/convert-zeros-format.xlsx", "1965/1 2000/21", "0007 "),
    ],
)
def test_the_collected_cases(shared, capsys, name, systems, line):
    source, target = systems.split()
    assert main(["convert", "--from", source, "--to", target, str(shared / "cases" / name)]) == 0
    assert line in capsys.readouterr().out


@pytest.mark.parametrize("header", ["", "nr;X;Y;H\n"])
@pytest.mark.parametrize("none", ["-999", "-999.99", "-999,000"])
def test_a_placeholder_is_no_height(header, none):
    for form in in_each_form(f"{header}1;{XY};{none}\n2;{XY};-998.50\n"):
        points = read(form)
        assert points.heights(0).tolist() == [0, -998.5]
        assert "taken to mean that the point has none (such points: 1)" in said(points)


@pytest.mark.parametrize(
    ("header", "last", "doubted"),
    [("", "0.05", True), ("nr;X;Y;H\n", "0.05", False), ("", "1.20", False), ("", "-0.10", False)],
)
def test_unheaded_figures_as_small_as_mean_errors_are_doubted(header, last, doubted):
    for form in in_each_form(f"{header}1;{XY};0.03\n2;{XY};{last}\n"):
        assert ("If they are mean errors" in said(read(form))) == doubted
