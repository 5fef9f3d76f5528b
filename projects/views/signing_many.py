"""Signing several documents at once: with one key, or elsewhere and then uploaded together."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from core.views.base import ServiceForm
from core.views.downloads import attachment
from formats.messages import Refusal
from projects import signing_queue
from projects.forms.signing_many import ManyWithKeyForm, SignedFilesForm
from projects.models import Document
from projects.services import signing_many
from projects.services.signing_many import Outcome, Result
from projects.signatures.judging import DEMANDS
from projects.views.base import ProjectPage


class ManyPage(ProjectPage, ServiceForm):
    """Lists what waits for the user, and answers with what became of each document or file."""

    title = _("Sign several documents")
    section = "documents"

    @cached_property
    def batch(self) -> list[Document]:
        return signing_queue.next_batch(self.access)

    def demand(self) -> str:
        """The kind of signature that the project requires, if it does."""
        demand = DEMANDS.get(self.project.required_signature)
        return demand.text(gettext) if demand else ""

    def waiting(self) -> int:
        return signing_queue.queue(self.access).count()

    def sign(self, data: dict[str, Any]) -> list[Outcome]:
        raise NotImplementedError

    def form_valid(self, form: forms.BaseForm) -> HttpResponse:
        try:
            outcomes = self.sign(form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, forms.ValidationError(refusal.lines(gettext)))
            return self.form_invalid(form)
        counted = [outcome for outcome in outcomes if outcome.result != Result.SKIPPED]
        context = self.get_context_data(
            outcomes=outcomes,
            accepted=sum(outcome.result == Result.ACCEPTED for outcome in counted),
            total=len(counted),
        )
        return render(self.request, "projects/documents/many_result.html", context)


@method_decorator(sensitive_post_parameters("password"), "dispatch")
class SignMany(ManyPage):
    template_name = "projects/documents/many_key.html"
    form_class, submit = ManyWithKeyForm, _("Sign the chosen documents")

    def rows(self) -> list[tuple[Document, str, bool]]:
        """Each with its box's value, and whether it is ticked.

        After a wrong password the choice is kept, but not for a document that has changed.
        """
        values = [(document, f"{document.pk}:{document.file_id}") for document in self.batch]
        first, chosen = self.request.method != "POST", self.request.POST.getlist("shown")
        return [(document, value, first or value in chosen) for document, value in values]

    def sign(self, data: dict[str, Any]) -> list[Outcome]:
        return signing_many.sign_all(user=self.user, project=self.project, **data)


class UploadMany(ManyPage):
    template_name = "projects/documents/many_upload.html"
    form_class, submit = SignedFilesForm, _("Upload the signed files")

    def sign(self, data: dict[str, Any]) -> list[Outcome]:
        return signing_many.upload_all(user=self.user, project=self.project, **data)


class DownloadMany(ProjectPage):
    section = "documents"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not signing_queue.queue(self.access).exists():
            messages.info(request, _("No document is waiting for your signature."))
            return redirect(self.back())
        return attachment(signing_queue.batch_as_zip(self.access), signing_queue.ZIP_NAME)
