"""Annex 4: the list, the review desk and bulk actions."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy
from django_stubs_ext import StrOrPromise

from core.views.downloads import attachment
from materials import forms, queries, tables
from materials.models import Analysis, Material
from materials.services import analysis, prompts
from materials.worksheet import write_worksheet
from projects.history import history_of
from projects.kinds import KINDS
from projects.models import Contractor
from projects.roles import Right
from projects.services import documents, revisions
from projects.views.base import BulkFormPage, ProjectFormPage, ProjectPage, ProjectTablePage


class AnalysisPage(ProjectPage):
    section = "analysis"
    filter_class = tables.AnalysisFilter

    @cached_property
    def firm(self) -> Contractor | None:
        return queries.firm_in_view(self.access, self.request.GET.get("contractor", ""))

    def get_queryset(self) -> QuerySet[Any]:
        return queries.analysed(self.access, self.firm)

    def filtered(self) -> QuerySet[Any]:
        return self.filter_class(self.request.GET, self.get_queryset(), request=self.request).qs

    def keeping_filter(self, name: str, *args: object) -> str:
        return f"{self.url(name, *args)}?{self.request.GET.urlencode()}"

    def waiting(self) -> QuerySet[Any]:
        """The filtered materials on which it is this user's move."""
        if self.may(Right.AGREE):
            return self.filtered().filter(state=Analysis.State.PROPOSED)
        return self.filtered().filter(Q(state=None) | Q(state=Analysis.State.RETURNED))

    def next_after(self, material: Material | None) -> str:
        """The desk for the next material in the queue, going round; or the list, if there is none."""
        waiting = self.waiting().exclude(pk=material.pk if material else None)
        later = waiting.filter(sort_key__gte=material.sort_key).first() if material else None
        following = later or waiting.first()
        return (
            self.keeping_filter("analysis-entry", following.pk)
            if following
            else self.keeping_filter("analysis")
        )


class AnalysisList(AnalysisPage, ProjectTablePage):
    title = _("Analysis of materials")
    template_name = "materials/analysis.html"
    leading = ("select", "name", "state", "verdict")
    table_class, export_name = tables.AnalysisTable, "analiza"
    empty = _("There is nothing to analyse until the county's staff import the inventory.")

    def get_filter(self) -> Any:
        filters = super().get_filter()
        if self.visible(Contractor).count() < 2:
            del filters.filters["contractor"]
        else:
            filters.filters["contractor"].extra["empty_label"] = None
            if self.firm:  # Left to itself, the list of firms would show the first by name.
                filters.data = filters.data.copy()
                filters.data["contractor"] = str(self.firm.pk)
        return filters

    def has_materials(self) -> bool:
        return bool(self.visible(Material).exists())

    def annex_due(self) -> bool:
        firm = self.access.contractor
        if firm is None:
            return False
        waiting = self.visible(Analysis).exclude(state=Analysis.State.AGREED).exists()
        return bool(prompts.annex_due([firm.pk])) and not waiting

    def bulk_actions(self) -> list[tuple[StrOrPromise, str]]:
        actions = (
            (_("Give a verdict"), "analysis-verdict", self.may(Right.ANALYSE)),
            (_("Agree or return"), "analysis-review", self.may(Right.AGREE)),
            (
                _("Print Annex 4"),
                "analysis-print",
                documents.may_draft(self.access, KINDS["annex-4"]),
            ),
        )
        return [(label, self.url(name)) for label, name, allowed in actions if allowed]


class Queue(AnalysisPage):
    rights = (Right.ANALYSE, Right.AGREE)

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if self.may(Right.AGREE) and not request.GET:
            proposed = self.visible(Analysis).filter(state=Analysis.State.PROPOSED)
            entry = proposed.order_by("contractor_id").first()
            if entry and entry.contractor != self.firm:
                return redirect(f"{request.path}?contractor={entry.contractor_id}")
        if not self.waiting().exists():
            messages.success(request, _("Nothing is waiting for you here."))
        return redirect(self.next_after(None))


class Worksheet(AnalysisPage):
    rights = (Right.ANALYSE,)

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        seen = revisions.current(self.project)
        return attachment(write_worksheet(self.filtered(), seen), "analiza-do-wypelnienia.xlsx")


class Desk(AnalysisPage, ProjectFormPage):
    """One material, with its scan beside the contractor's or the Geodeta Powiatowy's form."""

    template_name = "materials/desk.html"
    done = ""

    @cached_property
    def material(self) -> Material:
        return self.find(Material)

    @cached_property
    def entry(self) -> Analysis | None:
        return self.visible(Analysis).filter(material=self.material, contractor=self.firm).first()

    def get_title(self) -> str:
        return str(self.material)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.access.require(Right.ANALYSE, Right.AGREE)
        return super().post(request, *args, **kwargs)

    def get_form_class(self) -> Any:
        return forms.EntryReviewForm if self.may(Right.AGREE) else forms.EntryVerdictForm

    def get_initial(self) -> dict[str, Any]:
        initial = {"seen": revisions.current(self.project)}
        entry = self.entry
        return initial | (
            {"verdict": entry.verdict, "justification": entry.justification} if entry else {}
        )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        return context | {
            "material": self.material,
            "entry": self.entry,
            "editable": self.may(Right.ANALYSE) or (self.may(Right.AGREE) and self.entry),
            "scans": list(self.material.scans.all()),
            "reasons": queries.usual_reasons(self.firm) if self.may(Right.ANALYSE) else [],
            "waiting": self.waiting().count(),
            "skip": self.next_after(self.material),
            "history": history_of(self.access, self.entry),
        }

    def perform(self, form: Any) -> str:
        one = self.visible(Material).filter(pk=self.material.pk)
        if self.may(Right.AGREE):
            analysis.review(
                user=self.user,
                project=self.project,
                contractor=self.firm,
                materials=one,
                **form.cleaned_data,
            )
        else:
            analysis.analyse(
                user=self.user, project=self.project, materials=one, **form.cleaned_data
            )
        messages.success(self.request, _("Saved: %(name)s.") % {"name": self.material})
        return self.next_after(self.material)

    def back(self) -> str:
        return self.keeping_filter("analysis")


class BulkVerdict(AnalysisPage, BulkFormPage):
    title = _("Give a verdict")
    template_name = "materials/bulk_verdict.html"
    rights = (Right.ANALYSE,)
    form_class = forms.BulkVerdictForm
    outcome = ngettext_lazy(
        "The verdict on %(count)s material was saved. It now awaits the Geodeta Powiatowy.",
        "The verdict on %(count)s materials was saved. It now awaits the Geodeta Powiatowy.",
        "count",
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            **super().get_form_kwargs(),
            "judged": self.selection.filter(state__isnull=False).count(),
        }

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        agreed = self.selection.filter(state=Analysis.State.AGREED).count()
        return super().get_context_data(
            agreed=agreed, reasons=queries.usual_reasons(self.firm), **context
        )

    def apply(self, form: forms.VerdictForm) -> int:
        keep = form.cleaned_data.pop("keep", False)
        return analysis.analyse(
            user=self.user,
            project=self.project,
            materials=self.selection.filter(state=None) if keep else self.selection,
            seen=self.seen,
            **form.cleaned_data,
        )


class BulkReview(AnalysisPage, BulkFormPage):
    title = _("Agree or return")
    lead = _("Materials that have no verdict yet are passed over.")
    template_name = "materials/bulk_review.html"
    rights = (Right.AGREE,)
    form_class = forms.ReviewForm
    outcome = ngettext_lazy(
        "The analysis of %(count)s material was agreed.",
        "The analysis of %(count)s materials was agreed.",
        "count",
    )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        agreed = self.selection.filter(state=Analysis.State.AGREED).count()
        return super().get_context_data(agreed=agreed, **context)

    def apply(self, form: forms.ReviewForm) -> int:
        if not form.cleaned_data["agree"]:
            self.outcome = ngettext_lazy(
                "The analysis of %(count)s material was returned to the contractor.",
                "The analysis of %(count)s materials was returned to the contractor.",
                "count",
            )
        return analysis.review(
            user=self.user,
            project=self.project,
            contractor=self.firm,
            materials=self.selection,
            seen=self.seen,
            **form.cleaned_data,
        )


class BulkPrint(AnalysisPage, BulkFormPage):
    title = _("Print Annex 4")
    rights = (Right.ANALYSE, Right.KEEP_INVENTORY)
    form_class = KINDS["annex-4"].form
    submit = _("Make a draft")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "selection": self.selection}

    def get_initial(self) -> dict[str, Any]:
        return {"contractor": self.firm}

    def perform(self, form: Any) -> str:
        draft = documents.make_draft(
            user=self.user, project=self.project, kind=KINDS["annex-4"], request=form.request()
        )
        return draft.get_absolute_url()
