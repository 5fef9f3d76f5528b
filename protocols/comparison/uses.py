"""A parcel's klasoużytki against themselves, and against the map's land uses and soil classes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from formats.egib.codes import is_legal, label, modern_ofu
from formats.egib.model import LandUse, Parcel
from formats.messages import Message, listing, msg
from protocols.comparison.areas import allowance
from protocols.comparison.overlay import Layer, Piece
from protocols.comparison.presence import square_allowance
from protocols.comparison.report import Report
from protocols.comparison.result import Evidence


class Aspect(NamedTuple):
    #: The start of its two rules' names.
    rule: str
    #: What it compares of a klasoużytek or contour; "" if that has none.
    key: Callable[[LandUse], str]


LAND_USE = Aspect("land-use", lambda use: use.ofu)
#: A listing has whole designations, so B and Lz on farm soil can be told for what they are.
LISTED_LAND_USE = Aspect("land-use", modern_ofu)
SOIL_CLASS = Aspect("class", lambda use: use.ozu + use.ozk if use.ozk else "")


def check_description(report: Report, parcel: Parcel) -> None:
    def rows() -> list[Evidence]:
        return [Evidence(_name(label(use)), use.area, None) for use in parcel.uses]

    if parcel.uses:
        report.examined("illegal-use", parcel.id)
    if illegal := sorted({label(use) or "?" for use in parcel.uses if not is_legal(use)}):
        detail = msg(
            "This combination of OFU, OZU and OZK is illegal: %(uses)s.", uses=listing(illegal)
        )
        report.add(parcel.id, "illegal-use", detail, rows())
    areas = [use.area for use in parcel.uses if use.area is not None]
    if parcel.area is None or not areas:
        return
    report.examined("use-sum", parcel.id)
    if abs(sum(areas) - parcel.area) > 0.5:
        detail = msg(
            "The klasoużytki sum to %(sum)s m², but the registered area is %(area)s m².",
            sum=float(sum(areas)),
            area=float(parcel.area),
        )
        report.add(
            parcel.id, "use-sum", detail, [*rows(), Evidence(msg("Area"), parcel.area, None)]
        )


def _name(code: str) -> Message:
    return msg("%(code)s", code=code)


def _totals(uses: Sequence[LandUse], aspect: Aspect) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for use in uses:
        if key := aspect.key(use):
            totals[key] += use.area or 0
    return dict(totals)


def compare_with_listing(report: Report, aspect: Aspect, parcel: Parcel, listed: Parcel) -> None:
    whole = sum(use.area or 0 for use in listed.uses)
    mapped = _totals(listed.uses, aspect)
    if not whole:  # Designations without areas: each counts, however small it may be.
        _compare_sets(report, aspect, parcel, dict.fromkeys(mapped), (), None)
    elif not _compare_sets(report, aspect, parcel, {**mapped}, (), None):
        _compare_areas(report, aspect, parcel, mapped, whole, (), None)


def compare_with_map(
    report: Report, aspect: Aspect, parcel: Parcel, pieces: Sequence[Piece], contours: Layer
) -> None:
    whole, factor = report.measure(report.outlines[parcel.id])
    mapped: dict[str, float] = defaultdict(float)
    for piece in pieces:
        mapped[piece.label] += piece.area * factor
    if not _compare_sets(report, aspect, parcel, {**mapped}, pieces, contours):
        _compare_areas(report, aspect, parcel, mapped, whole, pieces, contours)


def _rows(described: dict[str, float], mapped: dict[str, float | None]) -> list[Evidence]:
    def shown(side: dict[str, float] | dict[str, float | None], key: str) -> str | float | None:
        return (round(side[key] or 0, 2) or "+") if key in side else None

    keys = sorted(
        {*described, *(key for key, area in mapped.items() if area is None or area >= 0.005)}
    )
    return [Evidence(_name(key), shown(described, key), shown(mapped, key)) for key in keys]


def _figures(keys: Sequence[str], areas: dict[str, float] | dict[str, float | None]) -> str:
    return listing(f"{key} ({areas[key]:.0f} m²)" if areas[key] else key for key in keys)


def _compare_sets(
    report: Report,
    aspect: Aspect,
    parcel: Parcel,
    mapped: dict[str, float | None],
    pieces: Sequence[Piece],
    contours: Layer | None,
) -> bool:
    report.examined(f"{aspect.rule}-set", parcel.id)
    described, sliver = _totals(parcel.uses, aspect), report.tolerances.sliver
    missing = sorted(described.keys() - mapped.keys())
    extra = sorted(
        k for k, a in mapped.items() if k not in described and (a is None or a >= sliver)
    )
    if not (missing or extra):
        return False
    absent = msg("Described, but not on the map: %(codes)s.", codes=_figures(missing, described))
    surplus = msg("On the map, but not described: %(codes)s.", codes=_figures(extra, mapped))
    both = msg("%(first)s %(second)s", first=absent, second=surplus)
    detail = both if missing and extra else absent if missing else surplus
    faults = [(piece.label, piece.geometry) for piece in pieces if piece.label in extra]
    report.add(parcel.id, f"{aspect.rule}-set", detail, _rows(described, mapped), faults, contours)
    return True


def _compare_areas(
    report: Report,
    aspect: Aspect,
    parcel: Parcel,
    mapped: dict[str, float],
    whole: float,
    pieces: Sequence[Piece],
    contours: Layer | None,
) -> None:
    """A difference that the parcel's own area explains is left to the rules for that area."""
    if not whole or any(use.area is None for use in parcel.uses):
        return
    report.examined(f"{aspect.rule}-area", parcel.id)
    described = _totals(parcel.uses, aspect)
    excess = sum(use.area or 0 for use in parcel.uses) - whole
    entries = Counter(map(aspect.key, parcel.uses))
    wrong: dict[str, float] = {}
    for key, area in described.items():
        # Registers fit the parts to the whole in proportion, or put all the excess on one part.
        difference = area - mapped[key]
        unexplained = max(difference - max(excess, 0), min(excess, 0) - difference)
        allowed = parcel.precision * entries[key] + report.tolerances.sliver
        if unexplained <= allowed:
            continue
        error = report.tolerances.point_error
        own = [allowance(piece.geometry, error) for piece in pieces if piece.label == key]
        if unexplained > allowed + (sum(own) or square_allowance(report, area)):
            wrong[key] = area
    if wrong:
        detail = msg(
            "The areas differ. The description has %(text)s, but the map gives %(map)s.",
            text=_figures(sorted(wrong), described),
            map=_figures(sorted(wrong), mapped),
        )
        faults = [(piece.label, piece.geometry) for piece in pieces if piece.label in wrong]
        rows = _rows(described, {**mapped})
        report.add(parcel.id, f"{aspect.rule}-area", detail, rows, faults, contours)
