"""Making, correcting, starting and repeating runs."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core.forms import validated
from core.views.base import Action
from projects.roles import Right
from projects.views.base import ProjectFormPage
from transforms.forms import runs as forms
from transforms.services import runs
from transforms.views.base import RunPage


class Create(ProjectFormPage):
    title = _("New transformation")
    lead = _("Next you will see how each file was read. Nothing is computed until you confirm.")
    section = "transformations"
    rights = (Right.TRANSFORM,)
    form_class = forms.TransformationForm
    submit, done = _("Read the files"), ""

    def perform(self, form: forms.TransformationForm) -> str:
        run = runs.create_draft(
            user=self.user, project=self.project, values=form.values(), uploads=form.uploads()
        )
        return run.get_absolute_url()


class Edit(RunPage, ProjectFormPage):
    lead = _("Change the draft's files or settings, or delete it at the foot of the form.")
    rights = (Right.TRANSFORM,)
    form_class = forms.TransformationForm
    submit, done = _("Read the files"), ""
    deletable = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.run.job_id:
            messages.info(request, _("A run that has started never changes. Repeat it instead."))
            return redirect(self.back())
        return super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.run}

    def perform(self, form: forms.TransformationForm) -> None:
        runs.update_draft(
            user=self.user, run=self.run, values=form.values(), uploads=form.uploads()
        )

    def delete_record(self) -> None:
        runs.delete_draft(user=self.user, run=self.run)

    def after_deletion(self) -> str:
        return self.url(self.section)


class RunAction(RunPage, Action):
    rights = (Right.TRANSFORM,)


class Reread(RunAction):
    """Reads a draft's file again: with other options, or with or without its bad rows."""

    def perform(self) -> None:
        role, data = self.input_file().role, self.request.POST
        if "skip" in data:
            shown = validated(forms.SkipRowsForm(data, prefix=role)).cleaned_data
            runs.skip_rows(user=self.user, run=self.run, role=role, **shown)
        elif "unskip" in data:
            runs.skip_rows(user=self.user, run=self.run, role=role, rows=())
        else:
            options = validated(forms.ReadOptionsForm(data, prefix=role)).cleaned_data
            runs.set_read_options(user=self.user, run=self.run, role=role, options=options)


class Start(RunAction):
    def perform(self) -> None:
        form = validated(forms.StartForm(self.request.POST))
        runs.start(user=self.user, run=self.run, **form.cleaned_data)


class Repeat(RunAction):
    def perform(self) -> str:
        return runs.rerun(user=self.user, run=self.run).get_absolute_url()


class Exclude(RunPage, ProjectFormPage):
    task = _("Exclude fit points")
    lead = _(
        "The excluded points are transformed like any other, in a new run. This one stays as it is."
    )
    rights = (Right.TRANSFORM,)
    form_class = forms.ExclusionForm
    submit, done = _("Exclude and run again"), ""

    def perform(self, form: forms.ExclusionForm) -> str:
        exclude = form.exclusions(set(self.run.residuals.values_list("number", flat=True)))
        return runs.rerun(user=self.user, run=self.run, exclude=exclude).get_absolute_url()


class LinkMaterials(RunPage, ProjectFormPage):
    task = _("Where the points come from")
    rights = (Right.TRANSFORM,)
    form_class = forms.MaterialsForm

    def get_initial(self) -> dict[str, Any]:
        return {"names": "\n".join(map(str, self.run.materials.all()))}

    def perform(self, form: forms.MaterialsForm) -> None:
        runs.link_materials(
            user=self.user, run=self.run, names=form.cleaned_data["names"].splitlines()
        )
