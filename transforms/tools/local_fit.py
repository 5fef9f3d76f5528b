"""A local system from points known in it and in a state system (Annex 5, § 5)."""

from collections.abc import Collection

import numpy as np

from formats.messages import Message, Refusal, listing, located, msg
from formats.parlok import MAX_DEGREE, Direction, ParLok, parlok_name, read_parlok, write_parlok
from formats.points import PointList
from formats.report import Report, to_text
from transforms.annex5.adjustment import require_fit
from transforms.annex5.checks import MIN_FIT_POINTS
from transforms.annex5.roles import Known, assign_roles, too_few
from transforms.annex5.task import LIMITS, Task
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.catalogue import SYSTEMS, local_system
from transforms.geodesy.degrees import fits_by_degree, recommend
from transforms.geodesy.local import MAX_ROUND_TRIP
from transforms.geodesy.outliers import find_outliers, similarity_misses
from transforms.geodesy.polynomial import PolynomialFit
from transforms.geodesy.systems import System
from transforms.tools.local_fit_report import LocalFit, listing_blocks, report_blocks
from transforms.tools.outcome import Outcome

MAX_POINTS = 100_000
#: The annex sets no limit for this fit. A network is held to the wider ones of its § 4.1.
NETWORK_LIMITS = LIMITS["survey"]
#: The mt allowed in a robust fit, in metres: about a millimetre of a 1:2880 cadastral map.
MAX_MAP_ERROR = 3.0
#: A local system is in metres, fathoms or feet. A scale past these means a collapsed fit.
_SCALES = (1e-3, 1e3)


def fit_local(
    local: PointList,
    catalogue: PointList,
    *,
    system: System,
    name: str,
    degree: int | None = None,
    robust: bool = False,
    excluded: Collection[str] = (),
    height: float = 0.0,
    zone: int | None = None,
    military: Collection[str] = (),
) -> Outcome:
    """Fit both directions between `local` and "1965" on the points that the lists share by number.

    `system` is the catalogue's; unless it is a zone of "1965", `zone` says which to carry it to.
    With `robust`, suspects are left out of a provisional fit, which does not pass.
    `military` points are left out as the `excluded` are, but the report gives that reason.
    """
    zone = _zone(system, zone)
    _refuse_options(local, name, degree)
    base, z = SYSTEMS[f"1965/{zone}"], plane(local.x, local.y)
    reasons = dict.fromkeys([*excluded, *military], "")
    task = Task(base, base, local, catalogue, catalogue=system, height=height, exclusions=reasons)
    roles = assign_roles(task, z)
    paired = roles.fit
    _refuse_unfit(paired, z[paired.index], local.name, catalogue.name)

    rows = find_outliers(z[paired.index], paired.catalogue) if robust else []
    suspects = paired.at(np.array(rows, np.intp))
    enough = len(paired) - len(suspects) >= MIN_FIT_POINTS
    used = paired.only(~np.isin(paired.index, suspects.index)) if enough else paired
    source = z[used.index]
    fits = fits_by_degree(source, used.catalogue)
    recommended = recommend(fits).degree
    forward = require_fit(source, used.catalogue, degree or recommended, True, catalogue.name)
    # Fitted to the adjusted positions, the way back mirrors the way there, not the points' errors.
    backward = require_fit(forward(source), source, forward.degree, True, catalogue.name)

    data = write_parlok(_parameters(name, zone, forward, backward))
    unusable = _unusable(data, source)
    faults = [*_suspected(suspects), *_inaccurate(forward, used, robust), *unusable]
    notes = [*local.account(), *catalogue.account(), *roles.notes]
    if roles.repeated:
        cause = msg("these numbers are repeated: %(numbers)s.", numbers=listing(roles.repeated))
        notes.append(located(cause, local.name))
    if forward.degree != recommended:
        notes.append(msg("The recommended degree is %(degree)s.", degree=recommended))
    result = LocalFit(
        name=parlok_name(name),
        task=task,
        used=used,
        suspects=suspects,
        excluded=roles.excluded,
        robust=robust,
        fits=fits,
        recommended=recommended,
        forward=forward,
        backward=backward,
        faults=faults,
        notes=notes,
        military=military,
    )
    files = {}
    if not unusable:
        subtitle = f"Z układu lokalnego {result.name} do układu {base.code}"
        text = to_text(Report("Wykaz współrzędnych", subtitle, list(listing_blocks(result))))
        files = {"par.lok": data, "wykaz.txt": text.encode()}
    figures = {
        "degree": forward.degree,
        "recommended": recommended,
        "mt": forward.mt,
        "mo": forward.mo,
        "zone": zone,
        "points": len(used),
        "suspects": suspects.numbers,
        "excluded": roles.excluded.numbers,
    }
    success = msg(
        "A polynomial of degree %(degree)s fits %(count)s points with an error of %(mt)s m.",
        degree=forward.degree,
        count=len(used),
        mt=forward.mt,
    )
    return Outcome(not faults, [*faults, success][0], report_blocks(result), figures, files)


def _zone(system: System, zone: int | None) -> int:
    own = system.corrected_zone
    if own and zone not in (None, own):
        raise Refusal(
            msg("%(system)s does not belong to zone %(zone)s.", system=system.code, zone=zone)
        )
    zone = own or zone
    if zone is None or f"1965/{zone}" not in SYSTEMS:
        raise Refusal(msg("Choose the zone of “1965”, from 1 to 5, to tie the local system to."))
    return zone


def _refuse_options(local: PointList, name: str, degree: int | None) -> None:
    if not parlok_name(name):
        raise Refusal(msg("The local system needs a name with a letter or a digit."))
    if degree is not None and degree not in range(1, MAX_DEGREE + 1):
        raise Refusal(msg("The degree must be a whole number from 1 to %(most)s.", most=MAX_DEGREE))
    if len(local) > MAX_POINTS:
        cause = msg("a local system is fitted from at most %(limit)s points.", limit=MAX_POINTS)
        raise Refusal(located(cause, local.name))


def _refuse_unfit(paired: Known, source: Complexes, local: str, catalogue: str) -> None:
    if len(paired) < MIN_FIT_POINTS:
        raise too_few(paired, local, catalogue)
    direct, mirrored = (
        np.sort(similarity_misses(z, paired.catalogue))[len(z) * 2 // 3]
        for z in (source, source.conj())
    )
    if direct > max(10 * mirrored, 1.0):
        cause = msg(
            "the points are a mirror image of those in %(file)s. Are X and Y swapped?",
            file=catalogue,
        )
        raise Refusal(located(cause, local))
    scale = abs(paired.catalogue.std() / source.std())
    if not _SCALES[0] <= scale <= _SCALES[1]:
        cause = msg(
            "the points' extent differs over a thousandfold from that in %(file)s. "
            "Check the units and the digits.",
            file=catalogue,
        )
        raise Refusal(located(cause, local))


def _parameters(name: str, zone: int, forward: PolynomialFit, backward: PolynomialFit) -> ParLok:
    """The format has one centre a side, so what a direction's own centre differs by goes to c0."""

    def direction(fit: PolynomialFit, centre: complex) -> Direction:
        first, *rest = fit.coefficients.tolist()
        return Direction(fit.basis.scale, (first + (fit.target_centre - centre), *rest))

    in_1965, in_local = backward.basis.centre, forward.basis.centre
    directions = direction(backward, in_local), direction(forward, in_1965)
    return ParLok(name, zone, in_1965, in_local, *directions)


def _unusable(data: bytes, source: Complexes) -> list[Message]:
    """Why the file cannot be issued, found by reading it back and using it on the fit points."""
    try:
        local = local_system(read_parlok(data, "par.lok"), "par.lok").local
    except Refusal:
        local = None
    if local and np.isfinite(local.from_1965(local.to_1965(source))).all():
        return []
    return [
        msg(
            "No par.lok is issued: its two directions would disagree by over %(metres)s m, or its "
            "centre lie outside the zone. Look for wrong points, or try another degree.",
            metres=MAX_ROUND_TRIP,
        )
    ]


def _suspected(suspects: Known) -> list[Message]:
    if not len(suspects):
        return []
    return [
        msg(
            "These points look misidentified, the worst first: %(numbers)s. "
            "Correct or exclude them, and fit again.",
            numbers=listing(suspects.numbers),
        )
    ]


def _inaccurate(fit: PolynomialFit, used: Known, robust: bool) -> list[Message]:
    if robust:
        too_large = msg(
            "The transformation error is %(mt)s m, more than the %(limit)s m that an old map "
            "can explain. Check that both lists number the same points alike.",
            mt=fit.mt,
            limit=MAX_MAP_ERROR,
        )
        return [too_large] if fit.mt > MAX_MAP_ERROR else []
    axes = np.abs([fit.residuals.real, fit.residuals.imag])
    rms, largest = float(np.sqrt(np.mean(axes**2, axis=1)).max()), float(axes.max())
    if round(rms, 4) <= NETWORK_LIMITS.rms and round(largest, 4) <= NETWORK_LIMITS.largest:
        return []
    return [
        msg(
            "The residuals are too large for a control network: RMS %(rms)s m (limit %(rms_limit)s), "
            "and %(largest)s m (limit %(limit)s) at point %(number)s. "
            "A robust fit finds wrong points, and suits old maps.",
            rms=rms,
            rms_limit=NETWORK_LIMITS.rms,
            largest=largest,
            limit=NETWORK_LIMITS.largest,
            number=used.numbers[int(axes.max(axis=0).argmax())],
        )
    ]
