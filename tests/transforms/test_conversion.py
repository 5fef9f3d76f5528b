import pytest

from formats.messages import Refusal
from formats.points import read_points
from transforms.conversion import convert
from transforms.geodesy.catalogue import SYSTEMS

GOOD = "1 5415800.00 4752185.47\n"


def refusal(text, source="1965/1", target="2000/24", height=0.0):
    with pytest.raises(Refusal) as caught:
        convert(read_points(text.encode(), "xy65"), SYSTEMS[source], SYSTEMS[target], height)
    return caught.value.lines()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("4752185.47 5415800.00", "X and Y look swapped"),
        (
            "6047264.02 3369464.35",
            "wrong zone or system: these are not coordinates of 1965/1, but would fit 1965/3",
        ),
        ("5558271.48 8406649.47", "would fit 2000/24"),
        ("541580.00 4752185.47", "a digit is missing or extra: X is 541580, with 6 digits"),
        ("5415800.00 47521855.47", "a digit is missing or extra: Y"),
        ("5290000.00 4850000.00", "outside the area where the global correction of zone 1 holds"),
        ("9415800.00 4752185.47", "outside the area of 1965/1"),
        ("5555090.86 4499130.73", "outside the area of the target system 2000/24"),
    ],
)
def test_the_line_and_the_cause_are_named(line, cause):
    (message,) = refusal(f"{GOOD}\n7 {line}\n{GOOD}")
    assert message.startswith("xy65, line 3: point 7: ")
    assert cause in message


def test_one_cause_for_the_whole_file_is_said_once():
    first, second = refusal(GOOD * 500, source="1965/4", target="2000/18")
    assert "line 1: wrong zone" in first
    assert "all 500 points" in second


def test_an_impossible_height():
    assert "cannot be a height" in refusal(GOOD, height=21_000.0)[0]
