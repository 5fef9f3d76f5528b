"""The rules of the GML checks: a project's severities, and each rule's page of help."""

from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.templatetags.psip import said
from deliverables.checks.groups import grouped
from deliverables.checks.help import HELP
from deliverables.checks.help.pages import validator_ids
from deliverables.checks.rules import RULES
from deliverables.rules_form import RulesForm
from deliverables.services import rules
from projects.roles import Right
from projects.views.base import ProjectFormPage, ProjectPage
from projects.views.guarded import GuardedFormPage


class Rules(GuardedFormPage, ProjectFormPage):
    title = _("Deliverables")
    lead = _(
        "An error makes the verdict negative; a warning does not. Changes apply from the next round."
    )
    section = "deliverables"
    template_name = "deliverables/rules.html"
    form_class = RulesForm

    def get_initial(self) -> dict[str, Any]:
        return {**rules.severities(self.project), "as_gugik": rules.is_as_gugik(self.project)}

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "chosen": rules.choices(self.project)}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        form = context["form"]
        context["groups"] = [
            (title, [(form[rule], form.initial[rule]) for rule in names])
            for title, names in grouped()
        ]
        return context

    def post(self, *args: Any, **kwargs: Any) -> Any:
        self.access.require(Right.EDIT_SCOPE)
        return super().post(*args, **kwargs)

    def perform(self, form: RulesForm) -> None:
        user, project, as_gugik = self.user, self.project, form.cleaned_data["as_gugik"]
        posted = {rule: form.cleaned_data[rule] for rule in RULES if rule in form.data}
        if as_gugik is None:  # A client that knows no sets sends back every severity that it read.
            wanted = {rule: severity for rule, severity in posted.items() if severity}
            rules.set_severities(user=user, project=project, wanted=wanted, seen=self.seen)
        else:
            rules.set_profile(
                user=user, project=project, as_gugik=as_gugik, chosen=posted, seen=self.seen
            )

    def back(self) -> str:
        return self.url("rules")


class RuleHelp(ProjectPage, TemplateView):
    section = "deliverables"
    template_name = "deliverables/rule_help.html"

    @cached_property
    def rule(self) -> str:
        if self.kwargs["rule"] not in RULES:
            raise Http404
        return str(self.kwargs["rule"])

    def get_title(self) -> str:
        return str(capfirst(said(RULES[self.rule].label)))

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("All rules"), f"{self.url('rules')}#{self.rule}")]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            help=HELP.get(self.rule),
            severity=rules.severities(self.project)[self.rule],
            chosen=self.rule in rules.choices(self.project),
            as_gugik=rules.is_as_gugik(self.project),
            validator_ids=validator_ids(self.rule),
            **context,
        )
