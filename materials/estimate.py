"""Annex 2's estimate beside the real inventory."""

from typing import Any

from django.db.models import Count, Q, Sum
from django.db.models.functions import Coalesce

from materials.models import Material
from projects.access import Access
from projects.models import OperatPeriod
from projects.scope.estimate import MEASURES, estimate

_CONDITIONS = {
    "operaty": Q(),
    "bdot500_only": Q(bdot500=True, gesut=False),
    "gesut_only": Q(bdot500=False, gesut=True),
    "both": Q(bdot500=True, gesut=True),
    "bdot500": Q(bdot500=True),
    "gesut": Q(gesut=True),
}


def beside_inventory(access: Access) -> dict[str, Any]:
    """`periods`, and `rows` of a measure with (estimated, real) for each period and for the total.
    A period without years has no real figures."""
    periods = list(access.visible(OperatPeriod))
    spans = [*map(_span, periods), Q(pk__isnull=False)]
    sums: dict[str, Any] = {}
    for i, span in enumerate(spans):
        if span:
            sums[f"sketches_{i}"] = Coalesce(Sum("sketches", filter=span), 0)
            sums |= {
                f"{name}_{i}": Count("pk", filter=span & condition)
                for name, condition in _CONDITIONS.items()
            }
    real = access.visible(Material).aggregate(**sums)
    expected = estimate(access.project, periods)
    rows = [
        {
            "key": name,
            "label": label,
            "figures": [(part[name], real.get(f"{name}_{i}")) for i, part in enumerate(expected)],
        }
        for name, label in MEASURES.items()
    ]
    return {"periods": [period.name for period in periods], "rows": rows}


def _span(period: OperatPeriod) -> Q:
    bounds = {"year__gte": period.first_year, "year__lte": period.last_year}
    return Q(**{lookup: year for lookup, year in bounds.items() if year})
