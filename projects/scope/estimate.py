"""Annex 2's estimate of operaty. Figures stay exact, and are rounded half up only to be shown."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext_lazy as _

from projects.models import OperatPeriod, Project

MEASURES = {
    "operaty": _("Operaty"),
    "sketches": _("Sketches"),
    "bdot500_only": _("BDOT500 only"),
    "gesut_only": _("GESUT only"),
    "both": _("Both bases"),
    "bdot500": _("BDOT500 in all"),
    "gesut": _("GESUT in all"),
}
RATIOS = ("sketches_per_operat", "percent_bdot500", "percent_gesut", "percent_both")


def estimate(project: Project, periods: Sequence[OperatPeriod]) -> list[dict[str, int]]:
    """The measures of each period, and last those of all together."""
    counted = sum(period.count or 0 for period in periods)
    sizes = [
        counted * period.percent / 100 if period.percent is not None else Decimal(period.count or 0)
        for period in periods
    ]
    return [_measures(project, size) for size in (*sizes, sum(sizes, Decimal()))]


def _measures(project: Project, operaty: Decimal) -> dict[str, int]:
    shares = (project.percent_bdot500, project.percent_gesut, project.percent_both)
    bdot500, gesut, both = (operaty * share / 100 for share in shares)
    exact = (
        operaty,
        operaty * project.sketches_per_operat,
        bdot500,
        gesut,
        both,
        bdot500 + both,
        gesut + both,
    )
    return {
        name: int(value.quantize(Decimal(1), ROUND_HALF_UP))
        for name, value in zip(MEASURES, exact, strict=True)
    }
