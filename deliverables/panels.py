from typing import Any

from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from deliverables.models import Defect, Deliverable
from deliverables.models.deliveries import UNSETTLED
from projects.access import Access
from projects.registry import Group, Panel, Section, register


def figures(access: Access) -> dict[str, Any]:
    counts = dict(access.visible(Deliverable).order_by().values_list("state").annotate(Count("pk")))
    return {
        **{state: counts.get(state, 0) for state in Deliverable.State.values},
        "open_defects": access.visible(Defect).filter(state__in=UNSETTLED).count(),
    }


register(
    Section(50, _("Deliverables"), "deliverables", group=Group.ACCEPTANCE),
    Section(55, _("Stages"), "stages", set_up=True, group=Group.ACCEPTANCE),
    Panel(10, "deliverables", "deliverables/panel.html", figures),
)
