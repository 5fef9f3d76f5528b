"""The checks of Instruction G-2 (§§ 90-91), which take the place of Annex 5's §§ 2.2 and 4.1."""

import numpy as np

from transforms.annex5.adjustment import Adjustment
from transforms.annex5.checks import MAX_NAMED, Check
from transforms.annex5.roles import Known
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.outliers import find_outliers

MAX_ERROR = 0.05
#: The formulas' own accuracy in metres (§ 87.5). A smaller residual is never a fault.
NUMERICAL_ACCURACY = 0.001


def check_adjustment(fit: Known, adjustment: Adjustment) -> list[Check]:
    """mt is the error of a position, so it is the resultant residual that is held against it."""
    prefix = "g2-polynomial" if adjustment.polynomial else "g2"
    mt = round(adjustment.mt, 4)
    limit = max(round(3 * adjustment.mt, 4), NUMERICAL_ACCURACY)
    lengths = np.abs(adjustment.residuals).round(4)
    over = [fit.numbers[i] for i in np.argsort(-lengths, kind="stable") if lengths[i] > limit]
    largest = float(lengths.max())
    return [
        Check(f"{prefix}-error", mt <= MAX_ERROR, mt, MAX_ERROR, "m", decimals=4),
        Check(f"{prefix}-residual", not over, largest, limit, "m", "", over[:MAX_NAMED], 4),
    ]


def find_suspects(fit: Known, computed: Complexes, done: list[Check]) -> list[str]:
    """Points past 3·mt. Blunders swell mt and hide below it, so a failed mt calls a robust fit."""
    error, residual = done
    hidden = [] if error.passed or len(fit) < 4 else find_outliers(computed, fit.catalogue)
    return list(dict.fromkeys([*(fit.numbers[i] for i in hidden), *residual.points]))
