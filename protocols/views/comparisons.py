"""Uploading the register, and what each comparison found."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.views.base import poll
from core.views.downloads import attachment
from projects.models import Project
from projects.roles import Right
from projects.views.base import ProjectFormPage, ProjectTablePage
from projects.views.guarded import GuardedFormPage
from protocols import forms, privacy, tables
from protocols.comparison.result import Tolerances
from protocols.comparison.rules import tolerance_note
from protocols.models import Comparison
from protocols.services import comparisons, withdrawal
from protocols.views.findings import FindingsPage


class ComparisonList(FindingsPage, ProjectTablePage):
    title = _("EGiB discrepancies")
    lead = _("Each comparison of the register's description with its map updates the lists.")
    template_name = "protocols/comparisons.html"
    table_class, filter_class, export_name = (
        tables.ComparisonTable,
        tables.ComparisonFilter,
        "porownania",
    )
    empty = _("The register has not been compared yet. The contractor or the county does that.")

    def get_queryset(self) -> QuerySet[Comparison]:
        return self.visible(Comparison).select_related("job", "withdrawal", "contractor")

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        actions = (
            (_("Compare the register"), "comparison-new", Right.COMPARE),
            (_("Tolerances"), "tolerances", Right.EDIT_SCOPE),
        )
        return [(label, self.url(name)) for label, name, right in actions if self.may(right)]


class Start(FindingsPage, ProjectFormPage):
    title = _("Compare the register")
    lead = _(
        "Owners' data is not read. The files themselves are kept, and restricted like personal data."
    )
    rights = (Right.COMPARE,)
    form_class = forms.ComparisonForm
    submit, done = _("Compare"), ""

    def perform(self, form: forms.ComparisonForm) -> str:
        return comparisons.start(
            user=self.user, project=self.project, contractor=form.firm, uploads=form.uploads()
        ).get_absolute_url()


class Detail(FindingsPage):
    def get_title(self) -> str:
        return f"{capfirst(_('comparison'))} {self.find(Comparison)}"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        comparison = self.find(Comparison)
        context = self.get_context_data(
            comparison=comparison,
            may_see=privacy.may_see(self.access, comparison),
            tolerances=tolerance_note(Tolerances(comparison.sliver, comparison.point_error)),
        )
        return poll(request, comparison.withdrawal or comparison.job) or render(
            request, "protocols/comparison.html", context
        )


class ComparisonDecision(FindingsPage, ProjectFormPage):
    """The county's staff decide about one comparison, and say why."""

    template_name = "protocols/comparison_decision.html"
    rights = (Right.REVIEW,)
    form_class = forms.ReasonForm
    done = ""

    @cached_property
    def comparison(self) -> Comparison:
        return self.find(Comparison)

    def get_title(self) -> str:
        return f"{capfirst(_('comparison'))} {self.comparison}"

    def back(self) -> str:
        return self.comparison.get_absolute_url()


class ComparisonConfirm(ComparisonDecision):
    task = submit = _("Take the data all the same")
    lead = _("The files will be compared again, and their discrepancies added to the lists.")

    def perform(self, form: forms.ReasonForm) -> None:
        comparisons.confirm(user=self.user, comparison=self.comparison, **form.cleaned_data)


class ComparisonWithdraw(ComparisonDecision):
    task = submit = _("Withdraw the comparison")
    lead = _(
        "The lists become what they would be without it, and all that people wrote is kept. "
        "An issued Annex 7 that this changes is shown as outdated."
    )

    def perform(self, form: forms.ReasonForm) -> None:
        withdrawal.withdraw(user=self.user, comparison=self.comparison, **form.cleaned_data)


class Download(FindingsPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        file = get_object_or_404(self.find(Comparison).files, pk=part)
        privacy.reveal(self.access, file.comparison)
        return attachment(file.file, file.name)


class TolerancesEdit(FindingsPage, GuardedFormPage, ProjectFormPage):
    title = _("Tolerances")
    lead = _("They apply from the next comparison, and are printed on the lists.")
    rights = (Right.EDIT_SCOPE,)
    form_class = forms.TolerancesForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": Project.objects.get(pk=self.project.pk)}

    def perform(self, form: forms.TolerancesForm) -> None:
        comparisons.set_tolerances(
            user=self.user, project=self.project, values=form.cleaned_data, seen=self.seen
        )

    def back(self) -> str:
        return self.url("comparisons")
