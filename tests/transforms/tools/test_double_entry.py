import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.messages import Refusal
from formats.points import read_points
from formats.report import Table
from transforms.tools import survey_points
from transforms.tools.double_entry import bracket_digits, compare_lists

A, B, C = "11 5400100.12 4750100.34\n", "12 5400200.56 4750200.78\n", "13 5400300.90 4750300.10\n"


def compare(first, second):
    return compare_lists(read_points(first.encode(), "a"), read_points(second.encode(), "b"))


def test_order_and_spelling_do_not_matter():
    assert compare(A + B + C, C.replace(".90", ",9") + A + B).passed


def test_digits_are_shown():
    outcome = compare(A + B, A + B.replace("200.56", "020.56"))
    assert not outcome.passed
    assert "5400[20]0,56;5400[02]0,56;-180,0000" in outcome.files["roznice.csv"].decode()
    assert bracket_digits(999.5, 1999.501) == ("[_]999,50[0]", "[1]999,50[1]")


@given(st.integers(0, 10**10), st.integers(0, 10**10))
def test_brackets_keep_the_figures_and_mark_any_difference(a, b):
    for text, value in zip(bracket_digits(a / 1000, b / 1000), (a, b), strict=True):
        assert ("[" in text) == (a != b)
        assert float(text.translate(str.maketrans(",", ".", "[]_"))) == value / 1000


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (A + B, {"only_first": 1}),
        (A + B + C + C, {"only_second": 1, "repeated": 1}),
        (A + B + "31" + C[2:], {"only_first": 1, "only_second": 1, "mistyped_numbers": 1}),
        (A + B + "18" + C[2:-2] + "1", {"only_first": 1, "only_second": 1, "mistyped_numbers": 1}),
        (A + "13" + B[2:] + "12" + C[2:], {"differing": 2, "mistyped_numbers": 2}),
        (A + B + C.strip() + " 200.5", {"differing": 1}),
        (A + B + C.strip() + " słup", {"differing": 1}),
    ],
)
def test_findings(second, expected):
    outcome = compare(A + B + C, second)
    counts = {
        k: n for k, n in outcome.figures.items() if n and k not in ("first", "second", "identical")
    }
    assert (outcome.passed, counts) == (False, expected)


def test_a_repeat_in_both_lists_does_not_pass():
    assert not compare(A + A, A + A).passed


def test_the_report_has_the_worst_rows_and_the_file_all():
    first, second = (
        "".join(f"{i} {5400000 + i * step}.00 4750000.00\n" for i in range(1, 401))
        for step in (1, 2)
    )
    outcome = compare(first, second)
    table = next(b for b in outcome.blocks if isinstance(b, Table) and "Pole" in b.header)
    assert (len(table.rows), table.rows[0][0]) == (300, "400")
    assert len(outcome.files["roznice.csv"].splitlines()) == 401


def test_too_long_a_list(monkeypatch):
    monkeypatch.setattr(survey_points, "MAX_POINTS", 2)
    with pytest.raises(Refusal, match="b: the file holds over 2"):
        compare(A, A + B + C)


def test_rows_that_have_no_rank_are_not_called_the_worst():
    many = "".join(f"{i} {5400000 + i}.00 4750000.00\n" for i in range(100, 500))
    assert "pierwsze 300 z 400" in compare(A + many, A).blocks[-1].text
