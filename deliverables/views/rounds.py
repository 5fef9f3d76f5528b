"""One round: its findings, its files, and the county's decisions on it."""

from collections import Counter
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import Count, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.views.base import Action, poll
from deliverables import forms, handover, layers, tables
from deliverables.models import CheckFinding, Round
from deliverables.models.trials import Checked
from deliverables.services import accepted_warnings, review, rounds
from deliverables.views.deliverables import DeliverablesPage
from projects.roles import Right
from projects.views.base import ProjectFormPage, ProjectTablePage

_MOST_DECISIONS = 50


class CheckPage(DeliverablesPage):
    """A page about checked files: a round's or a trial's. Templates know either as `round`."""

    #: Begins the names of its routes, and of its templates `_lead`, `_actions` and `_state`.
    kind: ClassVar[str]

    @cached_property
    def checked(self) -> Checked:
        raise NotImplementedError

    def back(self) -> str:
        return self.checked.deliverable.get_absolute_url()

    def filtered(self) -> QuerySet[Any]:
        return tables.FindingFilter(self.request.GET, self.checked.findings.all()).qs

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            round=self.checked,
            deliverable=self.checked.deliverable,
            parts=f"deliverables/{self.kind}",
            **context,
        )


class RoundPage(CheckPage):
    kind = "round"

    @cached_property
    def checked(self) -> Round:
        return self.round

    @cached_property
    def round(self) -> Round:
        return self.find(
            Round, "deliverable__stage", "job", "submitted_by", "overridden_by", "reviewed_by"
        )

    def get_title(self) -> str:
        names = {"name": self.round.deliverable.name, "number": self.round.number}
        return _("Round %(number)s: %(name)s") % names

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        deliverable = self.round.deliverable
        last = deliverable.rounds.first()
        steps = self.next_steps(last, deliverable) if last == self.round else {}
        return super().get_context_data(last=last, **steps, **context)


class CheckFindings(CheckPage, ProjectTablePage):
    template_name = "deliverables/round.html"
    table_class, filter_class, export_name = tables.FindingTable, tables.FindingFilter, "uwagi"
    empty = _("The automatic checks found nothing to mend.")

    def get_queryset(self) -> QuerySet[Any]:
        return tables.with_acceptances(self.checked.findings.all())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return poll(request, self.checked.job) or super().get(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(rules=self.rules(), **context)

    def rules(self) -> list[dict[str, Any]]:
        """A row for each rule and severity: how many are listed, accepted, and past the limit."""
        found = self.checked.findings.order_by("severity", "rule").values("rule", "severity")
        rows: list[dict[str, Any]] = [
            dict(row) for row in found.annotate(listed=Count("pk"), accepted=Count("acceptance"))
        ]
        unlisted = Counter((self.checked.summary or {}).get("totals", {}))
        for row in rows:
            unlisted[row["rule"]] -= row["listed"]
        for row in rows:
            rule, total = row["rule"], row["listed"] + max(unlisted.pop(row["rule"], 0), 0)
            row |= {
                "label": tables.rule_label(rule),
                "help": tables.rule_help_url(self.project.pk, rule),
                "total": total,
                "open": total - row["accepted"],
            }
        return rows


class Findings(RoundPage, CheckFindings):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        decisions = list(accepted_warnings.decisions_so_far(self.round)[: _MOST_DECISIONS + 1])
        return super().get_context_data(
            decisions=[
                (each, tables.rule_label(each.rule)) for each in decisions[:_MOST_DECISIONS]
            ],
            more_decisions=len(decisions) > _MOST_DECISIONS,
            **context,
        )

    @cached_property
    def may_accept(self) -> bool:
        return self.may(Right.REVIEW) and review.is_under_review(self.round)

    def bulk_actions(self) -> list[tuple[Any, str]]:
        summary = self.round.summary or {}
        if not summary.get("warnings") or not self.may_accept:
            return []
        actions = [(_("Accept the warnings"), "round-accept-warnings")]
        if summary.get("accepted"):
            actions.append((_("Withdraw the acceptance"), "round-withdraw-acceptance"))
        return [(label, self.url(name, self.round.pk)) for label, name in actions]


class CheckFixed(CheckPage, ProjectTablePage):
    template_name = "deliverables/fixed.html"
    table_class, filter_class, export_name = tables.FixedTable, tables.FixedFilter, "poprawione"
    empty = _("Nothing was fixed since the round before.")

    def get_queryset(self) -> QuerySet[CheckFinding]:
        return tables.with_acceptances(self.checked.fixed_findings())


class Fixed(RoundPage, CheckFixed):
    pass


class Files(RoundPage, ProjectFormPage):
    """Lists the files, and verifies them or the receiver's copies."""

    template_name = "deliverables/files.html"
    form_class = forms.VerifyForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        files = self.round.files.select_related("file")
        return super().get_context_data(
            files=files,
            offered=[
                item for item in files if handover.may_download(self.access, self.round, item)
            ],
            may_download=handover.may_download(self.access, self.round),
            **context,
        )

    def form_valid(self, form: Any) -> HttpResponse:
        return self.render_to_response(
            self.get_context_data(verified=handover.verify(self.round, form.cleaned_data["files"]))
        )


class Download(RoundPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        return handover.delivered_file(self.access, self.round, part)


class Paper(RoundPage):
    def get(self, request: HttpRequest, what: str, **kwargs: Any) -> FileResponse:
        return handover.paper(self.round, what)


class CheckLayer(CheckPage):
    def get(self, request: HttpRequest, kind: str, **kwargs: Any) -> FileResponse:
        return layers.findings_layer(self.checked, self.filtered(), kind)


class LayerExport(RoundPage, CheckLayer):
    pass


class MapData(RoundPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        return JsonResponse(layers.map_data(self.round, self.filtered()))


class CheckAgain(RoundPage, Action):
    def perform(self) -> None:
        rounds.check_again(user=self.user, submission=self.round)


class ReviewPage(RoundPage):
    rights = (Right.REVIEW,)


class Override(ReviewPage, ProjectFormPage):
    task = _("Override the verdict")
    lead = _(
        "The round goes on to review despite its automatic verdict. The protocols will state your reason."
    )
    form_class, submit = forms.OverrideForm, _("Override the verdict")

    def perform(self, form: forms.OverrideForm) -> None:
        review.override(user=self.user, submission=self.round, **form.cleaned_data)


class RaiseDefect(ReviewPage, ProjectFormPage):
    task = _("Raise a defect")
    lead = _("One defect at a time. Once all are raised, return the round to the contractor.")
    form_class, submit = forms.DefectForm, _("Raise a defect")

    def get_form_kwargs(self) -> dict[str, Any]:
        stage = self.round.deliverable.stage
        return {
            **super().get_form_kwargs(),
            "initial": {"due_on": stage.after(timezone.localdate(), stage.mend_days)},
        }

    def perform(self, form: forms.DefectForm) -> None:
        review.raise_defect(user=self.user, submission=self.round, values=form.cleaned_data)


class Decide(ReviewPage, Action):
    def perform(self) -> None:
        accept = "accept" in self.request.POST
        review.decide(user=self.user, submission=self.round, accept=accept)
        self.done = (
            _("The delivery is accepted. Now prepare its acceptance protocol.")
            if accept
            else _("The contractor has been notified.")
        )
