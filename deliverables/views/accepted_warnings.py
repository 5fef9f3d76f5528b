"""The forms on which staff accept a round's warnings, and withdraw that."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from deliverables import tables
from deliverables.models import CheckFinding
from deliverables.services import accepted_warnings
from deliverables.views.rounds import ReviewPage
from projects.forms import ProjectScoped
from projects.selection import whole_number
from projects.views.base import BulkFormPage


class ReasonForm(ProjectScoped, forms.Form):
    reason = forms.CharField(
        label=_("Reason"), max_length=1000, widget=forms.Textarea(attrs={"rows": 3})
    )


class WarningsPage(ReviewPage, BulkFormPage):
    """Is opened from the table with its selection or, with `map`, from one finding on the map."""

    template_name = "deliverables/round_warnings.html"
    form_class, filter_class = ReasonForm, tables.FindingFilter

    def get_queryset(self) -> QuerySet[CheckFinding]:
        return self.round.findings.all()

    def arguments(self, form: ReasonForm) -> dict[str, Any]:
        who = {"user": self.user, "submission": self.round}
        return {**who, "findings": self.selection, **form.cleaned_data}

    def back(self) -> str:
        if "map" not in self.request.GET:
            return self.url("round-findings", self.round.pk)
        item = whole_number(self.request.GET.get("pick", ""))
        return f"{self.round.get_absolute_url()}?list=findings-{self.round.pk}&item={item}"


class Accept(WarningsPage):
    task = submit = _("Accept the warnings")
    outcome = ngettext_lazy(
        "%(count)s warning was accepted.", "%(count)s warnings were accepted.", "count"
    )
    lead = _(
        "They will stay accepted in later rounds of this deliverable, as long as the fault is the "
        "same. The contractor sees your reason, and the protocols print it."
    )

    def apply(self, form: ReasonForm) -> int:
        return accepted_warnings.accept(**self.arguments(form))


class Withdraw(WarningsPage):
    task = submit = _("Withdraw the acceptance")
    outcome = ngettext_lazy(
        "The acceptance of %(count)s warning was withdrawn.",
        "The acceptance of %(count)s warnings was withdrawn.",
        "count",
    )
    lead = _(
        "The warnings will count again, in this round and later. Earlier rounds do not change."
    )

    def apply(self, form: ReasonForm) -> int:
        return accepted_warnings.withdraw(**self.arguments(form))
