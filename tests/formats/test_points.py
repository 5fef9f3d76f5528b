import datetime
import io
import math

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from formats.messages import Refusal
from formats.points import ReadOptions, read_points, write_points
from formats.points.cells import split
from formats.points.layout import Layout
from formats.points.plain import parse_block
from formats.points.rows import parse_row

ROWS = [
    ("007", "5415800.00", "4752185.47"),
    ("9a_62", "5413531.36", "4759700.43"),
    ("15-1", "5408488.48", "4764697.32"),
    ("1004", "5400387.38", "4766821.05"),
]
CLEAN = [(number, float(x), float(y)) for number, x, y in ROWS]


def lines(template, end="\n"):
    return "".join(template.format(*row) + end for row in ROWS)


def read(content, **options):
    return read_points(
        content.encode() if isinstance(content, str) else content, "list", ReadOptions(**options)
    )


def triples(points):
    return list(zip(points.numbers, points.x, points.y, strict=True))


def refusal(content, **options):
    with pytest.raises(Refusal) as caught:
        read(content, **options)
    return str(caught.value)


def workbook(*sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "d-mmm"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return buffer.getvalue()


def formula_error():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, CLEAN[0])
        sheet.write_formula("D1", "=1/0", value="#DIV/0!")
    return buffer.getvalue()


SPACED = lines("{} {} {}")
TITLED = "Wykaz współrzędnych, źródło: śląskie\n" + SPACED
FORMS = {
    "spaces": SPACED,
    "tabs": lines("{}\t{}\t{}"),
    "runs of tabs": lines("{}\t\t{}\t\t{}"),
    "tabs and spaces": lines("{}\t{}  {}"),
    "semicolons": lines("{};{};{}"),
    "trailing separators": lines("{};{};{};;") + ";;;;\n",
    "commas": lines("{},{},{}"),
    "commas and spaces": lines("{}, {}, {}"),
    "decimal comma": SPACED.replace(".", ","),
    "decimal comma, semicolons": lines("{};{};{}").replace(".", ","),
    "decimal comma, quoted": lines('"{}","{}","{}"').replace(".", ","),
    "decimal comma, comma and space": lines("{}, {}, {}").replace(".", ","),
    "grouped digits": "".join(f"{n};{x:,.2f};{y:,.2f}\n" for n, x, y in CLEAN).replace(",", " "),
    "hard spaces in digits": "".join(f"{n} {x:,.2f} {y:,.2f}\n" for n, x, y in CLEAN).replace(
        ",", "\xa0"
    ),
    "right-aligned": lines("{:>10}{:>14}{:>14}"),
    "title": TITLED,
    "title with figures": "Obręb 0007 Pełkinie 180404_2, GK.6640.1.1738.2021\nUkład 1965 strefa 1\n2024-05-01\n"
    + SPACED,
    "header": "Nr punktu X [m] Y [m]\n" + "-" * 30 + "\n" + SPACED,
    "header on each page": "Nr X Y\n" + SPACED.replace("15-1", "\fNr X Y\n15-1"),
    "header with an ordinal": "Lp.;Nr;X;Y\n" + lines("1;{};{};{}"),
    "numbered columns": "180404_2.0006\nLp;Nr;X;Y\n1;2;3;4\n" + lines("1;{};{};{}"),
    "header with Y first": "nr;Y;X\n" + lines("{0};{2};{1}"),
    "header with the number last": "X,Y,nr\n" + lines("{1},{2},{0}"),
    "Excel's separator line": "sep=;\n" + lines("{};{};{}"),
    "footer": SPACED + "\nRazem: 4 punkty\nKoniec wykazu\n",
    "blank and comment lines": "\n# uwaga\n" + SPACED.replace("\n", "\n\n// uwaga\n; uwaga\n"),
    "CRLF": lines("{} {} {}", "\r\n"),
    "CR": lines("{} {} {}", "\r"),
    "no final newline": SPACED.strip(),
    "Ctrl-Z": lines("{} {} {}", "\r\n") + "\x1a",
    "EWMAPA": lines('{1} {2} 10.00 0.00 "{0}"'),
    "EWMAPA, bare": lines('{1} {2} "{0}"'),
    "GEONET": lines("{} {} {} -3.573 -1.711467 1"),
    "quoted code": lines('{} {} {} "12"'),
    **{
        name: TITLED.encode(name)
        for name in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "cp1250",
            "iso-8859-2",
            "cp852",
        )
    },
    "XLSX": workbook(CLEAN),
    "XLSX with a title and margin": workbook(
        [["Wykaz"], [], ["", "Nr", "X", "Y"], *(["", *row] for row in CLEAN)]
    ),
    "XLSX with text cells and a cover": workbook(
        [["Opis"]], [[cell.replace(".", ",") for cell in row] for row in ROWS]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_file(form):
    points = read(FORMS[form])
    assert triples(points) == CLEAN
    assert np.isnan(points.h).all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250", "iso-8859-2", "cp852"])
@pytest.mark.parametrize("word", ["Dąb", "ściana", "słup", "Źródło", "Łąka", "róg", "KOŚCIÓŁ"])
def test_polish_letters_survive(encoding, word):
    assert read(f"1 5415800.00 4752185.47 {word}\n".encode(encoding)).rest == [word]


def test_heights_and_codes():
    points = read(
        "1 5415800 4752185 210,5 słup graniczny\n2 5415800 4752185 KG\n3 5415800 4752185 007\n4 5415800 4752185 - x\n"
    )
    assert points.heights(99).tolist() == [210.5, 99, 99, 99]
    assert points.rest == ["słup graniczny", "KG", "007", "x"]


def test_a_numeric_code_is_no_height_when_the_header_or_the_user_says_so():
    for points in (
        read("nr X Y kod\n1 5415800 4752185 5210\n"),
        read("1 5415800 4752185 5210\n", ignore_heights=True),
    ):
        assert (math.isnan(points.h[0]), points.rest) == (True, ["5210"])


def test_reading_without_heights_hides_no_second_point():
    assert "line 5: the line holds a second" in refusal(
        SPACED + SPACED.replace("\n", " ", 1), ignore_heights=True
    )


def test_whole_metres_with_whole_heights_are_no_slip():
    assert read("1;5415800,5;4752185;210\n2;5415800;4752185,5;211,5\n").h.tolist() == [210, 211.5]


def test_geonet_columns_after_a_height():
    points = read("1 5415800.00 4752185.47 210.50 -3.573 -1.711467 1\n")
    assert (points.h[0], points.rest) == (210.5, [""])


@pytest.mark.parametrize(
    "line", ["40 51.4 19.1", "40 51 24 0.0 19 06 00", "40;51°24'00\";19°06'00,0\""]
)
def test_angles(line):
    assert triples(read(line, angular=True)) == [("40", pytest.approx(51.4), pytest.approx(19.1))]


BAD_LINES = {
    "5 NaN 4752185.47": "X is “NaN”",
    "5 NaN NaN": "X is “NaN”",
    "5 n/a 4752185.47": "X is “n/a”",
    "5 brak brak": "X is “brak”",
    "Wieża kościoła 4752185.47": "X is “kościoła”",
    "5 5415800.00 inf": "Y is “inf”",
    "5 5415800.00 4752185.47 nan": "H is “nan”",
    "5 54158OO.00 4752185.47": "not a number",
    "5 5_415_800 4752185.47": "not a number",
    "5 5415800.00": "needs a number, X and Y",
    "5": "needs a number, X and Y",
    "5415800.00 4752185.47": "no number",
    "5415800.00 4752185.47 210.5": "no number",
    "5 5,42E+06 4,75E+06": "cut its digits",
    "5 5 415 800.00 4 752 185.47": "group the digits",
    "1 5 5415800.00 4752185.47": "a column too many",
    "PP 1001 5415800.00 4752185.47": "a column too many",
    "5 5415800.00 4752185.47 5210": "cannot be a height",
    "5 5415800.00 4752185 47": "one coordinate with a separator",
    "5 5415800.00 4752185. 47": "one coordinate with a separator",
    "5 5415800.00 4752185 .47": "one coordinate with a separator",
    "5 5415800.00 4752185.47 6 5413531.36 4759700.43": "a second point",
    "5 5415800.00 4752185.476 5413531.36 4759700.43": "a second point",
}


@pytest.mark.parametrize("separator", [" ", ";", "\t"])
@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize("bad", BAD_LINES)
def test_a_bad_line_is_named_wherever_it_stands(bad, position, separator):
    rows = SPACED.splitlines()
    rows.insert(position, bad)
    message = refusal("\n".join(rows).replace(" ", separator))
    assert message.startswith(f"list, line {position + 1}: ")
    assert BAD_LINES[bad] in message


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "list: the file is empty"),
        ("nr X Y\n# nic\n", "list: the file is empty"),
        ("1,n/a,4752185.47,210.55,słup\n2,5415800.00,4752185.47\n", "line 1: X is “n/a”"),
        ("1,5415800,00,4752185,47\n", "line 1: commas both"),
        ("1;;4752185.47\n", "line 1: X is missing"),
        ("1\t\t4752185.47\t210.5\n2\t5415800.00\t4752185.47\n", "line 1: X is missing"),
        (";5415800.00;4752185.47\n2;5415800.00;4752185.47\n", "line 1: the point has no number"),
        (SPACED + "Wieża\n" + SPACED, "line 5: a point needs"),
        ("1 5415800 4752185 " + "x" * 3000, "line 1: the line is over"),
        (b"%PDF-1.7\x00\x01\x02", "not a text file"),
        (SPACED.encode() * 100 + b"\x00" * 50, "line 401: the file is damaged"),
        (
            "1 5415800 4752185 żółć\n".encode() + "2 5415800 4752185 ż\n".encode("cp1250"),
            "line 2: the text is not valid UTF-8",
        ),
        (b"1 5415800 4752185 \x8f\n", "line 1: the code page is uncertain"),
        (workbook(CLEAN)[:-200], "not a readable spreadsheet"),
        (formula_error(), "line 1: the cell D1 holds a formula's error"),
        (workbook(CLEAN, CLEAN[:3]), "several sheets hold points"),
        (
            workbook([[datetime.date(2026, 1, 15), 5415800.0, 4752185.47]]),
            "line 1: the spreadsheet has turned",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_refusals_name_their_cause(content, expected):
    assert expected in refusal(content)


def test_a_stray_far_cell_is_named():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, CLEAN[0])
        sheet.write("XFD1048576", "x")
    assert "line 1048576: passed over as text" in read(buffer.getvalue()).notes[0].text()


def test_every_bad_line_is_listed_up_to_a_limit():
    assert len(refusal(SPACED + "5 x 4752185.47\n" * 3).splitlines()) == 3
    assert "only the first 200" in refusal(SPACED + "5 x 4752185.47\n" * 5000)


@pytest.mark.parametrize("copies", [3, 1000])
def test_the_limit_on_points(copies):
    assert "over 10 points" in refusal(SPACED * copies, max_points=10)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (TITLED, "line 1: passed over as text"),
        (SPACED + "#5 5415800.00 4752185.47\n", "were not read as points: 5"),
        (SPACED[:-3], "line 4: the last figure is shorter"),
    ],
)
def test_what_was_passed_over_is_said(content, note):
    assert note in " ".join(message.text() for message in read(content).notes)


def test_lines_are_counted_across_blocks():
    text = "Tytuł\n" + SPACED * 5000 + "\n# x\n" + SPACED * 5000
    points = read(text)
    assert (len(points), points.lines[0], points.lines[-1]) == (40_000, 2, 40_003)
    assert "line 40004: " in refusal(text + "5 x 4752185.47\n")


coordinates = st.floats(10_000, 9e6) | st.floats(-90_000, -10_000)
numbers = st.text('0123456789abŁ_-/ ."#;,', min_size=1, max_size=8).filter(
    lambda n: n == " ".join(n.split())
)


@given(
    st.lists(
        st.tuples(numbers, coordinates, coordinates, st.none() | st.floats(0, 2500)),
        min_size=1,
        max_size=8,
    )
)
def test_what_is_written_reads_back(rows):
    names, x, y, h = zip(*rows, strict=True)
    x, y, h = np.array(x), np.array(y), np.array(h, float)
    points = read("".join(write_points(names, x, y, h)))
    assert points.numbers == list(names)
    np.testing.assert_allclose([points.x, points.y, points.h], [x, y, h], rtol=0, atol=5.1e-5)


@given(
    st.lists(
        st.floats(5e6, 6e6) | st.integers(5 * 10**11, 6 * 10**11).map(lambda n: n / 1e5), min_size=1
    ),
    st.integers(0, 6),
)
def test_figures_are_written_as_format_would(values, decimals):
    x = np.array(values)
    written = "".join(write_points(["1"] * len(x), x, x, decimals=decimals))
    assert written == "".join(f"1 {v:.{decimals}f} {v:.{decimals}f}\n" for v in values)


cells = st.sampled_from(
    [
        "1",
        "007",
        "a_1",
        "5415800.00",
        "4752185,47",
        "-33595.28",
        "210.5",
        "-",
        "nan",
        "KG",
        "1e5",
        "1_0",
        "",
        "5.",
    ]
)


@given(
    st.lists(
        st.tuples(
            cells,
            st.sampled_from(["5415800.00", "-33595,28", "415", "."]),
            st.just("4752185.47"),
            st.lists(cells, max_size=2),
        ),
        min_size=1,
        max_size=2,
    ),
    st.sampled_from(" ;\t,"),
    st.booleans(),
)
def test_the_quick_path_agrees_with_the_careful_one(rows, separator, heights):
    texts = [separator.join([*row[:3], *row[3]]) for row in rows]
    block = parse_block("\n".join(texts) + "\n", separator, 3 + len(rows[0][3]), heights=heights)
    if block is not None:
        careful = [parse_row(split(text, separator), Layout(), heights=heights) for text in texts]
        np.testing.assert_equal(list(zip(*block, strict=True)), [tuple(point) for point in careful])


@given(st.binary(max_size=60) | st.text('0123456789 .,;\t\n"#-eXY', max_size=80).map(str.encode))
def test_any_bytes_give_finite_points_or_a_refusal(data):
    try:
        points = read(data)
    except Refusal as refused:
        assert str(refused).startswith("list")
    else:
        assert np.isfinite([points.x, points.y]).all()


@given(st.integers(0, 3), st.integers(0, 26), st.sampled_from([*'xO?-"/ ,;', ""]))
def test_a_slip_of_the_finger_never_drops_a_point(row, column, typed):
    rows = SPACED.splitlines()
    rows[row] = rows[row][:column] + typed + rows[row][column + 1 :]
    try:
        assert len(read("\n".join(rows))) == len(ROWS)
    except Refusal as refused:
        assert f"line {row + 1}" in str(refused)


@pytest.mark.parametrize("place", ["51.4 19.1", "51,4;19,1", "51°24'00\" 19°06'00\""])
def test_a_point_named_in_letters_with_small_coordinates_is_no_title(place):
    gap = ";" if ";" in place else " "
    text = "".join(f"{name}{gap}{place}\n" for name in ("Wieża", "7", "B"))
    assert read(text, angular=True).numbers == ["Wieża", "7", "B"]


def test_a_point_named_in_letters_with_whole_local_coordinates_is_no_title():
    points = read("Godło 164 323\nA 500 600\nB 1000 -700.5\n1 900 950\n")
    assert triples(points) == [("A", 500, 600), ("B", 1000, -700.5), ("1", 900, 950)]


def test_a_remark_after_geonet_columns_is_not_dropped_as_the_zone():
    assert read("1 5415800.00 4752185.47 -3.573 -1.711467 słup stary\n").rest == ["słup stary"]
