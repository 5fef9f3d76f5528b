import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from config.demo.surveys import made_up_levelling, made_up_stations
from formats.messages import Refusal
from formats.report import Report, Table, to_text
from transforms.tools.levelling import adjust_levelling
from transforms.tools.levelling_adjustment import adjust
from transforms.tools.levelling_routes import Section, find_loops, find_ties
from transforms.tools.outcome import Input

BENCHMARKS = "A 100.000\nB 100.000\nC 100.000\n"
STAR = "A W 1 1.001 -1.001\nB W 1 0.999 -0.999\nC W 1 1.000 -1.000\n"


def run(sections, benchmarks=BENCHMARKS, network_class="III", stations=None):
    return adjust_levelling(
        Input("s", sections.encode()),
        Input("b", benchmarks.encode()),
        network_class=network_class,
        stations=stations and Input("book", stations.encode()),
    )


def failures(outcome):
    return {name for name, passed in outcome.figures["checks"].items() if not passed}


@st.composite
def networks(draw):
    count = draw(st.integers(3, 12))
    pairs = [(i, draw(st.integers(0, i - 1))) for i in range(1, count)]
    ends = st.lists(st.integers(0, count - 1), min_size=2, max_size=2, unique=True)
    pairs += draw(st.lists(ends, min_size=1, max_size=10))
    return [
        Section(i, str(a), str(b), draw(st.floats(0.1, 9)), draw(st.floats(-1, 1)))
        for i, (a, b) in enumerate(pairs)
    ]


def test_a_junction_worked_out_on_paper():
    outcome = run(STAR)
    assert outcome.passed
    assert outcome.figures["m0"] == pytest.approx(1)  # √((1² + 1² + 0²) / 2)
    assert outcome.figures["ties"] == 3
    assert outcome.files["wysokosci.csv"].decode().splitlines()[1] == "W;101,000;0,6"
    assert "W;101,00;" in run(STAR, network_class="IV").files["wysokosci.csv"].decode()


def test_a_single_run_among_double_ones_has_half_the_weight():
    sections = [Section(1, "A", "W", 1, 1.0, -1.0), Section(2, "A", "W", 1, 1.003)]
    assert adjust(sections, {"A": 0}).heights["W"] == pytest.approx(1.001)


@given(networks())
def test_the_adjustment_agrees_with_a_general_solver(sections):
    fixed = {"0": 200.0, "1": 201.0}
    result = adjust(sections, fixed)
    design = np.array([[(s.end == p) - (s.start == p) for p in result.heights] for s in sections])
    known = np.array([s.rise - fixed.get(s.end, 0) + fixed.get(s.start, 0) for s in sections])
    root = np.array([s.length**-0.5 for s in sections])
    inverse = np.linalg.pinv(design * root[:, None])
    heights = inverse @ (known * root)
    m0 = np.linalg.norm((design @ heights - known) * root) * 1000 / result.redundancy**0.5
    assert list(result.heights.values()) == pytest.approx(heights, abs=1e-7)
    assert result.m0 == pytest.approx(m0, abs=1e-5)
    assert list(result.errors.values()) == pytest.approx(
        m0 * np.linalg.norm(inverse, axis=1), abs=1e-4
    )


@given(networks())
def test_loops_and_ties_span_every_condition(sections):
    fixed = ["0", "1", "2"]
    loops, ties = find_loops(sections), find_ties(sections, fixed)
    points = {p for s in sections for p in (s.start, s.end)}
    assert len(loops) == len(sections) - len(points) + 1
    assert all(loop.points[0] == loop.points[-1] for loop in loops)
    assert all([p for p in t.points if p in fixed] == [t.points[0], t.points[-1]] for t in ties)
    conditions = np.zeros((len(loops + ties), len(sections)))
    for row, route in zip(conditions, loops + ties, strict=True):
        for point, step in zip(route.points, route.steps, strict=False):
            row[step] = 1 if sections[step].start == point else -1
        assert route.rise == pytest.approx(row @ [s.rise for s in sections], abs=1e-9)
    assert np.linalg.matrix_rank(conditions) == len(sections) - len(points) + len(fixed)


def test_the_loops_of_a_grid_are_its_cells():
    random = np.random.default_rng(1)
    sections = [
        Section(0, f"{i}/{j}", f"{i + a}/{j + b}", random.uniform(0.9, 1.1), 0)
        for i in range(6)
        for j in range(6)
        for a, b in ((0, 1), (1, 0))
        if max(i + a, j + b) < 6
    ]
    assert [len(loop.steps) for loop in find_loops(sections)] == [4] * 25


@pytest.mark.parametrize(
    ("name", "extra", "limits"),
    [
        ("sections", "W X 4 {} 0", {"III": 12, "IV": 24}),
        ("loops", "W X 1 0 0\nX Y 1 0 0\nY W 2 {0} -{0}", {"III": 12, "IV": 24}),
        ("ties", "A X 2 0 0\nX B 2 {0} -{0}", {"III": 8, "IV": 20}),
    ],
)
def test_each_limit_at_its_edge(name, extra, limits):
    for network_class, limit in limits.items():
        for excess, expected in ((0, set()), (0.1, {name})):
            text = STAR + extra.format(f"{(limit + excess) / 1000:.4f}")
            assert failures(run(text, network_class=network_class)) == expected


@pytest.mark.parametrize(("network_class", "limit"), [("III", 2), ("IV", 3)])
def test_a_station_at_the_edge_of_its_limit(network_class, limit):
    for excess, expected in ((0, set()), (0.1, {"stations"})):
        book = f"A W 0.5 {0.5 - (limit + excess) / 1000:.4f}\nA W 0.502 0.502"
        assert failures(run(STAR, BENCHMARKS, network_class, book)) == expected


def test_the_stations_must_add_up_to_their_run():
    assert failures(run(STAR, stations="W A -0.5 -0.5\nW A -0.5023 -0.5023")) == set()
    wrong = run(STAR, stations="W A -0.5 -0.5\nW A -0.5024 -0.5024")
    assert failures(wrong) == {"sums"}
    assert "W;A;2;-1,0024;-1,0010;-1,4;1,3;NIE" in wrong.files["sumy.csv"].decode()


def test_the_report_says_how_much_of_the_field_book_it_saw():
    def criterion(outcome):
        text = to_text(Report("", "", outcome.blocks))
        return next(line for line in text.splitlines() if "wyznaczeń na stanowisku" in line)

    assert "nie sprawdzono" in criterion(run(STAR))
    part = run(STAR, stations="A W 1.001 1.001")
    assert "the field book lacks (5)" in part.verdict.text()
    assert "częściowo" in criterion(part)
    whole = run(STAR, stations=made_up_stations(STAR))
    assert whole.verdict.text() == "The network is within the limits of class III."
    assert criterion(whole).split()[-5:] == ["przekroczenia:", "0", "z", "60", "tak"]


def test_m0_is_limited_even_where_each_loop_passes():
    text = STAR + "".join(f"W X{i} 2 0 0\nW X{i} 2 0.0118 -0.0118\n" for i in range(4))
    assert failures(run(text)) == {"m0"}
    assert run(text, network_class="IV").passed


def test_weak_networks_are_not_confirmed():
    assert failures(run(STAR + "W X 1 0.5")) == {"controlled"}
    assert failures(run("A W 1 1.0 -1.0")) == {"benchmarks", "m0"}
    assert failures(run("A B 1 0.001 -0.001")) == {"benchmarks"}
    assert failures(run(STAR + "D X 1 1.0 -1.0", BENCHMARKS + "D 90.0")) == {"benchmarks"}


def test_single_runs_are_owned_up_to():
    assert "§ 72 could not be checked" in run("A W 1 1.0\nB W 1 1.0\nC W 1 1.0").verdict.text()


def test_the_demo_passes_and_a_wrong_benchmark_does_not():
    sections, benchmarks = made_up_levelling()
    outcome = run(sections, benchmarks)
    assert outcome.passed
    assert json.loads(json.dumps(outcome.figures))["loops"] == 3
    assert "§ 95 pkt 3" in to_text(Report("", "", outcome.blocks))
    wrong = run(sections, benchmarks.replace("204.318", "204.381"))
    assert failures(wrong) == {"ties", "m0"}
    assert "wysokosci.csv" not in wrong.files


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((STAR + "X Y 1 1.0",), "s, line 4.*not connected"),
        ((STAR + STAR,), "s, line 4.*copy of line 1"),
        ((STAR, "Q 100.0"), "b: none of its points"),
        ((STAR, BENCHMARKS, "II"), "class must be"),
        ((STAR, BENCHMARKS, "III", "A W 1 1\nA B 1 1"), "book, line 2.*no run from A to B"),
        ((STAR, BENCHMARKS, "III", "A W 1001 1001"), "book, line 1.*outside the range"),
        ((STAR, BENCHMARKS, "III", STAR), "book, line 1.*od do dh1 dh2"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(Refusal, match=cause):
        run(*arguments)


def test_the_protocol_has_every_height_in_the_points_order():
    points = [f"p{n}" for n in range(400)]
    line = "".join(f"{a} {b} 1 0 0\n" for a, b in zip(["W", *points], points, strict=False))
    tables = [block for block in run(STAR + line).blocks if isinstance(block, Table)]
    (heights,) = (table for table in tables if "mH [mm]" in table.header)
    assert [row[0] for row in heights.rows] == ["W", *points]
