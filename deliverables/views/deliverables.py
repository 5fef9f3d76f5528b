"""The deliverables, and one of them with its rounds and defects."""

from functools import cached_property
from typing import Any, ClassVar

from django.db.models import Count, Prefetch, Q, QuerySet, prefetch_related_objects
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import FileForm, validated
from core.models import Job
from core.views.base import Action, ServiceForm, poll
from core.views.downloads import attachment
from deliverables import basis, forms, tables
from deliverables.defect_files import EXPORTS
from deliverables.documents import AcceptanceProtocol, subject_of
from deliverables.models import Defect, Deliverable, Round
from deliverables.models.deliveries import UNSETTLED
from deliverables.services import issued, planning, review, rounds
from projects.models import Document
from projects.roles import Right
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage


class DeliverablesPage(ProjectPage):
    section = "deliverables"

    def next_steps(self, last: Round | None, deliverable: Deliverable) -> dict[str, bool]:
        """What this user can do about the deliverable's last round."""
        return {
            "may_submit": self.may(Right.DELIVER) and rounds.takes_round(deliverable, last),
            "reviewing": bool(last and self.may(Right.REVIEW) and review.is_under_review(last)),
        }


class DeliverableList(DeliverablesPage, ProjectTablePage):
    title = _("Deliverables")
    lead = _("What the contractor hands over in each stage. Open one to see its files and review.")
    template_name = "deliverables/list.html"
    table_class, filter_class, export_name = (
        tables.DeliverableTable,
        tables.DeliverableFilter,
        "produkty",
    )
    empty = _("Nothing is expected yet. The manager adds the stages, then their deliverables.")

    def get_queryset(self) -> QuerySet[Deliverable]:
        running = Q(rounds__job__state__in=Job.PENDING)
        rows = (
            self.visible(Deliverable)
            .select_related("stage", "contractor")
            .annotate(round_count=Count("rounds"), checks_running=Count("rounds", filter=running))
        )
        return rows.order_by(*Deliverable._meta.ordering or ())

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return (
            [(_("Add deliverables"), self.url("deliverable-new"))] if self.may(Right.SET_UP) else []
        )


class DefectList(DeliverablesPage, ProjectTablePage):
    title = _("Deliverables")
    lead = _("What the county has asked to be mended. Open a defect to follow it up.")
    template_name = "deliverables/defects.html"
    table_class, filter_class, export_name = tables.DefectTable, tables.DefectFilter, "usterki"
    leading = ("name", "status", "due_on")
    empty = _("No defect has been raised. The county's staff raise them while reviewing a round.")

    def get_queryset(self) -> QuerySet[Defect]:
        return self.visible(Defect).select_related("deliverable", "round").defer("round__summary")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        pinned = self.visible(Defect).exclude(pin_system="").exists()
        return super().get_context_data(pin_exports=EXPORTS if pinned else {}, **context)


class DeliverablePage(DeliverablesPage):
    @cached_property
    def deliverable(self) -> Deliverable:
        return self.find(Deliverable, "stage", "contractor")

    def get_title(self) -> str:
        return self.deliverable.name

    def back(self) -> str:
        return self.deliverable.get_absolute_url()


class Detail(DeliverablePage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        deliverable = self.deliverable
        related = "job", "submitted_by", "overridden_by", "reviewed_by", "issued"
        prefetch_related_objects(
            [deliverable], Prefetch("rounds", Round.objects.select_related(*related))
        )
        submissions = list(deliverable.rounds.all())
        last = submissions[0] if submissions else None
        defects = deliverable.defects.select_related("round", "closed_in").prefetch_related(
            "attachments"
        )
        documents = self.visible(Document).filter(
            subject__in=[subject_of(submission) for submission in submissions]
        )
        context = self.get_context_data(
            deliverable=deliverable,
            rounds=submissions,
            last=last,
            outdated=basis.outdated(last) if last and rounds.awaits_new_check(last) else [],
            issued_files=deliverable.issued_files.select_related("added_by"),
            defects=defects,
            unsettled=sum(defect.state in UNSETTLED for defect in defects),
            documents=documents,
            has_acceptance=any(document.kind == AcceptanceProtocol.key for document in documents),
            **self.next_steps(last, deliverable),
        )
        return poll(request, last.job if last else None) or render(
            request, "deliverables/deliverable.html", context
        )


class Submit(DeliverablePage, ProjectFormPage):
    task = _("Send a round")
    lead = _("What you send becomes a numbered round, which can be neither changed nor withdrawn.")
    template_name = "deliverables/submit.html"
    rights: ClassVar[tuple[Right, ...]] = (Right.DELIVER,)
    form_class = forms.SubmitForm
    submit, done = _("Send"), ""

    def takes_round(self) -> bool:
        return rounds.takes_round(self.deliverable, self.deliverable.rounds.first())

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if self.deliverable.changes_only:
            form.fields["files"].help_text = _(
                "The objects that were added, changed or ended, in GML. Up to 2 GB in all."
            )
        elif self.deliverable.is_gml:
            form.fields["files"].help_text = _("The database in GML. Up to 2 GB in all.")
        return form

    def perform(self, form: forms.SubmitForm) -> None:
        rounds.submit(
            user=self.user,
            deliverable=self.deliverable,
            uploads=form.cleaned_data["files"],
            comment=form.cleaned_data["comment"],
        )


class IssuedData(DeliverablePage, ServiceForm):
    task = _("Upload the issued data")
    lead = _(
        "The GML that the county gave the contractor. Each new round is compared with it. "
        "Earlier files are kept, and a round that is not decided yet can be checked again."
    )
    rights = (Right.REVIEW,)
    form_class, submit = FileForm, _("Upload")

    def perform(self, form: FileForm) -> None:
        issued.set_issued_data(
            user=self.user, deliverable=self.deliverable, upload=form.cleaned_data["file"]
        )


class IssuedDownload(DeliverablePage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        found = issued.opened(self.access, self.deliverable, part)
        return attachment(found.file, found.name)


class SetForm(DeliverablePage, Action):
    """Switches between a whole base and changes only."""

    rights = (Right.REVIEW,)
    done = _("Saved.")

    def perform(self) -> None:
        chosen = validated(forms.ChangesOnlyForm(self.request.POST)).cleaned_data
        planning.set_changes_only(user=self.user, deliverable=self.deliverable, **chosen)


class Drop(DeliverablePage, Action):
    rights = (Right.SET_UP,)
    done = _("Deleted.")

    def perform(self) -> str:
        planning.drop(user=self.user, deliverable=self.deliverable)
        return self.url("deliverables")


class DefectAction(DeliverablesPage, Action):
    done = _("Saved.")

    def back(self) -> str:
        return self.find(Defect).get_absolute_url()


class Reply(DefectAction):
    rights = (Right.DELIVER,)
    done = _("The reply has been sent to the county.")

    def perform(self) -> None:
        review.reply(
            user=self.user,
            defect=self.find(Defect),
            **validated(forms.ReplyForm(self.request.POST, self.request.FILES)).cleaned_data,
        )


class Settle(DefectAction):
    rights = (Right.REVIEW,)

    def perform(self) -> None:
        review.settle(
            user=self.user,
            defect=self.find(Defect),
            **validated(forms.SettleForm(self.request.POST)).cleaned_data,
        )
