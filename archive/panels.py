from django.utils.translation import gettext_lazy as _

from projects.registry import Group, Section, register
from projects.roles import Right

register(
    Section(
        95, _("Project archive"), "exports", group=Group.PROJECT, right=Right.READ_PERSONAL_DATA
    )
)
