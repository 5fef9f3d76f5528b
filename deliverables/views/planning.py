"""Stages, what they expect and the schema pack."""

from collections import defaultdict
from typing import Any

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from core.forms import FileForm
from core.views.accounts import Administration
from core.views.base import Action, ServiceForm
from deliverables import forms
from deliverables.documents import StageProtocol
from deliverables.models import Deliverable, SchemaPack
from deliverables.services import packs, planning
from deliverables.views.rules import Rules as Rules
from projects.models import Contractor, Document, Stage
from projects.roles import Right
from projects.status.trackers import Share
from projects.views.base import ProjectFormPage, ProjectPage


class StagesPage(ProjectPage):
    section = "stages"


class StageList(StagesPage, TemplateView):
    title = _("Stages")
    lead = _("Deadlines and review periods are the contract's own.")
    template_name = "deliverables/stages.html"

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("Add a stage"), self.url("stage-new"))] if self.may(Right.SET_UP) else []

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        accepted = Count("pk", filter=Q(state=Deliverable.State.ACCEPTED))
        counted = (
            self.visible(Deliverable)
            .order_by()
            .values_list("stage")
            .annotate(done=accepted, total=Count("pk"))
        )
        shares = {
            pk: Share(done, total, f"{self.url('deliverables')}?stage={pk}")
            for pk, done, total in counted
        }
        protocols = defaultdict(list)
        for document in self.visible(Document).filter(kind=StageProtocol.key, successor=None):
            protocols[document.parameters["stage"]].append(document)
        return super().get_context_data(
            stages=[
                (stage, shares.get(stage.pk), protocols[stage.pk]) for stage in self.visible(Stage)
            ]
        )


class Expect(StagesPage, ProjectFormPage):
    title = _("Add deliverables")
    lead = _(
        "One is added for each unit and each obręb that you tick; "
        "with none ticked, one for the whole project."
    )
    rights = (Right.SET_UP,)
    template_name = "deliverables/expect.html"
    form_class = forms.ExpectForm

    def first(self) -> list[tuple[StrOrPromise, str]]:
        """What must exist before anything can be expected."""
        needed = (
            (self.visible(Stage).filter(accepted_on=None), _("Add a stage"), "stage-new"),
            (self.visible(Contractor), _("Add a firm"), "contractor-new"),
        )
        return [(label, self.url(name)) for rows, label, name in needed if not rows.exists()]

    def get_initial(self) -> dict[str, Any]:
        return {"stage": self.request.GET.get("stage")}

    def perform(self, form: forms.ExpectForm) -> None:
        planning.expect(user=self.user, **form.cleaned_data)


class AcceptStage(StagesPage, Action):
    rights = (Right.ACCEPT_STAGES,)
    done = _("The stage is accepted. Now prepare its acceptance protocol.")

    def perform(self) -> None:
        planning.accept_stage(user=self.user, stage=self.find(Stage))


class Packs(Administration, ServiceForm):
    title = _("GML schemas")
    lead = _(
        "A whole schema pack: one ZIP of the XSD files for BDOT500, GESUT and EGiB "
        "with all that they import."
    )
    template_name = "deliverables/packs.html"
    form_class, submit = FileForm, _("Upload")

    def pack(self) -> SchemaPack | None:
        return SchemaPack.objects.first()

    def perform(self, form: FileForm) -> None:
        packs.install(user=self.user, upload=form.cleaned_data["file"])

    def back(self) -> str:
        return reverse("packs")
