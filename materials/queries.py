"""Materials as lists show them."""

from typing import Any

from django.db.models import Count, Exists, F, FilteredRelation, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from materials.models import Analysis, Loan, Material, Scan
from projects.access import Access
from projects.models import Contractor
from projects.selection import whole_number

NOT_ANALYSED = "none"


def inventory(access: Access) -> QuerySet[Any]:
    """With `scan_count` and `lent`. To whom it is lent is not every member's business."""
    scans = (
        Scan.objects.filter(material=OuterRef("pk"))
        .order_by()
        .values("material")
        .annotate(n=Count("pk"))
    )
    return access.visible(Material).annotate(
        scan_count=Coalesce(Subquery(scans.values("n")), 0),
        lent=Exists(Loan.objects.filter(material=OuterRef("pk"), returned_on=None)),
    )


def firm_in_view(access: Access, chosen: str) -> Contractor | None:
    """Whose analysis is shown: one's own firm's or, on the county's side, the chosen or first firm's."""
    firms = access.visible(Contractor).order_by("pk")
    return (
        access.contractor
        or (chosen and firms.filter(pk=whole_number(chosen)).first())
        or firms.first()
    )


def analysed(access: Access, firm: Contractor | None) -> QuerySet[Any]:
    """Every material, with that firm's `verdict`, `justification`, `state` and `remark` or None."""
    entry = FilteredRelation(
        "analyses", condition=Q(analyses__contractor_id=firm.pk if firm else 0)
    )
    fields = {name: F(f"entry__{name}") for name in ("verdict", "justification", "state", "remark")}
    return (
        access.visible(Material)
        .annotate(entry=entry)
        .annotate(entry_revision=F("entry__revision"), **fields)
    )


def usual_reasons(firm: Contractor | None) -> list[str]:
    """The justifications that the firm has used most, to be used again."""
    used = (
        Analysis.objects.filter(contractor=firm).exclude(justification="").values("justification")
    )
    ranked = used.annotate(n=Count("pk")).order_by("-n", "justification")
    return [row["justification"] for row in ranked[:6]]
