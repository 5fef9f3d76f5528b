"""Documents: the list, drafting, issuing and downloading."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import FileForm
from core.services.files import read_upload
from core.views.base import Action, ServiceForm, poll
from core.views.downloads import picture
from projects import signing_queue, tables
from projects.downloads import document_file, opened
from projects.kinds import KINDS, Kind, RequestForm
from projects.models import Document, Signature
from projects.parties import lacks_town, parties_of
from projects.previews import pages_of
from projects.roles import RIGHTS, Role
from projects.services import documents, signing
from projects.signatures.judging import DEMANDS
from projects.signers import names_its_signers, signer_answers
from projects.verification import verify
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage


class DocumentList(ProjectTablePage):
    title = _("Documents")
    lead = _("An issued document never changes. A new version supersedes it.")
    section = "documents"
    table_class, filter_class, export_name = (
        tables.DocumentTable,
        tables.DocumentFilter,
        "dokumenty",
    )
    empty = _(
        "There are no documents yet. Each is drafted on the page of the work that it records."
    )

    def get_queryset(self) -> QuerySet[Document]:
        return self.visible(Document).select_related("contractor")

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        several = signing_queue.queue(self.access).count() > 1
        return [(_("Sign several documents"), self.url("documents-sign"))] if several else []


class Draft(ProjectFormPage):
    """Asks what the kind needs. A button elsewhere can post its answers straight here."""

    section = "documents"
    lead = _("You will see a draft first. It gets its number only when it is issued.")
    submit, done = _("Make a draft"), ""

    @cached_property
    def kind(self) -> Kind:
        if self.kwargs["kind"] not in KINDS:
            raise Http404
        kind = KINDS[self.kwargs["kind"]]
        self.access.require(kind.right, *kind.draft_rights)
        return kind

    def get_title(self) -> StrOrPromise:
        return self.kind.label

    def get_form_class(self) -> type[RequestForm]:
        return self.kind.form

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def get_form_kwargs(self) -> dict[str, Any]:
        """A button that posts `usual` gets the usual answers to whatever it does not answer."""
        kwargs = super().get_form_kwargs()
        if "usual" in self.request.POST:
            blank = self.kind.form(access=self.access)
            given = {name: value for name, value in self.request.POST.items() if value}
            kwargs["data"] = _usual_answers(blank) | given
        return kwargs

    def perform(self, form: RequestForm) -> str:
        draft = documents.make_draft(
            user=self.user, project=self.project, kind=self.kind, request=form.request()
        )
        return draft.get_absolute_url()


def _usual_answers(form: RequestForm) -> dict[str, Any]:
    """What the form would be filled with at first, and the only choice where one is required."""
    answers = {}
    for field in form:
        choices = (
            [key for key, _label in getattr(field.field, "choices", ()) if key != ""]
            if field.field.required
            else []
        )
        if (value := field.value()) is not None:
            answers[field.name] = value
        elif len(choices) == 1:
            answers[field.name] = str(choices[0])
    return answers


class DocumentPage(ProjectPage):
    section = "documents"

    @cached_property
    def document(self) -> Document:
        return self.find(Document, "data")

    def get_title(self) -> str:
        return self.document.title

    def back(self) -> str:
        return self.document.get_absolute_url()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            document=self.document, kind=KINDS[self.document.kind], **context
        )


class Detail(DocumentPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        document, access = self.document, self.access
        if answer := poll(request, document.job):
            return answer
        kind = KINDS[document.kind]
        content, outdated = None, False
        if document.state != Document.State.SUPERSEDED and not document.job.pending:
            content, outdated = documents.present_content(document)
        signatures = document.signatures.select_related("user", "decided_by")
        attempts = list(signatures.prefetch_related("reexaminations__user"))
        undecided = any(attempt.state == Signature.State.UNDECIDED for attempt in attempts)
        parties = parties_of(document, attempts)
        issuers = [Role(role).label for role, rights in RIGHTS.items() if kind.right in rights]
        context = self.get_context_data(
            attempts=attempts[::-1],
            parties=parties,
            signed_elsewhere=any(
                party.signature and party.signature.method != Signature.Method.KEY
                for party in parties
            ),
            lacks_town=lacks_town(document),
            demand=DEMANDS.get(self.project.required_signature),
            undecided=undecided,
            issuers=issuers,
            outdated=outdated,
            obstacle=content.obstacle if content else None,
            successor=Document.objects.filter(supersedes=document).first(),
            may_draft=documents.may_draft(access, kind) and kind.may_open(access, document),
            may_issue=documents.may_issue(access, document),
            my_turn=signing.may_sign(access, document) and not undecided,
            may_open=kind.may_open(access, document),
            pages=pages_of(document) if kind.may_open(access, document) else (),
            options_url="" if document.number else self.form_url(),
            other_signers_url=self.form_url() if self.signers_can_change() else "",
        )
        return render(request, "projects/documents/detail.html", context)

    def signers_can_change(self) -> bool:
        return self.document.state == Document.State.ISSUED and names_its_signers(self.document)

    def form_url(self) -> str:
        """Where the document's form can be answered otherwise; "" if there is nothing to choose."""
        document, kind = self.document, KINDS[self.document.kind]
        answers = {"contractor": document.contractor_id, **document.parameters}
        answers |= signer_answers(document)
        # A selection of rows is made in their list, and would not fit in an address.
        selected = any(isinstance(value, list) and value for value in answers.values())
        if selected or not documents.may_draft(self.access, kind):
            return ""
        if len(kind.form.base_fields) < 2:
            return ""
        query = {
            name: value
            for name, value in answers.items()
            if value and name in kind.form.base_fields
        }
        return f"{reverse('document-new', args=[self.project.pk, kind.key])}?{urlencode(query)}"


class Redraft(DocumentPage, Action):
    def perform(self) -> str:
        return documents.redraft(user=self.user, document=self.document).get_absolute_url()


class Issue(DocumentPage, Action):
    def perform(self) -> None:
        try:
            documents.issue(
                user=self.user, document=self.document, read=self.request.POST.get("read", "")
            )
        except documents.OutdatedDraft:
            documents.redraft(user=self.user, document=self.document)
            messages.warning(
                self.request,
                _("The records have changed, so nothing was issued. Here is the updated draft."),
            )


class Delete(DocumentPage, Action):
    done = _("Deleted.")

    def perform(self) -> str:
        documents.delete_draft(user=self.user, document=self.document)
        return self.url("documents")


class Download(DocumentPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return document_file(self.access, self.document, kwargs.get("signature"))


class FirstPage(DocumentPage):
    """A picture of the first page, or of the one that `page` names."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if self.document.file is None:
            raise Http404
        opened(self.access, self.document)
        numbers = map(str, range(1, len(pages_of(self.document)) + 1))
        if (page := request.GET.get("page", "1")) != "1" and page not in numbers:
            raise Http404
        response = picture(self.document.file, int(page))
        if KINDS[self.document.kind].personal:
            response["Cache-Control"] = "no-store"
        return response


class Verify(ServiceForm):
    title = _("Check a PDF")
    lead = _(
        "Drop a file here to learn whether it is an issued document, "
        "and whether it is current. It is not stored."
    )
    template_name = "projects/documents/verify.html"
    form_class = FileForm
    submit = _("Check the file")

    def back(self) -> str:
        return reverse("home")

    def form_valid(self, form: Any) -> HttpResponse:
        name, data = read_upload(form.cleaned_data["file"], signing.MAX_BYTES)
        return self.render_to_response(
            self.get_context_data(name=name, verdict=verify(self.user, data))
        )
