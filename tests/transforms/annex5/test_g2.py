import json

import numpy as np
import pytest

from config.cli import main
from formats.messages import Refusal
from formats.points import write_points
from tests.transforms.annex5.test_procedure import (
    NET,
    coordinates,
    failed,
    listed,
    moved,
    rows,
    task,
    warnings,
)
from transforms.annex5.compute import run, run_stage_one
from transforms.annex5.fitted import fitted


def g2(**options):
    return task(**{"procedure": "g2"} | options)


def bent(text, bend):
    points = listed(text)
    z = coordinates(points)
    fit = coordinates(listed(NET.fit))
    z = z + bend((z - fit.mean()) / np.abs(fit - fit.mean()).max())
    return "".join(write_points(points.numbers, z.real, z.imag))


def test_helmert_gives_the_annexs_coordinates_under_other_checks():
    outcome = run(g2())
    assert (outcome.passed, outcome.warnings) == (True, [])
    assert (outcome.final == run(task()).final).all()
    checks = {check.code: check for check in outcome.checks}
    lengths = np.abs(outcome.two.residuals)
    mt = np.sqrt(np.sum(lengths**2) / 38)
    found = checks["g2-error"].value, checks["g2-residual"].value, checks["g2-residual"].limit
    assert found == pytest.approx((mt, lengths.max(), 3 * mt), abs=5e-5)
    assert not {"fit-rms", "agreement-rms"} & set(checks)


def test_a_common_shift_passes_with_a_warning():
    lists = {"fit": moved(NET.fit, 0.5), "control": moved(NET.control, 0.5)}
    assert not run(task(**lists)).passed
    assert run(g2(**lists)).passed
    assert "past the limits of Annex 5" in warnings(run(g2(**lists)))


def test_a_blunder_fails_and_is_named():
    outcome = run(g2(fit=NET.fit_with_blunder))
    assert failed(outcome) == {"g2-error": [], "g2-residual": ["1027"]}
    assert outcome.one.suspects == ["1027"]
    assert failed(run(g2(fit=moved(NET.fit, 0.2, "1027")))) == {"g2-residual": ["1027"]}


def test_a_blunder_among_few_points_hides_below_three_mt_but_is_a_suspect():
    few = "".join(line + "\n" for line in NET.fit.splitlines()[1::4])
    wrong = listed(few).numbers[3]
    outcome = run(g2(fit=moved(few, 2, wrong), control=None))
    assert "g2-residual" not in failed(outcome)
    assert ("g2-error" in failed(outcome), outcome.one.suspects) == (True, [wrong])


@pytest.mark.parametrize(
    ("conformal", "bend", "unknowns"), [(True, lambda w: w**2, 6), (False, lambda w: w.real**2, 12)]
)
def test_a_polynomial_takes_up_what_helmert_cannot(conformal, bend, unknowns):
    lists = {"fit": bent(NET.fit, bend), "control": bent(NET.control, bend)}
    assert "g2-error" in failed(run(g2(**lists)))
    assert run(g2(**lists, degree=2)).passed == conformal
    job = g2(**lists, degree=2, conformal=conformal)
    outcome = run(job)
    assert outcome.passed and "Surveyor General" in warnings(outcome)
    mt = np.sqrt(np.sum(np.abs(outcome.two.residuals) ** 2) / (40 - unknowns / 2))
    assert outcome.summary()["stage_two"]["error_g2"] == pytest.approx(mt)
    others = outcome.others
    assert (
        np.abs(fitted(job)(outcome.one.source[others] + 1e-6) - outcome.final[others]).max() < 2e-6
    )


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"procedure": "G2"}, "must be one of"),
        ({"procedure": "annex5", "degree": 2}, "allows only Helmert"),
        ({"procedure": "annex5", "conformal": False}, "allows only Helmert"),
        ({"conformal": False}, "degree 2 or more"),
        ({"degree": 0}, "from 1 to 9"),
        ({"degree": 10}, "from 1 to 9"),
        ({"point_class": "detail", "skip_stage_two": True}, "compulsory in G-2"),
        ({"degree": 5, "conformal": False}, "xy2: .* 42 unknowns .* there are 40"),
        ({"degree": 2, "fit": rows(NET.fit, 0, 7, 14, 21, 28)}, "there are 5"),
    ],
)
def test_refusals_come_before_the_run(options, reason):
    with pytest.raises(Refusal, match=reason):
        run_stage_one(g2(**options))


@pytest.mark.parametrize(
    ("options", "degree", "method", "divisor"),
    [
        ([], 1, "transformacja Helmerta", "n-2"),
        (["--degree", "2", "--non-conformal"], 2, "wielomian niekonforemny stopnia 2", "n-6"),
    ],
)
def test_the_documents_name_the_procedure(tmp_path, monkeypatch, options, degree, method, divisor):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "xy65").write_text(NET.points)
    (tmp_path / "xy2").write_text(NET.fit)
    command = (
        "transform --from 1965/1 --to 2000/24 --points xy65 --fit xy2 --out out --procedure g2"
    )
    assert main([*command.split(), *options]) == 0
    out = tmp_path / "out"
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["procedure"], summary["degree"], summary["conformal"]) == (
        "g2",
        degree,
        degree == 1,
    )
    for name in ("Sprawozdanie.txt", "Xy65_2000.txt"):
        text = " ".join((out / "ZASOB_UZYTKOWY" / name).read_text().split())
        assert "edług instrukcji G-2" in text and method in text
        assert "według załącznika" not in text
    protocol = (out / "ZASOB_BAZOWY/WYNIKI").read_text()
    assert method.upper() in protocol and f"(f = {divisor})" in protocol
    assert "\\u" not in protocol
