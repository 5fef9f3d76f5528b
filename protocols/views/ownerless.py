"""Annex 6. A page that shows personal data calls `privacy.reveal` first."""

import datetime
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django_stubs_ext import StrOrPromise

from core.views.base import Action
from core.views.downloads import attachment
from formats.report import day_text
from projects.history import history_of
from projects.models import Document
from projects.roles import Right
from projects.selection import whole_number
from projects.services import revisions
from projects.views.base import ProjectFormPage, ProjectPage, ProjectTablePage
from protocols import forms, privacy, queries, tables
from protocols.documents import annex6
from protocols.models import Declarant, Finding, Protocol
from protocols.services import ownerless


class ProtocolList(ProjectTablePage):
    title = _("Ownerless land")
    lead = _("Annex 6: protocols on land whose owner cannot be established.")
    section = "protocols"
    leading = ("name", "obreb", "document_state")
    table_class, filter_class, export_name = (
        tables.ProtocolTable,
        tables.ProtocolFilter,
        "protokoly",
    )
    empty = _("There are no protocols yet. A contractor starts one here, or from a discrepancy.")

    def get_queryset(self) -> QuerySet[Protocol]:
        return queries.protocols(self.access)

    def actions(self) -> list[tuple[StrOrPromise, str]]:
        return (
            [(_("New protocol"), self.url("protocol-new"))]
            if self.may(Right.WRITE_PROTOCOLS)
            else []
        )


@method_decorator(sensitive_post_parameters(), "dispatch")
class Create(ProjectFormPage):
    title = _("New protocol")
    lead = _("Fill in what you know. It can be saved incomplete, and printed for the field.")
    section = "protocols"
    rights = (Right.WRITE_PROTOCOLS,)
    form_class = forms.ProtocolForm

    @cached_property
    def finding(self) -> Finding | None:
        chosen = self.request.GET.get("finding")
        return get_object_or_404(self.visible(Finding), pk=whole_number(chosen)) if chosen else None

    def get_initial(self) -> dict[str, Any]:
        parcel = {
            name: self.request.GET[name]
            for name in ("obreb", "parcels")
            if name in self.request.GET
        }
        return {"seen": 0, **ownerless.prefilled(self.access, self.finding), **parcel}

    def perform(self, form: forms.ProtocolForm) -> str:
        protocol = ownerless.create_protocol(
            user=self.user, project=self.project, values=form.unseen(), finding=self.finding
        )
        return protocol.get_absolute_url()


class ProtocolPage(ProjectPage):
    section = "protocols"

    @cached_property
    def protocol(self) -> Protocol:
        return self.find(Protocol)

    def documents(self) -> QuerySet[Document]:
        return self.visible(Document).filter(
            kind="annex-6", subject=ownerless.subject_of(self.protocol)
        )

    def issued(self) -> Document | None:
        return self.documents().exclude(number="").first()

    def get_title(self) -> str:
        return f"{_('Protocol')} {self.protocol}"

    def back(self) -> str:
        return self.protocol.get_absolute_url()


class Detail(ProtocolPage):
    """Masked, until the reader asks to see it."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self._page(revealed=False)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        privacy.reveal(self.access, self.protocol)
        return self._page(revealed=True)

    def _page(self, *, revealed: bool) -> HttpResponse:
        protocol = self.protocol
        context = self.get_context_data(
            protocol=protocol,
            revealed=revealed,
            may_see=privacy.may_see(self.access, protocol),
            is_author=privacy.is_author(self.access, protocol),
            public=_shown(protocol, ownerless.PUBLIC_FIELDS, revealed=True),
            personal=_shown(protocol, ownerless.PERSONAL_FIELDS, revealed=revealed),
            declarants=[
                (declarant, _filled_in(declarant) if revealed else [])
                for declarant in protocol.declarants.all()
            ],
            gaps=annex6.gaps(protocol),
            documents=self.documents(),
            issued=self.issued(),
            history=history_of(self.access, protocol),
        )
        return render(self.request, "protocols/protocol.html", context)


def _shown(record: Any, names: tuple[str, ...], *, revealed: bool) -> list[tuple[str, Any]]:
    def value(name: str) -> Any:
        stored = record.get_office_display() if name == "office" else getattr(record, name)
        if isinstance(stored, datetime.date):
            stored = day_text(stored)
        return _("yes") if stored is True else stored if revealed or not stored else "••••••"

    return [(record._meta.get_field(name).verbose_name, value(name)) for name in names]


def _filled_in(declarant: Declarant) -> list[tuple[str, Any]]:
    names = tuple(name for name in ownerless.DECLARANT_FIELDS if name != "kind")
    return [(label, value) for label, value in _shown(declarant, names, revealed=True) if value]


class AuthorsPage(ProtocolPage):
    @method_decorator(sensitive_post_parameters())
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        ownerless.require_author(self.user, self.protocol)
        return super().dispatch(request, *args, **kwargs)


class PersonalForm(AuthorsPage, ProjectFormPage):
    def record(self) -> Any:
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"seen": revisions.current(self.project)}
        return {**super().get_form_kwargs(), "initial": initial, "instance": self.record()}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record().pk:
            privacy.reveal(self.access, self.protocol)
        return super().get(request, *args, **kwargs)


class Edit(PersonalForm):
    form_class = forms.ProtocolForm

    @property
    def deletable(self) -> bool:
        """A page drawn before the protocol was issued still gets the service's refusal."""
        return "delete" in self.request.POST or not self.issued()

    def record(self) -> Protocol:
        return self.find(Protocol)

    def perform(self, form: forms.ProtocolForm) -> None:
        ownerless.change_protocol(
            user=self.user,
            protocol=self.protocol,
            values=form.unseen(),
            seen=form.cleaned_data["seen"],
        )

    def delete_record(self) -> None:
        ownerless.delete_protocol(user=self.user, protocol=self.protocol)

    def after_deletion(self) -> str:
        return self.url("protocols")


class DeclarantEdit(PersonalForm):
    lead = _("Fill in what you know. It can be saved incomplete.")
    form_class = forms.DeclarantForm

    def get_title(self) -> str:
        return _("Declarant in protocol %(name)s") % {"name": self.protocol}

    @property
    def deletable(self) -> bool:
        return "part" in self.kwargs

    def record(self) -> Declarant:
        return (
            get_object_or_404(self.protocol.declarants, pk=self.kwargs["part"])
            if self.deletable
            else Declarant()
        )

    def perform(self, form: forms.DeclarantForm) -> None:
        seen = form.cleaned_data["seen"] if self.deletable else None
        ownerless.save_declarant(
            user=self.user,
            protocol=self.protocol,
            declarant=self.record(),
            values=form.unseen(),
            seen=seen,
        )

    def delete_record(self) -> None:
        ownerless.remove_part(user=self.user, part=self.record())


class Attach(AuthorsPage, ProjectFormPage):
    task = _("Attach files")
    form_class, submit = forms.AttachmentsForm, _("Upload")

    def perform(self, form: forms.AttachmentsForm) -> None:
        ownerless.attach(user=self.user, protocol=self.protocol, uploads=form.cleaned_data["files"])


class Detach(AuthorsPage, Action):
    done = _("The attachment is removed.")

    def perform(self) -> None:
        ownerless.remove_part(
            user=self.user,
            part=get_object_or_404(self.protocol.attachments, pk=self.kwargs["part"]),
        )


class AddAuthor(AuthorsPage, ProjectFormPage):
    task = _("Add a co-author")
    template_name = "protocols/author.html"
    form_class, submit = forms.AuthorForm, _("Add a co-author")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        field: Any = form.fields["colleague"]
        field.queryset = field.queryset.exclude(user__in=self.protocol.authors.all())
        return form

    def perform(self, form: forms.AuthorForm) -> None:
        ownerless.add_author(user=self.user, protocol=self.protocol, **form.cleaned_data)


class AttachmentDownload(ProtocolPage):
    def get(self, request: HttpRequest, part: int, **kwargs: Any) -> FileResponse:
        found = get_object_or_404(self.protocol.attachments, pk=part)
        privacy.reveal(self.access, self.protocol)
        return attachment(found.file, found.name)


class FieldCopy(ProtocolPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return attachment(
            annex6.field_copy(self.access, self.protocol), f"protokol-G{self.protocol.pk}.pdf"
        )
