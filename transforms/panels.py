from typing import Any

from django.utils.translation import gettext_lazy as _

from projects.access import Access
from projects.registry import Group, Panel, Section, register
from transforms.models import Status, Transformation


def figures(access: Access) -> dict[str, Any]:
    runs = Transformation.objects.visible_to(access.user).filter(project=access.project)
    return {status.value: runs.with_status(status).count() for status in Status}


register(
    Section(30, _("Transformations"), "transformations", group=Group.GEODESY),
    Section(31, _("Control-point bank"), "bank", group=Group.GEODESY),
    Section(32, _("Calculations"), "calculations", group=Group.GEODESY),
    Panel(30, "transformations", "transforms/panel.html", figures),
)
