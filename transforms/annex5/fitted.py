"""A run's whole transformation, for points that were not in its list."""

from collections.abc import Callable

import numpy as np

from transforms.annex5.checks import outside_hull
from transforms.annex5.compute import run
from transforms.annex5.task import Task
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.hausbrandt import hausbrandt
from transforms.geodesy.transformer import Transformer


def fitted(task: Task) -> Callable[[Complexes], Complexes]:
    """Stage I, stage II and Hausbrandt's corrections, for points given as north + i·east.

    The function gives NaN outside the systems' areas and outside the fit points' hull. A position
    in the run's own list gets the run's result, computed at its listed height; any other is taken
    at the task's height. Whether the run passed its checks is for the caller to ask.
    """
    outcome = run(task)
    one, two, fit = outcome.one, outcome.two, outcome.roles.fit.index
    stage_one = Transformer(task.source, task.target)
    order = np.concatenate([fit, np.arange(len(one.source))])  # Of equals, a fit point wins.
    listed, first = np.unique(one.source[order], return_index=True)
    results = outcome.final[order[first]]

    def transform(z: Complexes) -> Complexes:
        points = np.asarray(z, np.complex128).ravel()
        moved = stage_one.attempt(points, task.height)
        moved[outside_hull(points, one.source[fit])] = np.nan
        sound = np.isfinite(moved)
        if two:
            inside = moved[sound]
            moved[sound] = two(inside) + hausbrandt(inside, one.result[fit], two.residuals)
        place = np.searchsorted(listed, points).clip(max=len(listed) - 1)
        moved = np.where(listed[place] == points, results[place], moved)
        return np.where(sound, moved, complex(np.nan, np.nan)).reshape(np.shape(z))

    return transform
