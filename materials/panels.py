from typing import Any

from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from materials.models import Analysis, Loan, Material, Scan
from projects.access import Access
from projects.models import OperatPeriod
from projects.registry import Group, Panel, Section, register
from projects.scope.estimate import estimate


def inventory_figures(access: Access) -> dict[str, Any]:
    return {
        "materials": access.visible(Material).count(),
        "estimated": estimate(access.project, list(access.visible(OperatPeriod)))[-1]["operaty"],
        "on_loan": access.visible(Loan).filter(returned_on=None).count(),
        "unmatched_scans": access.visible(Scan).filter(material=None).count(),
    }


def analysis_figures(access: Access) -> dict[str, Any]:
    """For each firm that has begun."""
    total = access.visible(Material).count()
    counted = (
        access.visible(Analysis)
        .values_list("contractor", "contractor__name", "state")
        .annotate(Count("pk"))
    )
    firms: dict[int, dict[str, Any]] = {}
    for pk, name, state, count in counted.order_by("contractor"):
        firm = firms.setdefault(
            pk, {"id": pk, "name": name, "none": total} | dict.fromkeys(Analysis.State.values, 0)
        )
        firm[state], firm["none"] = count, firm["none"] - count
    return {"materials": total, "contractors": list(firms.values())}


register(
    Section(15, _("Inventory"), "materials", group=Group.MATERIALS),
    Section(20, _("Analysis of materials"), "analysis", group=Group.MATERIALS),
    Panel(15, "inventory", "materials/inventory_panel.html", inventory_figures),
    Panel(20, "analysis", "materials/analysis_panel.html", analysis_figures),
)
