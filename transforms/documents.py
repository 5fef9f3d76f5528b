"""A run's technical report as a document to sign."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.services.files import read_stored
from projects.kinds import Content, ReportKind, Request, RequestForm, register
from projects.models import Project
from projects.roles import Right, Role
from transforms.models import Transformation


class ReportRequest(RequestForm):
    run = forms.ModelChoiceField(Transformation.objects.none(), label=_("Transformation"))

    def clean_run(self) -> Transformation:
        run: Transformation = self.cleaned_data["run"]
        if run.summary is None:
            raise forms.ValidationError(_("This run has no report."))
        return run

    def request(self) -> Request:
        """A rerun's report supersedes those of the runs that it descends from."""
        run = first = self.cleaned_data["run"]
        while first.parent:
            first = first.parent
        return Request(f"run {first.pk}", {"run": run.pk}, run.contractor_id)


@register
class TransformationReport(ReportKind):
    key, prefix = "annex-5", "Z5"
    label = _("Annex 5: technical report of a transformation")
    right, signers, form = Right.TRANSFORM, (Role.CONTRACTOR,), ReportRequest

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        run = Transformation.objects.get(project=project, pk=parameters["run"])
        return Content(f"Sprawozdanie techniczne: {run}", json.loads(read_stored(run.report_data)))
