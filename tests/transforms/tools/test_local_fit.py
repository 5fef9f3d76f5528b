import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from formats.messages import Refusal
from formats.parlok import Direction, ParLok, read_parlok, write_parlok
from formats.points import read_points
from formats.report import Report, Table, to_text
from transforms.geodesy.catalogue import SYSTEMS, local_system
from transforms.geodesy.local import LocalSystem
from transforms.geodesy.transformer import Transformer
from transforms.tools.local_fit import fit_local

ZONE = SYSTEMS["1965/1"]
#: Only the way to "1965" is used to generate points.
OUTWARD = Direction(1e-4, (0.01j, 9995 + 310j, 0.12 - 0.07j, 0.002j, -0.03 + 0.02j))
MADE_UP = ParLok("Próba", 1, 5_402_000 + 4_750_000j, 50_000 + 30_000j, OUTWARD, OUTWARD)


def listed(z, name):
    text = "".join(f"{i} {p.real:.6f} {p.imag:.6f}\n" for i, p in enumerate(z, 1))
    return read_points(text.encode(), name)


def generated(parameters=MADE_UP, count=100, sigma=0.0):
    random = np.random.default_rng(5)
    offsets = random.uniform(-0.65, 0.65, (count, 2)) @ [1, 1j] / parameters.to_1965.scale
    z = parameters.centre_local + offsets
    return z, LocalSystem(parameters).outward(z) + random.normal(0, sigma, (count, 2)) @ [1, 1j]


def fit(z, target, **options):
    options = {"system": ZONE, "name": "Próba"} | options
    return fit_local(listed(z, "lok"), listed(target, "kat"), **options)


def issued(outcome):
    return local_system(read_parlok(outcome.files["par.lok"], "par.lok"), "par.lok").local


def text_of(outcome):
    return to_text(Report("", "", outcome.blocks))


def restated(found, wanted):
    """The coefficients of one polynomial about another's centres and scale."""
    scale = found.direction.scale
    argument = Polynomial([(wanted.source - found.source) * scale, scale / wanted.direction.scale])
    return (Polynomial(found.direction.coefficients)(argument) + found.target - wanted.target).coef


@pytest.fixture(params=["made up", "Kraków"])
def truth(request):
    if request.param == "made up":
        return MADE_UP
    path = request.getfixturevalue("shared") / "geodesy/krakow/par.lok"
    return read_parlok(path.read_bytes(), path.name)


def test_a_system_is_recovered_at_the_recommended_degree(truth):
    outcome = fit(*generated(truth))
    assert (outcome.passed, outcome.figures["degree"], outcome.figures["recommended"]) == (
        True,
        4,
        4,
    )
    found, wanted = issued(outcome), LocalSystem(truth)
    assert np.abs(restated(found.outward, wanted.outward) - truth.to_1965.coefficients).max() < 1e-5
    if truth is not MADE_UP:
        assert (
            np.abs(restated(found.inward, wanted.inward) - truth.to_local.coefficients).max() < 1e-3
        )
    z, target = (points[100:] for points in generated(truth, 400))
    near = np.abs(z - truth.centre_local) * truth.to_1965.scale < 0.75
    assert np.abs(found.to_1965(z[near]) - target[near]).max() < 1e-4
    assert np.abs(found.from_1965(target[near]) - z[near]).max() < 1e-4
    assert json.loads(json.dumps(outcome.figures))["suspects"] == []


@pytest.mark.parametrize("sigma", [0, 0.02, 0.3])
def test_a_tenth_of_gross_errors_is_named_then_excluded(truth, sigma):
    z, target = generated(truth, sigma=sigma)
    target[::10] += 4 * 1.8 ** np.arange(10) * np.exp(1j * np.arange(10))
    wrong = [str(number) for number in range(91, 0, -10)]
    outcome = fit(z, target, robust=True)
    assert (outcome.passed, outcome.figures["suspects"]) == (False, wrong)
    assert "91, 81" in outcome.verdict.text()
    tables = [block for block in outcome.blocks if isinstance(block, Table)]
    assert [row[0] for row in tables[1].rows] == wrong
    again = fit(z, target, robust=True, excluded=wrong)
    assert (again.passed, again.figures["points"], "par.lok" in again.files) == (True, 90, True)
    assert not fit(z, target).passed


def test_real_points_of_krakow_catalogued_in_2000(shared):
    lines = (shared / "geodesy/krakow/points.csv").read_text().splitlines()
    rows = list(csv.reader(line for line in lines if not line.startswith("#")))[1:]
    z, target = np.array([row[1:5] for row in rows], float).view(complex).T
    outcome = fit(z, target, system=SYSTEMS["2000/21"], zone=1, height=210)
    assert outcome.passed and outcome.figures["mt"] < 0.03


def test_a_catalogue_in_2000_is_carried_to_the_zone():
    z, target = generated()
    in_2000 = Transformer(ZONE, SYSTEMS["2000/24"])(target, 300)
    outcome = fit(z, in_2000, system=SYSTEMS["2000/24"], zone=1, height=300)
    assert np.abs(issued(outcome).to_1965(z) - target).max() < 1e-3
    assert "2000/24" in text_of(outcome)


def test_the_listing_restores_the_catalogue_and_extrapolates_nothing():
    z, target = generated(count=320, sigma=0.02)
    outcome = fit([*z, MADE_UP.centre_local, 0], target, degree=2)
    assert (outcome.figures["degree"], outcome.figures["recommended"]) == (2, 2)
    assert outcome.figures["mo"] == pytest.approx(0.02, rel=0.15)
    last = [line.split() for line in outcome.files["wykaz.txt"].decode().splitlines()[-321:]]
    assert [row[0] for row in last] == [str(number) for number in range(1, 322)]
    corrected = [complex(*(float(cell.replace(",", ".")) for cell in row[3:5])) for row in last]
    assert np.abs(corrected[:320] - target).max() < 1e-4
    assert "pierwsze 300 z 321" in text_of(outcome)


def test_directions_that_disagree_give_no_file():
    z, target = generated()
    outcome = fit(z, target + 2e-6 * (z - z.mean()) ** 2, degree=2, robust=True)
    assert (outcome.passed, outcome.files) == (False, {})
    assert "No par.lok is issued" in outcome.verdict.text()


def test_lists_numbered_differently_never_pass():
    z, target = generated()
    assert not any(fit(z, np.roll(target, 1), robust=robust).passed for robust in (False, True))


def test_one_blunder_among_four_points():
    z, target = generated(count=4)
    outcome = fit(z, target + np.array([0, 0, 300, 0]), robust=True)
    assert (outcome.passed, outcome.figures["suspects"]) == (False, ["3"])
    assert "ze wszystkich" in " ".join(text_of(outcome).split())


Z, TARGET = generated(count=12)
LINE = np.arange(12) * (100 + 70j)


@pytest.mark.parametrize(
    ("z", "target", "options", "reason"),
    [
        (Z[:2], TARGET, {}, "kat: fit points found in both files: 2"),
        (Z[:3], TARGET, {}, "kat: fit points found in both files: 3"),
        (Z[0] + LINE, TARGET[0] + LINE, {}, "lok: .* collinear"),
        ([*Z[:11], Z[0]], TARGET, {}, "lok, line 12: fit point 12 coincides with 1"),
        (1j * Z.conj(), TARGET, {}, "lok: .* mirror image"),
        (Z * 5000, TARGET, {}, "lok: .* units"),
        (Z, 1j * TARGET.conj(), {}, "kat, line 1: X and Y look swapped"),
        (Z, TARGET, {"degree": 6}, "kat: .* there are 12"),
        (Z, TARGET, {"degree": 0}, "from 1 to 9"),
        (Z, TARGET, {"degree": 10}, "from 1 to 9"),
        (Z, TARGET, {"excluded": ["77"]}, "Not among the fit points: 77"),
        (Z, TARGET, {"name": " = "}, "needs a name"),
        (Z, TARGET, {"zone": 2}, "does not belong to zone 2"),
        (Z, TARGET, {"system": SYSTEMS["1992"]}, "Choose the zone"),
        (Z, TARGET, {"system": SYSTEMS["1992"], "zone": 6}, "Choose the zone"),
        (Z, TARGET, {"height": float("nan")}, "cannot be a height"),
    ],
)
def test_bad_input_is_refused(z, target, options, reason):
    with pytest.raises(Refusal, match=reason):
        fit(z, target, **options)


@pytest.mark.parametrize(
    ("name", "kept"),
    [("Łódź Śródmieście", "Łódź Śródmieście"), ("Львів", "Львів"), ("# a=b:\n2", "a b 2")],
)
def test_a_written_parlok_is_read_back_exactly(name, kept):
    parameters = replace(MADE_UP, name=name, to_local=Direction(1 / 3e4, (1e-17j, 1 / 3, 2, 3, 4)))
    assert read_parlok(write_parlok(parameters), "par.lok") == replace(parameters, name=kept)
