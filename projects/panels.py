from django.utils.translation import gettext_lazy as _

from projects.registry import Section, register

register(
    Section(0, _("Status"), "project", set_up=True),
    Section(80, _("Units and obręby"), "obreby", set_up=True),
    Section(85, _("Members"), "members", set_up=True),
    Section(90, _("History"), "history"),
)
