"""Looking at runs."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.views.base import PAGE_SIZE, poll
from core.views.downloads import attachment
from projects.roles import Right
from projects.views.base import ProjectTablePage
from transforms import tables
from transforms.browsing import ListedPoints
from transforms.downloads import run_file
from transforms.forms import runs as forms
from transforms.models import InputFile, Residual, Status, Transformation
from transforms.services import picking, skipping
from transforms.services.inputs import own_lists
from transforms.views.base import RunPage


class RunList(ProjectTablePage):
    title = _("Transformations")
    lead = _(
        "Coordinates from “1965” or a local system to “2000”, checked and documented as Annex 5 requires."
    )
    section = "transformations"
    table_class, filter_class = tables.TransformationTable, tables.TransformationFilter
    export_name = "transformacje"
    empty = _(
        "There are no runs yet. A contractor starts one with a list of points and its fit points."
    )

    def get_queryset(self) -> QuerySet[Transformation]:
        runs: QuerySet[Transformation] = self.visible(Transformation)
        return runs.select_related("job", "contractor")

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        new = (_("New transformation"), self.url("transformation-new"))
        return [new] if self.may(Right.TRANSFORM) else []


class Detail(RunPage):
    """The preview of a draft, the progress of a job, or the verdict."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        run = self.run
        if answer := poll(request, run.job):
            return answer
        inputs = list(run.inputs.all())
        context: dict[str, Any] = {"inputs": inputs}
        if run.status == Status.DRAFT:
            context["files"] = _cards(run, inputs)
        elif run.summary:
            suspects = "; ".join(run.summary["suspects"][:1])
            context["form"] = forms.ExclusionForm(access=self.access, initial={"numbers": suspects})
        page = "draft" if run.status == Status.DRAFT else "verdict" if run.summary else "working"
        return render(request, f"transforms/{page}.html", self.get_context_data(**context))


def _cards(run: Transformation, inputs: list[InputFile]) -> list[tuple[Any, ...]]:
    """For each of a draft's files: how it was read, its bad rows, and the forms that change this."""
    read = run.preview["files"] if run.preview else {}
    own, awaited = own_lists(inputs), picking.awaited(inputs)
    cards = []
    for file in (file for file in inputs if file.role not in awaited):
        sheets, bad_rows = skipping.offered(run, file.role)
        options = forms.ReadOptionsForm(instance=file, prefix=file.role, sheets=sheets)
        shown = {"rows": [row.place for row in file.skipped_rows + bad_rows], "seen": run.revision}
        skip = forms.SkipRowsForm(initial=shown, prefix=file.role)
        cards.append((file, read.get(file.role), options if file in own else None, bad_rows, skip))
    return cards


class Residuals(RunPage, ProjectTablePage):
    template_name = "transforms/residuals.html"
    table_class, filter_class, export_name = tables.ResidualTable, tables.ResidualFilter, "odchylki"
    empty = _("The residuals appear when the run has finished.")

    def get_queryset(self) -> QuerySet[Residual]:
        return self.run.residuals.all()


class Points(RunPage, TemplateView):
    template_name = "transforms/points.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        text = self.request.GET.get("q", "")[:200]
        page = Paginator(ListedPoints(self.run, text), PAGE_SIZE).get_page(
            self.request.GET.get("page")
        )
        return super().get_context_data(page=page, text=text)


class Download(RunPage):
    def get(self, request: HttpRequest, what: str, **kwargs: Any) -> FileResponse:
        return run_file(self.run, what)


class InputDownload(RunPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        file = self.input_file()
        return attachment(file.file, file.name)
