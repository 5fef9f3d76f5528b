"""Made-up files with the habits of offices and surveyors, across the readers that share tables."""

import math

import pytest

from formats.egib.from_table import read_register_table
from formats.messages import Refusal
from formats.points import read_points
from formats.surveys import read_benchmarks, read_observations, read_sections
from formats.tables import split_unit
from tests.books import workbook

X, Y = 5540123.45, 7541234.56
XY = f"{X};{Y}"
PARCELS = "Obręb;Nr działki;Pow. [ha];Użytek\n0007;12/3;0,1334;RIVb\n0007;150;13,045;PsIV\n"
AREAS = [("0007.12/3", 1334), ("0007.150", 130450)]


def encoded(data):
    return data.encode() if isinstance(data, str) else data


def points(data):
    found = read_points(encoded(data), "f")
    heights = [None if math.isnan(h) else h for h in found.h]
    return list(zip(found.numbers, found.x, found.y, heights, strict=True))


def areas(data):
    return [(parcel.id, parcel.area) for parcel in read_register_table(encoded(data), "f").parcels]


def records(read, text):
    return [(*row.points, *row.figures) for row in read(text.encode(), "f").rows]


def refusal(read, data):
    with pytest.raises(Refusal) as refused:
        read(encoded(data), "f")
    return " ".join(message.text() for message in refused.value.messages)


@pytest.mark.parametrize(
    "text",
    [
        f"Nr;Y wyr.;X wyr.;H wyr.\n101;{Y};{X};212.3",
        f"Lp;Nr;Xp;Yp;Hp\n1;101;{XY};212.3",
        f"Lp;Punkt;Odcięta X;Rzędna Y;m n.p.m.\n1;101;{XY};212.3",
        f"Lp;Symbol punktu;X;Y;H\n1;101;{XY};212.3",
        f"Nr;X;Y;H Kr60;H Kr86\n101;{XY};;212.3",
        f"Nr;X;Y;h;H\n101;{XY};250.1;212.3",
        f"Nr;X;Y;Wysokość el.;Wysokość\n101;{XY};250.1;212.3",
        f"Nr;X;Y;H\n101;{XY};212.3\nMAX;{XY};212.3\nPole powierzchni: 1234.56 m2",
        f"│ Nr │ X │ Y │ H │\n├──┼──┤\n│ 101 │ {X} │ {Y} │ 212.3 │",
    ],
)
def test_a_point_is_read_whatever_stands_around_it(text):
    assert points(text) == [("101", X, Y, 212.3)]


@pytest.mark.parametrize("caption", ["Obręb 0008 Góra", "Działka 12/4"])
def test_a_caption_between_points_is_passed_over_and_quoted(caption):
    found = read_points(f"1;{XY}\n{caption}\n2;{XY}\n".encode(), "f")
    assert found.numbers == ["1", "2"]
    assert caption in found.notes[0].text()


def test_a_point_named_like_a_page_is_a_point():
    book = workbook({"a": [["Nr", "X", "Y"], [1, X, Y], ["Str.1", X, Y]]})
    assert [point[0] for point in points(book)] == ["1", "Str.1"]


@pytest.mark.parametrize(
    "text",
    [
        f"Nr X Y H Kod\n1 {X} {Y} 212.3 301\n2 {X} {Y}       301",
        f"Nr X Y Kod H\n1 {X} {Y} 301 212.3\n2 {X} {Y}     213.4",
    ],
)
def test_an_empty_cell_among_spaces_does_not_move_a_height(text):
    assert "line 3: a cell is empty" in refusal(read_points, text)


def test_a_spoilt_height_without_a_heading_is_not_lost_in_silence():
    assert "12.maj" in refusal(read_points, f"1;{XY};12,3\n2;{XY};12.maj")
    [note] = read_points(f"1;{XY};212.3\n2;{XY};214.1O\n".encode(), "f").notes
    assert "“214.1O”, are not read as heights" in note.text()


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_points, f"Nr;X;Y;Nr;X;Y\n1;{XY};2;{XY}"),
        (read_benchmarks, "Nr;H;Nr;H\n1;212.3;2;213.4"),
        (read_register_table, "Nr działki;Pow.;Nr działki;Pow.\n1;100;2;200"),
    ],
)
def test_a_table_beside_another_is_not_lost(read, text):
    assert "side by side" in refusal(read, text)


@pytest.mark.parametrize(
    "last", ["Średnio;213,7", "Min;212,3", "Suma H;425,7", "Średnia wysokość;213,7", "Strona;1"]
)
def test_statistics_are_no_benchmarks(last):
    assert records(read_benchmarks, f"Nr;H\nRp1;212,3\n{last}") == [("Rp1", 212.3)]


@pytest.mark.parametrize(
    "text",
    [
        "Od;Do;Długość w kilometrach;dh w milimetrach\nA;B;0,4;1234",
        "Od;Do;Długość /km/;dh /mm/\nA;B;0,4;1234",
        "Od;Do;L [km];dh w mm.\nA;B;0,4;1234",
        "Od;Do;L;dh\n-;-;km;mm\nA;B;0,4;1234",
        "Od;Do;Długość;dh;Liczba stanowisk\nA;B;0,4;1,234;8",
        "Lp;Z punktu;Na punkt;Dł.;Kierunek główny\n1;A;B;0,4;1,234",
        "Od;Do;L;dh\nCiąg 1\nA;B;0,4;1,234\nRazem;ciąg 1;0,4;1,234",
    ],
)
def test_a_section_is_read_in_its_units_and_without_what_is_not_its(text):
    assert records(read_sections, text) == [("A", "B", 0.4, 1.234)]


@pytest.mark.parametrize("heading", ["Kąt°", "Kąt [st]", "Kąt (stopnie dziesiętne)"])
def test_degrees_are_never_taken_for_grads(heading):
    text = f"Stanowisko;Cel lewy;Cel prawy;{heading}\n2;1;3;90,0"
    assert records(read_observations, text) == [("1", "2", "3", 100)]


@pytest.mark.parametrize("header", ["Lp;Pkt 1;Pkt 2;Miara", "Lp;Stanowisko;Cel;Odl. pozioma [m]"])
def test_a_numbered_length_is_no_angle(header):
    assert records(read_observations, f"{header}\n7;2;1;90,5") == [("2", "1", 90.5)]


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_sections, "Przewyższenia w mm\nOd;Do;L;dh\nA;B;0,4;1234", "the units in"),
        (read_observations, "Lewy;Stanowisko;Prawy;Kąt [DMS]\n1;2;3;90,30", "degrees and minutes"),
        (read_observations, "Lp;Tu;Tam;Wynik\n7;2;1;90,5", "the columns should be"),
        (read_register_table, "Nr działki;Pow. [m2]\n1;1.334\n2;950", "thousands"),
    ],
)
def test_figures_with_two_readings_are_refused(read, text, cause):
    assert cause in refusal(read, text)


def test_a_multiple_of_a_unit_is_not_that_unit():
    assert split_unit("dh [0,1 mm]") == split_unit("dh (0,1 mm)") == ("dh", "0,1 mm")


@pytest.mark.parametrize(
    "text",
    [
        "Nr obr.;Nr działki ewid.;Pow. ogólna\n7;12/3;0,1334\n7;150;13,045",
        "Obręb;Nr obrębu;Działka ewidencyjna;POW_EWID\nWola;7;12/3;1334\nWola;7;150;130450",
        "Obręb;Nr działki;Powierzchnia;;\n;;ha;a;m2\n7;12/3;;13;34\n7;150;13;4;50",
        "Obręb;Nr działki;Powierzchnia;\n;;ha;m2\n7;12/3;0,1334;1334\n7;150;13,045;130450",
        "Obręb;Nr działki;Pow.\n7;12/3;1334 m²\nj.w.;150;13,045 ha",
        "Nr działki;Pow.\nObręb;0007\n12/3;0,1334\n150;13,045",
        "Uwagi;Obręb;Nr działki;Pow.\n;7;12/3;1334\nłącznie z dz. 151;7;150;130450",
        "Obręb;Nr działki;Pow.;Użytek;Budynek\n7;12/3;1334;B;1\n7;150;130450;B;2",
        PARCELS + "0007;150;13,045;Razem",
        PARCELS + "R A Z E M;2;13,1784",
        PARCELS + "Powierzchnia ogółem;;13,1784\nw tym grunty orne;;0,1334\nDziałek: 2",
        PARCELS + "Wola, 12.03.2024 r.\nZ up. STAROSTY\n- 1 -\n2024-03-12 10:15",
    ],
)
def test_parcels_are_read_from_an_offices_own_layout(text):
    assert areas(text) == AREAS


def test_a_parcel_whose_number_is_the_sum_or_the_count_of_those_above_is_no_total():
    assert areas("Nr działki;Pow.\n1;50\n2;25\n3;\n4;10")[2] == ("3", None)
    assert areas("Nr działki;Pow.\n5;50\n7;25\n2;")[2] == ("2", None)
    assert areas("Nr działki;Pow.;Użytek\n1;50;B\n2;50;B\n3;100;")[2] == ("3", 100)


def test_a_title_can_give_the_unit_of_areas():
    assert areas("Powierzchnie w ha\nNr działki;Powierzchnia\n1;2") == [("1", 20_000)]


def test_a_summary_sheet_adds_no_parcels():
    rows = [line.split(";") for line in PARCELS.splitlines()]
    summary = [["Obręb", "Działki", "Pow. [ha]"], ["0007", 2, 13.1784]]
    assert areas(workbook({"Wykaz": rows, "Podsumowanie": summary})) == AREAS
