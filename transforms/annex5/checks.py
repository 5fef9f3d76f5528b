"""The checks of Annex 5. X and Y are judged separately, as its "odchyłki współrzędnych" asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from formats.messages import Message, gettext_noop
from transforms.annex5.roles import Known
from transforms.annex5.task import Limits
from transforms.geodesy.arrays import Complexes, Floats

MIN_FIT_POINTS = 4
#: § 2.2, in metres. The annex asks for values "close to" these, so they are compared in whole
#: centimetres.
AGREEMENT_MEAN, AGREEMENT_RMS = 0.02, 0.04
#: Coordinates catalogued to the centimetre are identical within this, in metres (§ 3.2, § 2.1).
IDENTICAL = 0.005
#: A check names at most this many points.
MAX_NAMED = 1000

#: The clause, of the annex unless it names G-2, and the label of each check. PSIP's own have none.
CHECKS = {
    "fit-count": ("2.1", gettext_noop("Number of fit points")),
    "inside-hull": ("2.1", gettext_noop("Points outside the hull of the fit points")),
    "unique-numbers": ("4.3", gettext_noop("Repeated point numbers")),
    "inside-county": ("", gettext_noop("Points far outside the county's boundary")),
    "agreement-mean": ("2.2", gettext_noop("Agreement of fit points: mean deviation")),
    "agreement-rms": ("2.2", gettext_noop("Agreement of fit points: RMS deviation")),
    "fit-rms": ("4.1", gettext_noop("Fit points after stage I: RMS deviation")),
    "fit-max": ("4.1", gettext_noop("Fit points after stage I: largest deviation")),
    "control-stage-1": ("4.1", gettext_noop("Control points after stage I: largest deviation")),
    "control-a-rms": ("3.2", gettext_noop("Control points (a), final: RMS deviation")),
    "control-a-max": ("3.2", gettext_noop("Control points (a), final: largest deviation")),
    "control-b-before": (
        "3.2",
        gettext_noop("Control points (b): difference from the fit point before"),
    ),
    "control-b-after": (
        "3.2",
        gettext_noop("Control points (b): difference from the fit point after"),
    ),
    "g2-error": ("90.2 (G-2)", gettext_noop("Transformation error mt, over n − 2")),
    "g2-residual": ("90.3 (G-2)", gettext_noop("Largest resultant residual, against 3·mt")),
    "g2-polynomial-error": ("91.4 (G-2)", gettext_noop("Transformation error mt, over n − u/2")),
    "g2-polynomial-residual": (
        "91.5 (G-2)",
        gettext_noop("Largest resultant residual, against 3·mt"),
    ),
}


@dataclass(frozen=True)
class Check:
    code: str
    passed: bool
    value: float
    limit: float
    #: "m", or "" for a count.
    unit: str = ""
    #: The coordinate that the value belongs to: "X", "Y" or "".
    axis: str = ""
    #: The points at fault.
    points: Sequence[str] = ()
    #: Decimals to which the value was rounded before it was compared.
    decimals: int = 0

    @property
    def clause(self) -> str:
        return CHECKS[self.code][0]

    @property
    def label(self) -> Message:
        return Message(CHECKS[self.code][1])

    @property
    def relation(self) -> str:
        return "≥" if self.code == "fit-count" else "≤"

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "points": list(self.points)}


@dataclass(frozen=True)
class Statistics:
    """Of deviations in metres. Each is a triple: X, Y and the resultant."""

    mean: tuple[float, float, float]
    rms: tuple[float, float, float]
    largest: tuple[float, float, float]

    @classmethod
    def of(cls, deviations: Complexes) -> "Statistics":
        columns = np.array([deviations.real, deviations.imag, np.abs(deviations)])
        mean = deviations.mean()
        return cls(
            (float(mean.real), float(mean.imag), float(abs(mean))),
            tuple(np.sqrt(np.mean(columns**2, axis=1)).tolist()),
            tuple(np.abs(columns).max(axis=1).tolist()),
        )


def _worse_axis(deviations: Complexes) -> Floats:
    return np.maximum(np.abs(deviations.real), np.abs(deviations.imag))


def _within(
    code: str, by_axis: Sequence[float], limit: float, decimals: int = 4, points: Sequence[str] = ()
) -> Check:
    x, y = abs(by_axis[0]), abs(by_axis[1])
    value = round(max(x, y), decimals)
    return Check(code, value <= limit, value, limit, "m", "X" if x >= y else "Y", points, decimals)


def _largest(code: str, known: Known, deviations: Complexes, limit: float) -> Check:
    over = known.only(_worse_axis(deviations).round(4) > limit).numbers
    return _within(code, Statistics.of(deviations).largest, limit, points=over[:MAX_NAMED])


def hull_of(fit: Complexes) -> shapely.Geometry:
    return shapely.multipoints(np.column_stack([fit.real, fit.imag])).convex_hull


def outside_hull(points: Complexes, fit: Complexes) -> np.ndarray:
    hull = hull_of(fit).buffer(IDENTICAL, join_style="mitre")
    shapely.prepare(hull)
    return np.flatnonzero(~shapely.intersects_xy(hull, points.real, points.imag))


def check_lists(fit: Known, outside: list[str], repeated: list[str]) -> list[Check]:
    return [
        Check("fit-count", len(fit) >= MIN_FIT_POINTS, len(fit), MIN_FIT_POINTS),
        Check("inside-hull", not outside, len(outside), 0, points=outside[:MAX_NAMED]),
        Check("unique-numbers", not repeated, len(repeated), 0, points=repeated[:MAX_NAMED]),
    ]


def check_county(far: list[str]) -> list[Check]:
    """Not a condition of the annex, so it is listed only when it fails."""
    return [Check("inside-county", False, len(far), 0, points=far[:MAX_NAMED])] if far else []


def check_agreement(deviations: Complexes) -> list[Check]:
    """§ 2.2: catalogued source coordinates against the fit points carried back."""
    statistics = Statistics.of(deviations)
    return [
        _within("agreement-mean", statistics.mean, AGREEMENT_MEAN, decimals=2),
        _within("agreement-rms", statistics.rms, AGREEMENT_RMS, decimals=2),
    ]


def check_stage_one(
    fit: Known, control: Known, stage_one: Complexes, limits: Limits
) -> list[Check]:
    deviations = fit.catalogue - stage_one[fit.index]
    checks = [
        _within("fit-rms", Statistics.of(deviations).rms, limits.rms),
        _largest("fit-max", fit, deviations, limits.largest),
    ]
    if len(control):
        deviations = control.catalogue - stage_one[control.index]
        checks.append(_largest("control-stage-1", control, deviations, limits.largest))
    return checks


def check_control_a(control: Known, final: Complexes, limits: Limits) -> list[Check]:
    """Points kept out of the fit. The annex gives them no limits of their own, so § 4.1's apply."""
    if not len(control):
        return []
    deviations = control.catalogue - final[control.index]
    return [
        _within("control-a-rms", Statistics.of(deviations).rms, limits.rms),
        _largest("control-a-max", control, deviations, limits.largest),
    ]


def check_control_b(
    control: Known, twins: Known, source: Complexes, final: Complexes
) -> list[Check]:
    """Fit points under another number: identical with them before and after (§ 3.2)."""
    if not len(control):
        return []
    moved = final[control.index] - final[twins.index]
    listed = control.catalogue - twins.catalogue
    after = np.where(_worse_axis(moved) >= _worse_axis(listed), moved, listed)
    before = source[control.index] - source[twins.index]
    return [
        _largest("control-b-before", control, before, IDENTICAL),
        _largest("control-b-after", control, after, IDENTICAL),
    ]


def find_suspects(fit: Known, deviations: Complexes, limits: Limits, *, agree: bool) -> list[str]:
    """Fit points that are probably wrong, the worst first.

    They are those past the class limit. Where § 2.2 fails, they are also those more than three
    robust standard deviations from the median, which a blunder cannot drag as it does the mean.
    """
    suspect = _worse_axis(deviations).round(4) > limits.largest
    centred = deviations - complex(np.median(deviations.real), np.median(deviations.imag))
    if not agree:
        sigma = 1.4826 * np.median(np.abs([centred.real, centred.imag]))
        suspect |= _worse_axis(centred) > max(3 * sigma, 2 * AGREEMENT_RMS)
    return [fit.numbers[i] for i in np.argsort(-np.abs(centred), kind="stable") if suspect[i]]
