import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from transforms.geodesy.degrees import fits_by_degree, recommend
from transforms.geodesy.helmert import Helmert
from transforms.geodesy.outliers import find_outliers
from transforms.geodesy.polynomial import PolynomialFit, Undetermined, sound_fit

CENTRE = 5_400_000 + 4_750_000j
quick = settings(max_examples=25)
seeds = st.integers(0, 2**32)


def noise(random, count, sigma):
    return random.normal(0, sigma, (count, 2)) @ [1, 1j]


def square(random, count):
    return random.uniform(-1, 1, (count, 2)) @ [1, 1j]


def curved(w, degree):
    return CENTRE + (9000 + 400j) * w + (0.6 - 0.3j) * w**degree


@quick
@given(seeds, st.integers(1, 9), st.booleans())
def test_a_polynomial_is_recovered_between_the_points(seed, degree, conformal):
    w = square(np.random.default_rng(seed), 250)
    target = curved(w, degree) + (0 if conformal else w.real * w.imag ** (degree - 1))
    source = 2 * CENTRE + 9000 * w
    fit = PolynomialFit.of(source[:200], target[:200], degree, conformal)
    assert np.abs(fit(source[200:]) - target[200:]).max() < 1e-5


@quick
@given(seeds)
def test_degree_one_is_helmert(seed):
    random = np.random.default_rng(seed)
    source = 5000 * square(random, 9)
    target = CENTRE + 1j * source + noise(random, 9, 1)
    helmert = Helmert.fit(source, target)
    assert np.abs(PolynomialFit.of(source, target, 1)(source) - helmert(source)).max() < 1e-7


@quick
@given(seeds, st.integers(1, 4))
def test_errors_agree_with_real_normal_equations_and_with_leaving_points_out(seed, degree):
    random = np.random.default_rng(seed)
    w = square(random, 20)
    source, target = 9000 * w, curved(w, 2) + noise(random, 20, 0.03)
    fit = PolynomialFit.of(source, target, degree)
    terms = np.vander((source - fit.basis.centre) * fit.basis.scale, degree + 1, increasing=True)
    design = np.block([[terms.real, -terms.imag], [terms.imag, terms.real]])
    cofactors = np.linalg.inv(design.T @ design)
    mo = np.sqrt(np.sum(np.abs(target - fit(source)) ** 2) / (40 - 2 * (degree + 1)))
    assert np.tile(fit.coefficient_errors, 2) == pytest.approx(mo * np.diag(cofactors) ** 0.5)
    assert np.tile(fit.cofactors(source), 2) == pytest.approx(
        np.diag(design @ cofactors @ design.T)
    )
    misses = [
        target[i] - PolynomialFit.of(np.delete(source, i), np.delete(target, i), degree)(source)[i]
        for i in range(20)
    ]
    assert fit.cross_validated() == pytest.approx(np.sqrt(np.mean(np.abs(misses) ** 2)))


@quick
@given(seeds, st.integers(1, 6))
def test_the_true_degree_is_recommended_even_past_degrees_that_add_nothing(seed, degree):
    random = np.random.default_rng(seed)
    w = square(random, 150)
    target = curved(w, degree) + noise(random, 150, 0.02)
    assert recommend(fits_by_degree(9000 * w, target)).degree == degree


@quick
@given(seeds, st.integers(1, 4), st.integers(0, 16))
def test_blunders_are_found_worst_first(seed, degree, count):
    random = np.random.default_rng(seed)
    w = square(random, 80)
    target = curved(w, degree) + noise(random, 80, 0.02)
    target[:count] += 1.5 ** np.arange(count)[::-1] * np.exp(1j * random.uniform(0, 7, count))
    assert find_outliers(9000 * w, target) == list(range(count))


def test_points_that_do_not_hold_a_polynomial():
    ring = 1000 * np.exp(2j * np.pi * np.arange(30) / 30)
    with pytest.raises(Undetermined):
        PolynomialFit.of(ring, ring, 2, conformal=False)
    rough = ring + noise(np.random.default_rng(1), 30, 1)
    assert sound_fit(rough, rough, 2, conformal=False) is None
    assert sound_fit(rough, rough, 2) is not None
