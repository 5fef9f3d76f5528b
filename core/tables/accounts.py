"""The administrator's list of people."""

import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import User
from core.tables.columns import MomentColumn, TextColumn
from core.tables.filters import SearchFilter
from core.templatetags.psip import badge


class AccountFilter(SearchFilter):
    search_fields = ["username", "first_name", "last_name", "email"]


class AccountTable(tables.Table):
    username = TextColumn(
        _("User name"), "username", linkify=lambda record: reverse("account-edit", args=[record.pk])
    )
    name = TextColumn(_("Full name"), "get_full_name", order_by=("last_name", "first_name"))
    email = tables.Column(_("E-mail"))
    licence = tables.Column(_("Licence"))
    is_active = tables.Column(_("Access"))
    last_login = MomentColumn(verbose_name=_("Last sign-in"))

    def value_is_active(self, record: User) -> str:
        if not record.is_active:
            return str(_("Switched off"))
        if not record.has_usable_password():
            return str(_("No password yet"))
        return str(_("Administrator") if record.is_superuser else _("Active"))

    def render_is_active(self, record: User) -> str:
        usable = record.is_active and record.has_usable_password()
        return badge(self.value_is_active(record), "good" if usable else "idle")
