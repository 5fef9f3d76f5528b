"""The three ways to sign, and what can be done with a signature afterwards."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django_stubs_ext import StrOrPromise

from core.forms import validated
from core.views.base import Action, ServiceForm
from formats.messages import Message, Refusal
from projects.forms import DecisionForm, KeyForm
from projects.forms.signing import ScanForm, SignedFileForm
from projects.models import Signature
from projects.models.documents import DECLARANT
from projects.roles import Right
from projects.services import signature_review, signing
from projects.signatures.judging import DEMANDS
from projects.signatures.verifying import verify_now
from projects.views.documents import DocumentPage

_OUTCOMES = {
    "accepted": (messages.SUCCESS, _("The signature is accepted.")),
    "undecided": (
        messages.WARNING,
        _("The signature is stored, but a person must decide on it. See why below."),
    ),
    "rejected": (messages.ERROR, _("The file is rejected. See why below.")),
}


def _tell_outcome(request: HttpRequest, signature: Signature) -> None:
    messages.add_message(request, *_OUTCOMES[signature.state])


class SigningPage(DocumentPage, ServiceForm):
    template_name = "projects/documents/signing_form.html"
    done = ""
    electronic = True

    @property
    def demand(self) -> Message | None:
        """What the project requires, said before anyone signs."""
        return DEMANDS.get(self.project.required_signature) if self.electronic else None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Nobody is asked for a key or a file that would then be refused."""
        try:
            signing.require_turn(self.user, self.document, electronic=self.electronic)
        except Refusal as refusal:
            messages.warning(request, " ".join(refusal.lines(gettext)))
            return redirect(self.back())
        return super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        signing.require_signer(self.access, self.document)
        return super().get_form_kwargs()

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("Download the PDF"), self.url("document-file", self.document.pk))]

    def sign(self, data: dict[str, Any]) -> Signature:
        raise NotImplementedError

    def perform(self, form: forms.Form) -> None:
        _tell_outcome(self.request, self.sign(form.cleaned_data))


@method_decorator(sensitive_post_parameters("password"), "dispatch")
class SignWithKey(SigningPage):
    task = _("Sign with a key file")
    lead = _("The key and its password are used once, in memory, and are never stored.")
    form_class, submit = KeyForm, _("Sign")

    def sign(self, data: dict[str, Any]) -> Signature:
        return signing.sign_with_key(user=self.user, document=self.document, **data)


class UploadSigned(SigningPage):
    task = _("Sign with a card or podpis zaufany")
    lead = _(
        "Download the PDF, sign it with your card or podpis zaufany (as PAdES), and upload the result "
        "without opening and saving it in another program."
    )
    form_class, submit = SignedFileForm, _("Upload the signed file")

    def sign(self, data: dict[str, Any]) -> Signature:
        return signing.upload_signed(user=self.user, document=self.document, upload=data["file"])


class UploadScan(SigningPage):
    task = _("Sign by hand")
    form_class, submit = ScanForm, _("Upload the scan")
    electronic = False

    @property
    def lead(self) -> StrOrPromise:  # type: ignore[override]
        if self.document.next_signer == DECLARANT:
            return _("Print the document, have the declarant sign it, and upload the scan.")
        return _(
            "Print the document, sign it and upload the scan. "
            "It will be shown as not machine-verified."
        )

    def sign(self, data: dict[str, Any]) -> Signature:
        return signing.upload_scan(user=self.user, document=self.document, upload=data["file"])


class SignaturePage(DocumentPage):
    @cached_property
    def signature(self) -> Signature:
        return get_object_or_404(self.document.signatures, pk=self.kwargs["signature"])


class Decide(SignaturePage, Action):
    rights = (Right.JUDGE_SIGNATURES,)
    done = _("Your decision is recorded.")

    def perform(self) -> None:
        signing.decide(
            user=self.user,
            signature=self.signature,
            **validated(DecisionForm(self.request.POST)).cleaned_data,
        )


class ExamineAgain(SignaturePage, Action):
    def perform(self) -> None:
        examined = signature_review.examine_again(user=self.user, signature=self.signature)
        _tell_outcome(self.request, examined)


class VerifyNow(SignaturePage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        try:
            context = self.get_context_data(verification=verify_now(self.signature))
        except Refusal as refusal:
            messages.error(request, " ".join(refusal.lines(gettext)))
            return redirect(self.back())
        return render(request, "projects/documents/verified.html", context)
