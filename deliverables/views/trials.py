"""Trial checks: starting one, and its result on the same pages as a round's."""

from functools import cached_property
from typing import Any

from django.conf import settings
from django.http import Http404
from django.utils.translation import gettext_lazy as _

from core.views.base import Action
from deliverables import forms
from deliverables.models import Deliverable
from deliverables.models.trials import Trial
from deliverables.services import trials
from deliverables.views.contents import CheckContents
from deliverables.views.deliverables import Submit
from deliverables.views.round_map import CheckMap
from deliverables.views.rounds import CheckFindings, CheckFixed, CheckLayer, CheckPage
from projects.views.base import ProjectFormPage


class Start(Submit):
    task = _("Trial check")
    template_name = "deliverables/trial_new.html"
    rights = ()
    submit = _("Check the files")

    @cached_property
    def deliverable(self) -> Deliverable:
        if not self.access.contractor:
            raise Http404
        return self.find(Deliverable, "stage", "contractor")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        del form.fields["comment"]
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(days=f"{settings.TRIAL_DAYS:g}", **context)

    def perform(self, form: forms.SubmitForm) -> Any:
        uploads = form.cleaned_data["files"]
        trial = trials.start(user=self.user, deliverable=self.deliverable, uploads=uploads)
        return trial.get_absolute_url()


class TrialPage(CheckPage):
    kind = "trial"

    @cached_property
    def checked(self) -> Trial:
        return self.find(Trial, "deliverable", "job", "submitted_by", "issued", "round_before")

    def get_title(self) -> str:
        return str(self.checked)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        deliverable = self.checked.deliverable
        steps = self.next_steps(deliverable.rounds.first(), deliverable)
        return super().get_context_data(may_submit=steps["may_submit"], **context)


class Findings(TrialPage, CheckFindings):
    pass


class Map(TrialPage, CheckMap):
    table_page = Findings


class Fixed(TrialPage, CheckFixed):
    pass


class Contents(TrialPage, CheckContents):
    pass


class LayerExport(TrialPage, CheckLayer):
    pass


class Send(TrialPage, ProjectFormPage):
    task, lead, submit, done = Submit.task, Submit.lead, Submit.submit, ""
    template_name = "deliverables/trial_send.html"
    form_class = forms.SubmitForm

    def get_title(self) -> str:
        """Without the word "trial", since what is sent here is a round."""
        return self.checked.deliverable.name

    def back(self) -> str:
        return self.checked.get_absolute_url()

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        del form.fields["files"]
        return form

    def perform(self, form: forms.SubmitForm) -> str:
        sent = trials.send_as_round(user=self.user, trial=self.checked, **form.cleaned_data)
        return sent.get_absolute_url()


class Remove(TrialPage, Action):
    done = _("Deleted.")

    def perform(self) -> None:
        trials.remove(user=self.user, trial=self.checked)
