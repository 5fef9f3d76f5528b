from dataclasses import replace

import numpy as np
import pytest

from formats.messages import Refusal
from formats.points import read_points, write_points
from tests.world import network
from transforms.annex5.compute import run
from transforms.annex5.phases import describe_phases
from transforms.annex5.task import Task
from transforms.geodesy.arrays import plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer

NET = network()


def listed(text, name="list"):
    return read_points(text.encode(), name)


def task(points=NET.points, fit=NET.fit, control=NET.control, **options):
    lists = listed(points, "xy65"), listed(fit, "xy2"), listed(control, "xyk") if control else None
    return Task(SYSTEMS["1965/1"], SYSTEMS["2000/24"], *lists, **{"height": 200} | options)


def coordinates(points):
    return plane(points.x, points.y)


def moved(text, shift, only=None):
    points = listed(text)
    z = coordinates(points) + [shift if only in (None, number) else 0 for number in points.numbers]
    return "".join(write_points(points.numbers, z.real, z.imag))


def failed(outcome):
    return {check.code: list(check.points) for check in outcome.checks if not check.passed}


def warnings(outcome):
    return " ".join(warning.text() for warning in outcome.warnings)


def rows(text, *positions):
    return "".join(text.splitlines(keepends=True)[1:][i] for i in positions)


def test_the_reference_job(shared):
    folder = shared / "geodesy/jaroslaw"
    texts = {path.name: path.read_text() for path in folder.glob("[xe]*")}
    outcome = run(task(texts["xy65"], texts["xy2"], texts["xyk"], height=0))
    assert (outcome.passed, outcome.one.suspects, len(outcome.final)) == (True, [], 2052)
    assert np.abs(outcome.one.result - coordinates(listed(texts["expected-stage-1"]))).max() < 2e-4
    assert np.abs(outcome.final - coordinates(listed(texts["expected-final"]))).max() < 2e-4

    blundered = task(texts["xy65"], texts["xy2-with-blunder"], texts["xyk"], height=0)
    assert (run(blundered).passed, run(blundered).one.suspects) == (False, ["1021"])
    assert run(replace(blundered, exclusions={"1021": "błąd"})).passed


def test_a_sound_job_passes_all_twelve_checks_and_keeps_the_catalogue():
    outcome = run(task())
    assert (len(outcome.checks), failed(outcome), outcome.warnings) == (12, {}, [])
    assert (outcome.final[:40] == coordinates(listed(NET.fit))).all()


def test_a_blunder_is_named_and_can_be_excluded():
    outcome = run(task(fit=NET.fit_with_blunder))
    assert failed(outcome) == {"agreement-rms": [], "fit-rms": [], "fit-max": ["1027"]}
    assert outcome.one.suspects == ["1027"]
    again = run(task(fit=NET.fit_with_blunder, exclusions={"1027": "błąd"}))
    assert again.passed
    assert abs(again.final[26] - coordinates(listed(NET.fit))[26]) < 0.05


def test_a_blunder_of_kilometres_is_still_only_a_suspect():
    assert run(task(fit=moved(NET.fit, -90_000, "1020"))).one.suspects == ["1020"]


@pytest.mark.parametrize(
    ("point_class", "passes"), [("III", False), ("survey", True), ("detail", True)]
)
def test_the_limits_follow_the_class(point_class, passes):
    assert run(task(fit=moved(NET.fit, 0.16, "1020"), point_class=point_class)).passed is passes


def test_x_and_y_are_judged_separately():
    deviation = run(task()).one.deviations(run(task()).roles.fit)[19]
    assert run(task(fit=moved(NET.fit, 0.11 + 0.11j - deviation, "1020"))).passed


def test_a_common_shift_fails_the_mean():
    outcome = run(task(fit=moved(NET.fit, 0.3), control=None))
    assert "agreement-mean" in failed(outcome)
    assert "common cause" in warnings(outcome)


def test_three_fit_points_are_too_few():
    assert "fit-count" in failed(run(task(fit=rows(NET.fit, 0, 4, 8))))


def test_points_outside_the_hull_are_named():
    assert failed(run(task(NET.points + "77 5420000.00 4753000.00\n"))) == {"inside-hull": ["77"]}


def test_a_repeated_number_fails_and_both_points_are_kept():
    outcome = run(task(NET.points + "100001 5401000.00 4753000.00\n"))
    assert failed(outcome) == {"unique-numbers": ["100001"]}
    assert len(outcome.final) == 106


def test_control_points_of_kind_a():
    outcome = run(task(control=moved(NET.control, 0.3j, "2002")))
    assert failed(outcome) == {
        "control-stage-1": ["2002"],
        "control-a-rms": [],
        "control-a-max": ["2002"],
    }


@pytest.mark.parametrize("shift", [0.03, 0.5])
def test_control_points_of_kind_b_must_equal_their_fit_point(shift):
    outcome = run(task(moved(NET.points, shift, "3015")))
    assert failed(outcome)["control-b-before"] == failed(outcome)["control-b-after"] == ["3015"]


def test_odd_numbers_are_kept_with_a_warning():
    outcome = run(
        task(NET.points + "".join(f"{n} 5401000 4753000\n" for n in ("007", "9a_62", "1234567890")))
    )
    assert outcome.passed
    assert "007, 9a_62, 1234567890" in warnings(outcome)


def test_a_fit_point_missing_from_the_source_is_reported():
    assert "no point of that number: 555" in warnings(
        run(task(fit=NET.fit + "555 5543000 8406000\n"))
    )


def test_stage_two_is_skipped_only_for_detail_points_that_pass():
    skipped = run(task(point_class="detail", skip_stage_two=True))
    assert skipped.two is None
    assert (skipped.final == skipped.one.result).all()
    kept = run(task(fit=NET.fit_with_blunder, point_class="detail", skip_stage_two=True))
    assert kept.two is not None
    assert "was not skipped" in warnings(kept)


def test_fit_points_in_1992():
    fit = listed(NET.fit)
    z = Transformer(SYSTEMS["2000/24"], SYSTEMS["1992"])(coordinates(fit))
    job = task(
        fit="".join(write_points(fit.numbers, z.real, z.imag)),
        control=None,
        catalogue=SYSTEMS["1992"],
    )
    assert np.abs(run(job).final - run(task()).final).max() < 2e-4
    with pytest.raises(Refusal, match="xy2, line 1: .*do not match.*swapped"):
        run(replace(job, target=SYSTEMS["1992"], fit=replace(job.fit, x=job.fit.y, y=job.fit.x)))


def test_fit_points_in_1992_are_not_passed_off_as_the_catalogue_of_1965():
    fit = listed(NET.fit)
    z = Transformer(SYSTEMS["2000/24"], SYSTEMS["1992"])(coordinates(fit))
    in_1992 = replace(fit, x=z.real, y=z.imag)
    job = Task(SYSTEMS["2000/24"], SYSTEMS["1965/1"], fit, in_1992, catalogue=SYSTEMS["1992"])
    assert "not fitted to the catalogue of 1965/1" in warnings(run(job))
    assert "z korektą globalną" in describe_phases(job)[-1]
    assert "matematycznie" in describe_phases(task(catalogue=SYSTEMS["1992"]))[-1]


def test_the_reverse_direction_returns_to_the_start():
    there = run(task())
    numbers, start = there.task.points.numbers, there.one.source
    points = listed("".join(write_points(numbers, there.final.real, there.final.imag)))
    back = run(
        Task(
            SYSTEMS["2000/24"],
            SYSTEMS["1965/1"],
            points,
            listed(rows(NET.points, *range(40))),
            height=200,
        )
    )
    assert back.passed
    assert np.abs(back.final - start).max() < 2e-4


ON_A_LINE = "".join(f"{i} {5401000 + 1000 * i} {4753000 + 700 * i}\n" for i in range(1, 6))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"fit": rows(NET.fit, 0, 1)}, "xy2: fit points found in both files: 2. At least 4"),
        (
            {"fit": NET.fit + "1001 5543000 8406000\n"},
            "xy2, line 42: the number 1001 is repeated: line 2",
        ),
        (
            {"points": NET.points + "1001 5401000 4753000\n"},
            "xy65, line 107: the number 1001 is repeated",
        ),
        ({"control": rows(NET.fit, 3)}, "xyk, line 1: 1004 is also a fit point"),
        (
            {"fit": NET.fit + rows(NET.control, 4), "control": None},
            "xy65, line 46: fit point 3015 coincides with 1015",
        ),
        (
            {
                "points": moved(NET.points, 0.02, "3015"),
                "fit": NET.fit + rows(NET.control, 4),
                "control": None,
            },
            "3015 coincides with 1015",
        ),
        (
            {"points": ON_A_LINE, "fit": moved(ON_A_LINE, 142_000 + 3_653_000j), "control": None},
            r"xy65: the fit points \(lines 1, 2, 3, 4, 5\) are collinear",
        ),
        ({"fit": NET.points}, "xy2, line 2: wrong zone"),
        ({"fit": rows(NET.fit, 0) * 20_001}, "the limit is 20000"),
        ({"exclusions": {"9": "x"}}, "Not among the fit points: 9"),
        ({"skip_stage_two": True}, "Stage II is compulsory"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(changes, expected):
    with pytest.raises(Refusal, match=expected):
        run(task(**changes))
