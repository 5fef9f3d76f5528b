"""The rules of the GML checks: a project's severities, and each rule's page of help."""

from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.text import capfirst
from django.views.generic import TemplateView

from core.templatetags.psip import said
from deliverables.checks.help import HELP
from deliverables.checks.rules import RULES, Rule
from projects.views.base import ProjectPage


class RuleHelp(ProjectPage, TemplateView):
    section = "deliverables"
    template_name = "deliverables/rule_help.html"

    def get_title(self) -> str:
        return capfirst(said(self.rule.label))

    @cached_property
    def rule(self) -> Rule:
        if self.kwargs["rule"] not in RULES:
            raise Http404
        return RULES[self.kwargs["rule"]]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(help=HELP.get(self.kwargs["rule"]), **context)
