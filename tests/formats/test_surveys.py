import datetime
import io

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from formats.exports import to_xlsx
from formats.messages import Refusal
from formats.surveys import (
    MAX_SECTIONS,
    read_benchmarks,
    read_observations,
    read_sections,
    read_stations,
)

SECTIONS = [(("Łąka1", "007"), (0.85, 1.2345, -1.2351)), (("007", "12"), (1.2, -0.5))]


def content(records):
    return [(row.points, row.figures) for row in records.rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250", "cp852"])
@pytest.mark.parametrize(
    "text",
    [
        "Łąka1 007 0,85 1,2345 -1,2351\r\n007\t12  1,2 −0,5 # uwaga\r\n".replace("−", "-"),
        "Zestawienie odcinków\nod do długość [km] dh tam dh powrót\nŁąka1 007 .85 1.2345 -1.2351\n007 12 1.2 -.5",
        "Lp;Od;Do;dh tam;dh powrót;R [km];Uwagi\n1;Łąka1;007;1,2345;-1,2351;0,85;most\n2;007;12;-0,5;;1,2;\n",
        '"Łąka1","007","0,85","1,2345","-1,2351"\n007,12,1.2,-0.5,\n',
    ],
)
def test_sections_as_people_save_them(text, encoding):
    assert content(read_sections(text.encode(encoding), "f")) == SECTIONS


@pytest.mark.parametrize(
    "text",
    [
        "A 7 0,5121 0,5130",
        "Nr stanowiska;Od;Do;Δh II [m];Δh I [m]\n1;A;7;0,5130;0,5121",
        "Dziennik niwelacji\nod do dh I dh II\nA 7 0.5121 0.5130",
    ],
)
def test_stations_as_people_save_them(text):
    assert content(read_stations(text.encode(), "f")) == [(("A", "7"), (0.5121, 0.513))]


def test_spreadsheet():
    header = ["od", "do", "km", "tam", "powrót"]
    rows = [["Łąka1", "007", 0.85, 1.2345, -1.2351], ["007", 12, 1.2, -0.5]]
    assert content(read_sections(to_xlsx(header, rows), "f")) == SECTIONS
    rows[1][1] = datetime.date(2024, 1, 2)
    with pytest.raises(Refusal, match="line 3.*into a date"):
        read_sections(to_xlsx(header, rows), "f")


def test_a_second_sheet_with_figures_typed_as_text_is_not_passed_over():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet().write_row(0, 0, ["A", 200.1])
        book.add_worksheet().write_row(0, 0, ["B", "201,3"])
    found = read_benchmarks(buffer.getvalue(), "f")
    assert content(found) == [(("A",), (200.1,)), (("B",), (201.3,))]


def test_a_header_sets_the_order_of_an_angle():
    text = "stanowisko lewy prawy kąt\n2 1 3 99,5\n1 2 100\n"
    found = content(read_observations(text.encode(), "f"))
    assert found == [(("1", "2", "3"), (99.5,)), (("1", "2"), (100,))]


def test_lines_passed_over_are_reported():
    found = read_benchmarks(b"Wykaz reperow\nA 200.1\n# B 201.3\n", "f")
    assert [line for line, _ in found.skipped] == [1, 3]


@given(
    st.lists(st.tuples(st.integers(1, 50_000), st.integers(-900_000, 900_000)), min_size=1),
    st.sampled_from([" ", "\t", ";", "|", ", "]),
    st.sampled_from(".,"),
)
def test_figures_come_back(rows, separator, mark):
    lines = [
        separator.join(
            [
                str(i),
                str(i + 1),
                f"{km / 1000:.3f}".replace(".", mark),
                f"{dh / 1e4:.4f}".replace(".", mark),
            ]
        )
        for i, (km, dh) in enumerate(rows)
    ]
    found = read_sections("\n".join(lines).encode(), "f")
    assert [row.figures for row in found.rows] == [(km / 1000, dh / 1e4) for km, dh in rows]


@given(st.text('AB12 .,;"\t\n#-', max_size=60) | st.binary(max_size=40))
def test_anything_is_read_or_refused(data):
    try:
        found = read_observations(data if isinstance(data, bytes) else data.encode(), "f")
    except Refusal as refusal:
        assert str(refusal).startswith("f")
    else:
        assert all(len(row.points) in (2, 3) and len(row.figures) == 1 for row in found.rows)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_sections, "", "f: the columns should be"),
        (read_sections, "A B 850 1.2", "line 1.*outside the range"),
        (read_sections, "A B 0.8 1.2 1.2", "line 1.*same sign"),
        (read_sections, "A B 0.8 1.2O\nB C 1 1.0", "line 1.*not a number"),
        (read_sections, "A A 0.8 1.2", "line 1.*twice"),
        (read_sections, "A;B;1;1.0\nB;C;;1.2;-1.2", "line 2.*not a number"),
        (read_sections, "A B 1 1.0\nkoniec linii\nB C 1 1.0", "line 2"),
        (read_sections, "od;do;km;dh [ft]\nA;B;1;12.5", "line 1.*must be in m"),
        (read_sections, "od;do;dh;coś\nA;B;1.1;1.2", "line 1.*columns should be"),
        (read_sections, "od do km dh\nA B 1.1 1.2 -1.2", "line 2.*header"),
        (read_sections, "A B 1 1.0\n" * (MAX_SECTIONS + 1), "which is the limit"),
        (read_observations, "A B C 400.1", "outside the range"),
        (read_observations, "lewy;st;prawy;kąt [cc]\nA;B;C;12.5", "must be in g"),
        (read_observations, "A B 12O\nB C 10.0", "line 1.*not a number"),
        (read_benchmarks, "A 200.1\nA 200.2", "line 2.*already on line 1"),
        (read_benchmarks, "A 5400000.1 4700000.2 200.1", "columns should be"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else None,
)
def test_refusals(read, text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text.encode(), "f")
