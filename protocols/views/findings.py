"""Annex 7: the lists, and one finding."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy
from django_stubs_ext import StrOrPromise

from core.views.downloads import attachment
from projects.history import history_of
from projects.roles import Right
from projects.services import revisions
from projects.views.base import BulkFormPage, ProjectFormPage, ProjectPage, ProjectTablePage
from protocols import forms, queries, tables
from protocols.documents.annex7 import Annex7Request, lists_as_xlsx
from protocols.layers import findings_layer
from protocols.models import Finding
from protocols.services import findings
from protocols.sketches import drawing


class FindingsPage(ProjectPage):
    section = "findings"


class Listing(FindingsPage):
    filter_class = tables.FindingFilter

    def get_queryset(self) -> QuerySet[Finding]:
        return queries.listed(self.access)


class FindingList(Listing, ProjectTablePage):
    title = _("EGiB discrepancies")
    lead = _("Annex 7: where the register's description and its map disagree.")
    template_name = "protocols/findings.html"
    table_class, export_name = tables.FindingTable, "niezgodnosci"
    empty = _(
        "The lists are empty. They fill when the contractor or the county compares the register."
    )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        doubtful = self.visible(Finding).filter(doubtful=True).count()
        return super().get_context_data(doubtful=doubtful, **context)

    def bulk_actions(self) -> list[tuple[StrOrPromise, str]]:
        return (
            [(_("Set the state"), self.url("findings-resolve"))] if self.may(Right.COMPARE) else []
        )

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        if not self.may(Right.COMPARE):
            return []
        return [
            (_("Compare the register"), self.url("comparison-new")),
            (_("Add by hand"), self.url("finding-new")),
        ]


class LayerExport(Listing):
    def get(self, request: HttpRequest, kind: str, **kwargs: Any) -> FileResponse:
        return findings_layer(
            self.filter_class(request.GET, self.get_queryset(), request=request).qs, kind
        )


class Spreadsheet(FindingsPage, ProjectFormPage):
    title = _("Annex 7 (XLSX)")
    lead = _("One obręb's lists of parcels and of buildings, as they stand today.")
    template_name = "core/download_form.html"
    form_class = Annex7Request

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def form_valid(self, form: Any) -> Any:
        return attachment(
            lists_as_xlsx(self.project, form.request()), f"wykazy-{form.cleaned_data['obreb']}.xlsx"
        )


class FindingCreate(FindingsPage, ProjectFormPage):
    title = _("Add a discrepancy by hand")
    lead = _("For one that a comparison cannot find. Comparisons never change it.")
    rights = (Right.COMPARE,)
    form_class = forms.NewFindingForm

    def perform(self, form: forms.NewFindingForm) -> str:
        return findings.add_finding(
            user=self.user, project=self.project, **form.values()
        ).get_absolute_url()


class FindingDetail(FindingsPage, ProjectFormPage):
    template_name = "protocols/finding.html"
    form_class = forms.FindingForm

    @cached_property
    def finding(self) -> Finding:
        return self.find(Finding, "contractor", "first_found", "fixed_in")

    def get_title(self) -> str:
        return self.finding.identifier

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.access.require(Right.COMPARE)
        return super().post(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        seen = revisions.current(self.project)
        return {
            "seen": seen,
            **{
                name: getattr(self.finding, name)
                for name in ("state", "cause", "remarks", "description")
            },
        }

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        finding = self.finding
        return context | {
            "finding": finding,
            "drawing": drawing(finding.sketch),
            "history": history_of(self.access, finding),
        }

    def perform(self, form: forms.FindingForm) -> str:
        values, one = dict(form.cleaned_data), Finding.objects.filter(pk=self.finding.pk)
        findings.change_findings(
            user=self.user,
            project=self.project,
            findings=one,
            seen=values.pop("seen"),
            values=values,
        )
        return self.finding.get_absolute_url()


class Resolve(Listing, BulkFormPage):
    title = _("Set the state")
    lead = _("Leave the cause or the remarks empty to keep what each discrepancy has.")
    rights = (Right.COMPARE,)
    form_class = forms.ResolutionForm
    outcome = ngettext_lazy(
        "The state of %(count)s discrepancy was saved.",
        "The state of %(count)s discrepancies was saved.",
        "count",
    )

    def apply(self, form: forms.ResolutionForm) -> int:
        values = {name: value for name, value in form.cleaned_data.items() if value}
        return findings.change_findings(
            user=self.user,
            project=self.project,
            findings=self.selection,
            values=values,
            seen=self.seen,
        )
