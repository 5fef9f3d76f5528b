"""Both stages with all their checks, by Annex 5 or by Instruction G-2."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from formats.messages import Message, Refusal, listing, located, msg
from formats.parlok import MAX_DEGREE
from transforms.annex5 import checks, g2
from transforms.annex5.adjustment import Adjustment, adjust
from transforms.annex5.checks import Check, Statistics
from transforms.annex5.roles import Indices, Known, Roles, assign_roles
from transforms.annex5.task import PROCEDURES, Task
from transforms.conversion import convert
from transforms.county import FarPoints, confirmed_by, find_far_points
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.hausbrandt import hausbrandt
from transforms.geodesy.helmert import transformation_error
from transforms.geodesy.transformer import Transformer

#: If most fit points miss by more metres than this, the lists do not belong together.
_MISMATCH = 10.0
_NATURAL_NUMBER = re.compile(r"[1-9][0-9]{0,8}")


@dataclass(frozen=True)
class StageOne:
    """The points by formulas alone, and all that can be checked by then."""

    task: Task
    roles: Roles
    source: Complexes
    result: Complexes
    #: § 2.2: catalogued source coordinates of the fit points, minus those computed back.
    agreement: Complexes
    outside: Indices
    checks: list[Check]
    suspects: list[str]
    #: Stage II's parameters, which the fit points alone decide.
    adjustment: Adjustment
    #: The points far outside the county, if there are any.
    far: FarPoints | None = None

    def deviations(self, known: Known) -> Complexes:
        return known.catalogue - self.result[known.index]


@dataclass(frozen=True)
class StageTwo(Adjustment):
    #: Hausbrandt's correction of every point (eq. 13).
    corrections: Complexes


@dataclass(frozen=True)
class Outcome:
    one: StageOne
    two: StageTwo | None
    final: Complexes
    checks: list[Check]
    warnings: list[Message]

    @property
    def task(self) -> Task:
        return self.one.task

    @property
    def roles(self) -> Roles:
        return self.one.roles

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @cached_property
    def corrections(self) -> Complexes:
        return self.two.corrections if self.two else np.zeros_like(self.final)

    @cached_property
    def others(self) -> Indices:
        """The points that are neither fit nor control points."""
        special = np.concatenate([self.roles.fit.index, self.roles.control.index])
        return np.setdiff1d(np.arange(len(self.final)), special, assume_unique=True)

    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`. Warnings are `Message.to_json` values."""
        roles, two = self.roles, self.two
        return {
            "passed": self.passed,
            "source": self.task.source.code,
            "target": self.task.target.code,
            "class": self.task.point_class,
            "procedure": self.task.procedure,
            "degree": self.task.degree,
            "conformal": self.task.conformal,
            "counts": {
                "points": len(self.final),
                "fit": len(roles.fit),
                "control": len(roles.control),
                "transformed": len(self.others),
            },
            "checks": [check.to_json() for check in self.checks],
            "suspects": self.one.suspects,
            "excluded": self.task.exclusions,
            "agreement": vars(Statistics.of(self.one.agreement)),
            "stage_one": vars(Statistics.of(self.one.deviations(roles.fit))),
            "stage_two": two
            and {
                "c": two.helmert.c,
                "s": two.helmert.s,
                "scale": two.helmert.scale,
                "rotation": two.helmert.rotation,
                "error_annex5": transformation_error(two.residuals),
                "error_g2": two.mt,
                "unknowns": two.unknowns,
                **vars(Statistics.of(two.residuals)),
            },
            "warnings": [warning.to_json() for warning in self.warnings],
        }


def run_stage_one(task: Task) -> StageOne:
    """Raises `Refusal` for any input that the procedure cannot use; nothing later does."""
    if task.source.angular or task.target.angular or (task.catalogue and task.catalogue.angular):
        raise Refusal(msg("A transformation on fit points needs plane coordinates, not B and L."))
    _refuse_options(task)
    points = task.points
    source = plane(points.x, points.y)
    result = convert(points, task.source, task.target, task.height)
    roles = assign_roles(task, source)
    fit = roles.fit
    deviations = fit.catalogue - result[fit.index]
    _refuse_mismatch(task, fit, result[fit.index])
    agreement = _agreement(task, fit, source[fit.index], deviations)
    adjustment = adjust(task, result[fit.index], fit.catalogue)
    outside = checks.outside_hull(source, source[fit.index])
    if task.by_g2:
        judged = g2.check_adjustment(fit, adjustment)
        suspects = g2.find_suspects(fit, result[fit.index], judged)
    else:
        agreed = checks.check_agreement(agreement)
        judged = [*agreed, *checks.check_stage_one(fit, roles.control, result, task.limits)]
        agree = all(check.passed for check in agreed)
        suspects = checks.find_suspects(fit, deviations, task.limits, agree=agree)
    done = checks.check_lists(fit, [points.numbers[i] for i in outside], roles.repeated) + judged
    network = np.concatenate([fit.index, roles.control.index, roles.excluded.index])
    far = find_far_points(task.boundary, result, task.target, network)
    if far and not task.outside_confirmed_by:
        done += checks.check_county([points.numbers[i] for i in far.rows])
    return StageOne(
        task, roles, source, result, agreement, outside, done, suspects, adjustment, far
    )


def _refuse_options(task: Task) -> None:
    if task.procedure not in PROCEDURES:
        raise Refusal(msg("The procedure must be one of: %(names)s.", names=listing(PROCEDURES)))
    if task.degree not in range(1, MAX_DEGREE + 1):
        raise Refusal(msg("The degree must be a whole number from 1 to %(most)s.", most=MAX_DEGREE))
    if not task.by_g2 and (task.degree > 1 or not task.conformal):
        raise Refusal(
            msg("Annex 5 allows only Helmert's transformation. Polynomials need G-2's procedure.")
        )
    if task.degree == 1 and not task.conformal:
        raise Refusal(msg("A non-conformal polynomial must be of degree 2 or more (G-2, § 91)."))
    if task.skip_stage_two and task.by_g2:
        raise Refusal(msg("Stage II is compulsory in G-2's procedure (§ 87)."))
    if task.skip_stage_two and task.point_class != "detail":
        raise Refusal(msg("Stage II is compulsory for control networks (§ 4.1)."))


def run(task: Task) -> Outcome:
    one = run_stage_one(task)
    fit, control, twins = one.roles.fit, one.roles.control, one.roles.twins
    two, final = None, one.result
    if not (task.skip_stage_two and all(check.passed for check in one.checks)):
        corrections = hausbrandt(one.result, one.result[fit.index], one.adjustment.residuals)
        two = StageTwo(**vars(one.adjustment), corrections=corrections)
        final = two(one.result) + corrections
        final[fit.index] = fit.catalogue
    done = [
        *one.checks,
        *checks.check_control_a(control.only(twins < 0), final, task.limits),
        *checks.check_control_b(
            control.only(twins >= 0), fit.at(twins[twins >= 0]), one.source, final
        ),
    ]
    return Outcome(one, two, final, done, [*_warnings_of_place(one), *warnings_of(one)])


def _warnings_of_place(one: StageOne) -> list[Message]:
    if not one.far:
        return []
    found, person = one.far.describe(one.task.points.numbers), one.task.outside_confirmed_by
    return [found, confirmed_by(person)] if person else [found]


def _agreement(task: Task, fit: Known, source: Complexes, deviations: Complexes) -> Complexes:
    """The comparison is made in the plane of "1965", also when the source is a local system."""
    base = task.source
    if base.local:
        source = base.local.to_1965(source)
        base = SYSTEMS[f"1965/{base.corrected_zone}"]
    heights = task.points.heights(task.height)[fit.index]
    agreement = source - Transformer(task.target, base).attempt(fit.catalogue, heights)
    # A blunder can throw a point out of the zone. Its deviation after stage I then stands in.
    return np.where(np.isfinite(agreement), agreement, -deviations)


def _refuse_mismatch(task: Task, fit: Known, computed: Complexes) -> None:
    miss = float(np.median(np.abs(fit.catalogue - computed)))
    if miss <= _MISMATCH:
        return
    cause = msg(
        "the fit points lie about %(metres)s m from where %(file)s puts them, so the two lists "
        "do not match. Check both systems and zones, and whether X and Y are swapped.",
        metres=round(miss),
        file=task.points.name,
    )
    raise Refusal(located(cause, task.fit.name, fit.lines[0]))


def warnings_of(one: StageOne) -> list[Message]:
    task, roles = one.task, one.roles
    lists = [task.points, task.fit, task.control]
    warnings = [note for listed in lists if listed for note in listed.notes] + roles.notes
    if odd := [number for number in task.points.numbers if not _NATURAL_NUMBER.fullmatch(number)]:
        warnings.append(
            msg(
                "§ 4.3 asks for natural numbers of up to nine digits. These were kept as they are: "
                "%(numbers)s.",
                numbers=listing(odd),
            )
        )
        if not "".join(odd).isascii():
            warnings.append(
                msg(
                    "In the ASCII files of ZASOB_BAZOWY, other letters are written as \\uXXXX codes."
                )
            )
    if task.catalogue and task.catalogue_corrected:
        warnings.append(
            msg(
                "The fit points were converted from %(system)s with the global correction, so the "
                "result is not fitted to the catalogue of %(target)s.",
                system=task.catalogue.code,
                target=task.target.code,
            )
        )
    if not len(roles.control):
        warnings.append(
            msg("There are no control points, so there is no independent check (§ 3.2).")
        )
        if 5 in (task.source.corrected_zone, task.target.corrected_zone):
            warnings.append(msg("In zone 5, the correction's author advises always using them."))
    if len(one.suspects) * 2 > len(roles.fit):
        warnings.append(
            msg(
                "Most fit points are past the limit, which points to a common cause rather than "
                "blunders: check the systems, the height and the origin of both lists."
            )
        )
    if task.skip_stage_two and not all(check.passed for check in one.checks):
        warnings.append(msg("Stage II was not skipped, because stage I did not pass its checks."))
    return warnings + (_warnings_of_g2(one) if task.by_g2 else [])


def _warnings_of_g2(one: StageOne) -> list[Message]:
    task, roles = one.task, one.roles
    warnings = []
    by_annex = checks.check_stage_one(roles.fit, roles.control, one.result, task.limits)
    if not all(check.passed for check in by_annex):
        warnings.append(
            msg(
                "After stage I the points deviate by up to %(metres)s m, past the limits of Annex 5, "
                "§ 4.1. G-2 does not judge this, but check the systems and the origin of both lists.",
                metres=max(check.value for check in by_annex),
            )
        )
    if task.degree > 1:
        warnings.append(
            msg(
                "G-2, § 91 allows higher polynomials only for the base map of several counties or "
                "more, fitted on class I points, with the Surveyor General's approval."
            )
        )
    return warnings
