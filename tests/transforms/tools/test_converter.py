import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from config.cli import main
from formats.messages import Refusal
from formats.parlok import read_parlok
from tests.samples import PARLOK
from transforms.geodesy.catalogue import SYSTEMS, local_system
from transforms.tools.converter import CHOICES, MAX_CHARACTERS, MAX_POINTS, convert_text, suggest

XYZ = "40 3767841.60686 1304732.13781 4961428.95879"


def figures(converted):
    return [float(cell) for cell in converted.rows[0][1:]]


def test_a_plane_target_has_distortion_and_convergence():
    result = convert_text("40 51 24 0 19 6 0", "BL-GRS80", "1992")
    assert result.header == ["Nr", "X [m]", "Y [m]", "Zniekształcenie [cm/km]", "Zbieżność [g]"]
    assert result.rows == [["40", "392603.6959", "506954.3655", "-69.941", "0.086836"]]
    assert (result.text, result.notes) == ("40 392603.6959 506954.3655\n", [])


def test_seconds_carry_into_minutes_and_degrees():
    result = convert_text("1 51.99999999999 19.1", "BL-GRS80", "BL-GRS80")
    assert result.rows == [["1", "52°00'00.000000\"", "19°06'00.000000\""]]


@pytest.mark.parametrize("target", ["BL-GRS80", "BL-Krasowski", "2000/18", "1942/18(3)"])
def test_the_text_reads_back_with_heights_and_remarks(target):
    text = '007 392603.70 506954.37 210.55 słup\n"a 1" 392000.00 506000.00 "12"\n'
    back = convert_text(convert_text(text, "1992", target).text, target, "1992")
    assert [row[0] for row in back.rows] == ["007", "a 1"]
    assert [row[3] for row in back.rows] == ["210.5500", ""]
    assert figures(back)[:2] == pytest.approx([392603.70, 506954.37], abs=2e-4)
    assert [line.split()[-1] for line in back.text.splitlines()] == ["słup", '"12"']


def test_a_local_system_is_given_as_a_system():
    local = local_system(read_parlok(PARLOK.encode(), "p"), "p")
    assert figures(convert_text("1 50000.0 50000.0", local, "1965/1"))[:2] == [5401000, 4753000]


def test_geocentric_figures_may_have_grouped_digits():
    result = convert_text("40;3 767 841,61;1 304 732,14;4 961 428,96", "XYZ-GRS80", "XYZ-GRS80")
    assert figures(result) == [3767841.61, 1304732.14, 4961428.96]


def test_notes():
    result = convert_text(f"Wykaz punktów\n{XYZ}", "xyz-grs80", "GUGiK-80")
    title, shift, heights = (note.text() for note in result.notes)
    assert "Wykaz punktów" in title
    assert "shift is not known" in shift
    assert "Krasowski ellipsoid is taken as H + 0 m" in heights
    assert convert_text(XYZ, "XYZ-GRS80", "XYZ-Krasowski").notes == []


def test_the_default_height_serves_points_without_one():
    result = convert_text("40 51.4 19.1", "BL-GRS80", "XYZ-GRS80", height=-34)
    assert result.text == "40 3767841.6069 1304732.1378 4961428.9588\n"


@pytest.mark.parametrize(
    ("text", "source", "expected"),
    [
        ("", "1992", "no points"),
        ("1 4753000.00 5401000.00", "1965/1", "line 1.*swapped"),
        (f"{XYZ}\n2 3767841.6 1304732.1", "XYZ-GRS80", "line 2: Z is missing"),
        ("2 3767841.6 1304732.1 4961428 95", "XYZ-GRS80", "Z is missing"),
        ("2 -3767841.6 -1304732.1 4961428.9", "XYZ-GRS80", "point 2.*near the ground"),
        ("2 3767841.6 1304732.1 4971428.9", "XYZ-GRS80", "near the ground"),
        ("2 0.0 0.0 0.0", "XYZ-GRS80", "near the ground"),
        (XYZ, "XYZ", "Unknown coordinate system"),
        pytest.param("1 392603.7 506954.4\n" * (MAX_POINTS + 1), "1992", "limit", id="many"),
        pytest.param(" " * (MAX_CHARACTERS + 1), "1992", "limit", id="long"),
    ],
)
def test_bad_input(text, source, expected):
    with pytest.raises(Refusal, match=expected):
        convert_text(text, source, "1992")


@pytest.mark.parametrize("code", ["1965/1", "2000/24", "1992", "BL-GRS80", "XYZ-GRS80"])
def test_the_likeliest_system_comes_first(code):
    assert suggest(convert_text("1 50.02 22.68", "BL-GRS80", code).text)[0] == code


def test_a_suggestion_holds_all_of_the_points():
    assert suggest("1 5543000.00 8405000.00") == ["2000/24", "1942/24(3)"]
    assert suggest("1 5543000.00 8405000.00\n2 392603.70 506954.37") == []


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.text() | st.text("0123456789 .,;\"°'-\n\t\ud800XYZ"))
def test_suggesting_never_raises(text):
    assert set(suggest(text)) <= set(CHOICES)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(49, 54.9), st.floats(14.1, 24.2), st.floats(0, 2500))
def test_the_text_goes_to_every_system_and_back(b, lon, height):
    start = convert_text(f"1 {b:.9f} {lon:.9f} {height:.2f}", "BL-GRS80", "XYZ-GRS80")
    for code in CHOICES:
        if system := SYSTEMS.get(code):
            area = system.area
            inside = (
                area.south + 0.01 < b < area.north - 0.01
                and area.west + 0.01 < lon < area.east - 0.01
            )
            if system.corrected_zone or not inside:
                continue
        back = convert_text(convert_text(start.text, "XYZ-GRS80", code).text, code, "XYZ-GRS80")
        assert figures(back) == pytest.approx(figures(start), abs=1.01e-4), code


def test_the_command_takes_geocentric_systems(tmp_path, capsys):
    (tmp_path / "in").write_text(f"Nr X Y Z Kod\n{XYZ} A\n")
    arguments = ["convert", "--from", "XYZ-GRS80", str(tmp_path / "in"), "--to"]
    assert main([*arguments, "XYZ-Krasowski", "--decimals", "2"]) == 0
    assert capsys.readouterr().out == "40 3767817.95 1304855.77 4961510.72 A\n"
    assert main([*arguments, "GUGiK-80"]) == 0
    assert "GUGiK-80" in capsys.readouterr().err
