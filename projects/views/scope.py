"""The scope's page and its forms."""

from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from projects.models import OperatPeriod, Project, ScopeRow
from projects.roles import Right
from projects.scope import forms
from projects.scope.checks import inconsistencies
from projects.scope.estimate import MEASURES, RATIOS, estimate
from projects.scope.tables import TABLES, ScopeTable, figure, shown
from projects.services import scope
from projects.views.base import ProjectFormPage, ProjectPage
from projects.views.guarded import GuardedFormPage


class Scope(ProjectPage, TemplateView):
    title = _("Scope")
    lead = _(
        "Annex 2: where the databases are to be made, the state of the base map, and the operaty expected."
    )
    section = "scope"
    template_name = "projects/scope/page.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        rows = list(self.visible(ScopeRow).select_related("unit", "obreb"))
        periods = list(self.visible(OperatPeriod))
        figures = estimate(self.project, periods)
        return super().get_context_data(
            tables=[
                shown(table, rows) | {"flags": any(c.kind == "flag" for c in table.columns)}
                for table in TABLES.values()
            ],
            ratios={name: figure(getattr(self.project, name)) for name in RATIOS},
            filled=bool(rows),
            inconsistencies=inconsistencies(rows),
            periods=periods,
            estimate=[
                (label, [part[name] for part in figures]) for name, label in MEASURES.items()
            ],
        )


class ScopeForm(GuardedFormPage, ProjectFormPage):
    section = "scope"
    rights = (Right.EDIT_SCOPE,)


class EntryForm(ScopeForm):
    model: Any

    @cached_property
    def entry(self) -> Any:
        return self.find(self.model) if self.deletable else self.model(project=self.project)

    @property
    def deletable(self) -> bool:
        return "pk" in self.kwargs

    def save(self, values: dict[str, Any]) -> None:
        scope.save_entry(
            user=self.user, project=self.project, entry=self.entry, values=values, seen=self.seen
        )

    def delete_record(self) -> None:
        scope.delete_entry(user=self.user, entry=self.entry, seen=self.seen)


class RowEdit(EntryForm):
    model, form_class = ScopeRow, forms.RowForm

    @property
    def table(self) -> ScopeTable:
        number = self.kwargs.get("table", self.entry.table)
        if number not in TABLES:
            raise Http404
        return TABLES[number]

    def get_title(self) -> str:
        return f"{_('Table')} {self.table.number}. {self.table.title}"

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"unit": self.entry.unit_id, "obreb": self.entry.obreb_id, **self.entry.values}
        return {**super().get_form_kwargs(), "table": self.table, "initial": initial}

    def perform(self, form: forms.RowForm) -> None:
        self.save(form.row_values())


class PeriodEdit(EntryForm):
    title = _("Period of the estimate")
    model, form_class = OperatPeriod, forms.PeriodForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.entry}

    def perform(self, form: forms.PeriodForm) -> None:
        self.save(form.cleaned_data)


class Assumptions(ScopeForm):
    title = _("The county's system and the estimate's ratios")
    form_class = forms.AssumptionsForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": Project.objects.get(pk=self.project.pk)}

    def perform(self, form: forms.AssumptionsForm) -> None:
        scope.set_assumptions(
            user=self.user, project=self.project, values=form.cleaned_data, seen=self.seen
        )
