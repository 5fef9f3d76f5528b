from django.utils.translation import gettext_lazy as _

from projects.registry import Section, register

register(Section(5, _("Map"), "map"))
