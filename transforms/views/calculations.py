"""Calculations: the tools, their forms and their results."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.views.base import Action, poll
from core.views.downloads import attachment
from projects.roles import Right
from projects.selection import whole_number
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage
from transforms import tables
from transforms.calculators import CALCULATORS, Calculator
from transforms.models import Calculation, Transformation
from transforms.services import calculations, systems


class CalculationsPage(ProjectPage):
    section = "calculations"
    title = _("Calculations")
    lead: StrOrPromise = _(
        "The work around a transformation: checks of source data, local systems, drawings and levelling."
    )


class CalculationList(CalculationsPage, ProjectTablePage):
    template_name = "transforms/calculations.html"
    table_class, filter_class = tables.CalculationTable, tables.CalculationFilter
    export_name = "obliczenia"
    empty = _(
        "There are no results yet. They appear here once a contractor has used one of the tools."
    )

    def get_queryset(self) -> QuerySet[Calculation]:
        return self.visible(Calculation).select_related("job", "contractor")

    def tools(self) -> list[tuple[Calculation.Tool, StrOrPromise]]:
        return [(tool, CALCULATORS[tool].lead) for tool in Calculation.Tool]


class New(CalculationsPage, ProjectFormPage):
    rights = (Right.TRANSFORM,)
    submit, done = _("Calculate"), ""

    def get_form_class(self) -> type[Calculator]:
        if self.kwargs["tool"] not in CALCULATORS:
            raise Http404
        calculator = CALCULATORS[self.kwargs["tool"]]
        self.title, self.lead = Calculation.Tool(self.kwargs["tool"]).label, calculator.lead
        return calculator

    def get_initial(self) -> dict[str, Any]:
        """With `like`, what was typed for an earlier calculation."""
        earlier = self.visible(Calculation).filter(
            pk=whole_number(self.request.GET.get("like", ""))
        )
        return next(({**found.parameters, "title": found.title} for found in earlier), {})

    def perform(self, form: Calculator) -> str:
        tool, values = self.kwargs["tool"], form.cleaned_data
        return calculations.start(
            user=self.user, project=self.project, tool=tool, values=values
        ).get_absolute_url()


class CalculationPage(CalculationsPage):
    @cached_property
    def calculation(self) -> Calculation:
        return self.find(Calculation, "job", "contractor", "parent")

    def get_title(self) -> str:
        return str(self.calculation)

    def back(self) -> str:
        return self.calculation.get_absolute_url()


class Detail(CalculationPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        calculation = self.calculation
        files = list(calculation.files.all())
        results = {item.name: item for item in files if not item.role}
        fields = CALCULATORS[calculation.tool].base_fields
        context = self.get_context_data(
            calculation=calculation,
            inputs=[(fields[item.role].label, item) for item in files if item.role],
            run=self.visible(Transformation).filter(pk=calculation.parameters.get("run")).first(),
            pdf=results.pop(calculations.REPORT, None),
            results=results.values(),
            report=calculations.report_of(calculation),
        )
        return poll(request, calculation.job) or render(
            request, "transforms/calculation.html", context
        )


class Download(CalculationPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        item = get_object_or_404(self.calculation.files, pk=part)
        return attachment(item.file, item.name)


class Rerun(CalculationPage, Action):
    rights = (Right.TRANSFORM,)

    def perform(self) -> str:
        exclude = self.request.POST.getlist("exclude")
        return calculations.rerun(
            user=self.user, calculation=self.calculation, exclude=exclude
        ).get_absolute_url()


class Keep(CalculationPage, Action):
    rights = (Right.TRANSFORM,)
    done = _(
        "The local system is kept. You can now choose it in a transformation and in the quick converter."
    )

    def perform(self) -> str:
        systems.keep_fitted(user=self.user, calculation=self.calculation)
        return self.url("local-systems")
