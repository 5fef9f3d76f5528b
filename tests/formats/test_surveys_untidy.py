"""The calculations' inputs with units, totals and several sheets."""

import pytest

from formats.messages import Refusal
from formats.surveys import read_benchmarks, read_observations, read_sections
from tests.formats.test_points_untidy import book, in_each_form
from tests.formats.test_surveys import content
from transforms.tools.levelling import adjust_levelling
from transforms.tools.outcome import Input


def forms(text):
    return [form.encode() if isinstance(form, str) else form for form in in_each_form(text)]


@pytest.mark.parametrize(
    "text",
    [
        "od;do;R [m];dh tam [mm];dh powrót (cm)\nA;B;850;412;-41,3",
        "od;do;R;Δh tam;Δh powrót\n;;[m];[mm];[mm]\nA;B;850;412;-413",
        "od;do;R [km];Przewyższenie [mm];\n;;;tam;powrót\nA;B;0,85;412;-413",
        "Lp;od;do;R;tam;powrót;Obserwator\n1;A;B;0,85;0,412;-0,413;AP\nRazem;;;0,85;0,412;-0,413",
        "A;B;0,85;0,412;-0,413\nRazem;;0,85\nSporządził: A. Próbny",
    ],
)
def test_sections_read_like_clean_ones(text):
    for data in forms(text):
        assert content(read_sections(data, "f")) == [(("A", "B"), (0.85, 0.412, -0.413))]


def test_units_among_spaces_and_on_a_second_page():
    text = "od do R dh\n[km] [mm]\nA B 1 412\nod do R dh\nB C 1 413\n"
    assert [row.figures for row in read_sections(text.encode(), "f").rows] == [
        (1, 0.412),
        (1, 0.413),
    ]


@pytest.mark.parametrize(
    ("unit", "angle"), [("[°]", "94,5"), ("w stopniach", "94,5"), ("[g]", "105"), ("", "94°30'00”")]
)
def test_degrees_become_grads(unit, angle):
    for data in forms(f"lewy;stanowisko;prawy;kąt {unit}\n1;2;3;{angle}"):
        assert content(read_observations(data, "f")) == [(("1", "2", "3"), (105,))]


def test_an_angle_without_its_value_is_no_length():
    for data in forms("lewy;stanowisko;prawy;kąt\n1;2;3;94,5\n1;2;1003;"):
        with pytest.raises(Refusal, match="line 3: kąt is missing"):
            read_observations(data, "f")


def test_lengths_and_angles_under_two_headers():
    for data in forms("od;do;d [cm]\n1;2;1050\nlewy;st;prawy;kąt [°]\n1;2;3;90"):
        assert [row.figures for row in read_observations(data, "f").rows] == [(10.5,), (100,)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("od;do;R;tam [mm];powrót\nA;B;1;12;-12", "names no unit"),
        ("od;do;R;dh [0,1 mm]\nA;B;1;12", "must be in m"),
        ("od do R tam powrót\n[mm] [mm]\nA B 1 12 -12", "cannot be matched"),
        ("Pocz.;Kon.;Droga;Wynik [mm]\nA;B;1;12", "cannot be matched"),
        ("A;B;1;1,2\nod;do;R;dh\nB;12.mar;1;1,2", "line 3.*into a date"),
    ],
)
def test_doubt_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_sections(text.encode(), "f")


def test_sheets_of_other_tables_and_hidden_ones_are_named():
    data = book(
        Repery=[["Nr reperu", "Rzędna"], ["A", 200.1], ["Razem", 1]],
        Odcinki=[["od", "do", "R", "dh"], ["A", "B", 1, 0.5]],
        Stare=[["nr", "H"], ["A", 200.2]],
        hidden=["Stare"],
    )
    found = read_benchmarks(data, "f")
    assert content(found) == [(("A",), (200.1,))]
    notes = " ".join(note.text() for note in found.notes)
    assert all(text in notes for text in ("read: Stare", "read: Odcinki", "totals: 3"))
    assert content(read_sections(data, "f")) == [(("A", "B"), (1, 0.5))]


def test_the_report_says_what_was_converted():
    sections = Input("odcinki", b"od;do;R;dh [mm]\nA;B;1;500\nB;C;1;500")
    outcome = adjust_levelling(sections, Input("repery", b"A 200\nC 201"), network_class="III")
    assert outcome.figures["heights"]["B"] == 200.5
    assert any("mm → m" in getattr(block, "text", "") for block in outcome.blocks)


MEASURED = "101;102;57,31\n102;103;44,08\n101;102;103;100,1234\n"


@pytest.mark.parametrize("header", ["", "lewy;stanowisko;prawy;kąt\n"])
@pytest.mark.parametrize("lost", ["103;102;101", "103;102;101;"])
def test_an_angle_without_its_value_is_refused_without_a_header_too(header, lost):
    text = header + MEASURED + lost
    for data in [*forms(text), text.replace(";", " ").encode()]:
        with pytest.raises(Refusal, match=rf"line {5 if header else 4}: .*kąt is missing"):
            read_observations(data, "f")


def test_angles_that_have_all_lost_their_values_are_no_lengths():
    for data in forms("101;102;57,31\n102;103;44,08\n101;102;103;\n103;102;101;"):
        with pytest.raises(Refusal, match=r"line 3: .*kąt is missing"):
            read_observations(data, "f")


def test_a_whole_length_among_angles_is_doubted_as_far_as_it_deserves():
    text = MEASURED + "101;103;98\n"
    with pytest.raises(Refusal, match="line 4: “98” may be długość"):
        read_observations(text.replace(";", " ").encode(), "f")
    for data in forms(text):
        read = read_observations(data, "f")
        assert read.rows[-1].figures == (98,)
        assert "the whole number 98 is read as długość" in read.notes[-1].text()
    for sure in ("101 102 57.31\n102 103 101\n", MEASURED + "102;103;101,00\n"):
        assert read_observations(sure.encode(), "f").rows[-1].figures == (101,)
