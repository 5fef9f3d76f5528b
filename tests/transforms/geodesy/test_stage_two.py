import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from transforms.geodesy.hausbrandt import hausbrandt
from transforms.geodesy.helmert import Helmert, transformation_error

seeds = st.integers(0, 2**32 - 1)


def scatter(random, count, width):
    return random.uniform(-width, width, count) + 1j * random.uniform(-width, width, count)


@given(seeds, st.floats(-199, 199), st.floats(0.5, 2))
def test_helmert_recovers_a_similarity(seed, grads, scale):
    z = 5.4e6 + 4.7e6j + scatter(np.random.default_rng(seed), 5, 10_000)
    c, s = scale * np.cos(grads * np.pi / 200), scale * np.sin(grads * np.pi / 200)
    target = (100 + c * z.real + s * z.imag) + 1j * (200 + c * z.imag - s * z.real)  # Eq. 9.
    helmert = Helmert.fit(z, target)
    assert (helmert.scale, helmert.rotation) == pytest.approx((scale, grads), abs=1e-9)
    assert np.abs(helmert(z) - target).max() < 1e-7


@given(seeds)
def test_helmert_is_the_least_squares_fit(seed):
    random = np.random.default_rng(seed)
    z = scatter(random, 9, 10_000)
    target = z + scatter(random, 9, 0.1)
    design = np.column_stack([np.ones(9), z])
    assert (
        np.abs(Helmert.fit(z, target)(z) - design @ np.linalg.lstsq(design, target)[0]).max() < 1e-8
    )


def test_both_transformation_errors():
    residuals = np.array([0.03 + 0.04j] * 4)
    assert transformation_error(residuals) == pytest.approx(0.05)
    assert transformation_error(residuals, spent=2) == pytest.approx(0.05 * 2**0.5)


def test_hausbrandt_by_hand():
    # Distances of 1 and 2 give weights of 1 and 1/4.
    corrections = hausbrandt(
        np.array([1 + 0j, 0j]), np.array([0j, 3 + 0j]), np.array([0.05 + 0j, 0.10j])
    )
    assert corrections == pytest.approx([0.04 + 0.02j, 0.05])


@settings(max_examples=12)
@given(seeds, st.sampled_from([0.001, 30, 3000, 40_000]), st.sampled_from([4, 900]))
def test_hausbrandt_equals_equation_13_also_beside_a_fit_point(seed, width, count):
    random = np.random.default_rng(seed)
    fit, residuals = 5.5e6 + 8.4e6j + scatter(random, count, 40_000), scatter(random, count, 1)
    beside = fit[:4] + np.array([1e-6, 1e-3, 0.02, 1])
    points = np.concatenate([beside, fit[0] + scatter(random, 20_000, width), fit])
    corrections = hausbrandt(points, fit, residuals)
    sample = np.r_[0:4, 4:20_004:40]
    weights = np.abs(points[sample, np.newaxis] - fit) ** -2.0
    assert np.abs(corrections[sample] - weights @ residuals / weights.sum(axis=1)).max() < 1e-8
    assert np.abs(corrections[-count:] - residuals).max() < 1e-12
