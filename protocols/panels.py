from typing import Any

from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from projects.access import Access
from projects.registry import Group, Panel, Section, register
from protocols.models import Finding, Protocol


def figures(access: Access) -> dict[str, Any]:
    counts = dict(access.visible(Finding).order_by().values_list("state").annotate(Count("pk")))
    return {
        **{state: counts.get(state, 0) for state in Finding.State.values},
        "protocols": access.visible(Protocol).count(),
    }


register(
    Section(40, _("EGiB discrepancies"), "findings", group=Group.REGISTER),
    Section(45, _("Ownerless land"), "protocols", group=Group.REGISTER),
    Panel(40, "discrepancies", "protocols/panel.html", figures),
)
