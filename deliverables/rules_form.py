"""The form of a project's severities."""

from collections.abc import Container
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.templatetags.psip import said
from deliverables.checks.rules import RULES
from deliverables.checks.severities import of_rule
from deliverables.models.checks import SEVERITIES
from projects.forms import ProjectScoped


class RulesForm(ProjectScoped, forms.Form):
    """A rule left empty follows the set. No field need be posted."""

    as_gugik = forms.TypedChoiceField(
        label=_("Set of severities"),
        choices=[
            (True, _("As GUGiK: what its validator rejects is an error")),
            (False, _("PSIP's own: arcs, missing attributes and units' borders only warn")),
        ],
        coerce=lambda value: value == "True",
        empty_value=None,
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, chosen: Container[str] = RULES, **kwargs: Any) -> None:
        """`initial` has every rule's severity; `chosen` are the rules that the project set itself."""
        self._chosen = chosen
        super().__init__(*args, **kwargs)
        names, strict = dict(SEVERITIES), self.initial.get("as_gugik", True)
        for name, rule in RULES.items():
            inherited = gettext("as in the set: %(severity)s") % {
                "severity": names[of_rule(name, strict)]
            }
            self.fields[name] = forms.TypedChoiceField(
                label=said(rule.label),
                choices=[("", inherited), *SEVERITIES],
                help_text=name,
                empty_value=None,
                required=False,
            )

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        follows_set = field_name in RULES and field_name not in self._chosen
        return None if follows_set else super().get_initial_for_field(field, field_name)
