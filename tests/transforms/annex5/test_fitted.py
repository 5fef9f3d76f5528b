from dataclasses import replace

import numpy as np
import pytest

from tests.transforms.annex5.test_procedure import task
from transforms.annex5.compute import run
from transforms.annex5.fitted import fitted

OPTIONS = [{}, {"point_class": "detail", "skip_stage_two": True}]


@pytest.mark.parametrize("options", OPTIONS)
def test_further_points_get_what_the_run_would_give_them(options):
    job = task(**options)
    outcome = run(job)
    beside = outcome.one.source[outcome.others] + 1e-6
    assert np.abs(fitted(job)(beside) - outcome.final[outcome.others]).max() < 2e-6


def test_the_runs_own_points_keep_their_results_whatever_their_heights():
    job = task()
    job = replace(job, points=replace(job.points, h=np.linspace(0, 900, len(job.points))))
    outcome = run(job)
    own = np.concatenate([outcome.roles.fit.index, outcome.others])
    assert (fitted(job)(outcome.one.source[own]) == outcome.final[own]).all()


def test_nothing_is_extrapolated():
    transform, centre = fitted(task()), run(task()).one.source.mean()
    moved = transform(np.array([centre, centre + 30_000, 0, np.nan, np.inf, 1e300j]))
    assert np.isfinite(moved[0])
    assert np.isnan(moved[1:].real).all() and np.isnan(moved[1:].imag).all()
    assert np.isnan(transform(np.array([0j]))).all()
    assert transform(np.array([], complex)).shape == (0,)
