"""The kinds of document. Each app declares its own in its `documents`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from django import forms
from django.db.models import Q
from django.utils import translation
from django_stubs_ext import StrOrPromise

from core.pdf.forms import DATE, PARTY, SIGNATURE, Stamp, render_pdf, report_to_pdf
from formats.messages import Message
from formats.report import Table
from projects.access import Access
from projects.forms import ProjectScoped
from projects.models import Document, Membership, Project
from projects.models.documents import DocumentQuerySet
from projects.roles import Right, Role


@dataclass(frozen=True)
class Request:
    """Which document is wanted."""

    subject: str = "project"
    #: As JSON, for `Kind.collect`.
    parameters: dict[str, Any] | None = None
    contractor_id: int | None = None


@dataclass(frozen=True)
class Content:
    title: str
    #: All that the document prints, as JSON.
    data: dict[str, Any]
    #: Why it cannot be issued yet, if so. A draft can always be made.
    obstacle: Message | None = None


class RequestForm(ProjectScoped, forms.Form):
    """Asks what a kind needs to know. Pages and the API both validate with it."""

    def request(self) -> Request:
        return Request()


class Kind:
    key: ClassVar[str]
    label: ClassVar[StrOrPromise]
    #: Numbers run 1804/PREFIX/1, 2, … within a project.
    prefix: ClassVar[str]
    #: Who may issue it, and who else may make a draft.
    right: ClassVar[Right]
    draft_rights: ClassVar[tuple[Right, ...]] = ()
    signers: ClassVar[tuple[str, ...]]
    form: ClassVar[type[RequestForm]] = RequestForm
    template: ClassVar[str]
    #: It holds personal data, so its page shows no picture of it.
    personal: ClassVar[bool] = False

    def collect(
        self, project: Project, contractor_id: int | None, parameters: dict[str, Any]
    ) -> Content:
        raise NotImplementedError

    def render(
        self, data: dict[str, Any], stamp: Stamp, scratch: Path, progress: Callable[[float], None]
    ) -> bytes:
        """From `data` alone, so that the PDF can always be made again."""
        return render_pdf(self.template, data, stamp)

    def signers_of(self, parameters: dict[str, Any]) -> tuple[str, ...]:
        """The roles that sign one document, in turn."""
        return self.signers

    def facts(self, data: dict[str, Any]) -> dict[str, Any]:
        """What the data states, by name, without PSIP's own wording and people's names.

        It must read the data of every edition that was ever issued.
        """
        return data

    def differs(self, issued: dict[str, Any], present: dict[str, Any]) -> bool:
        """Whether a fact has changed. One that only one of the editions states does not count."""
        then, now = self.facts(issued), self.facts(present)
        return any(then[name] != now[name] for name in then.keys() & now.keys())

    def may_open(self, access: Access, document: Document) -> bool:
        """Whether a member who sees that the document exists may also read it."""
        return True

    def closed_to(self, memberships: Sequence[Membership]) -> Q | None:
        """`may_open` as a query: the documents that these members, all one person, may not read."""
        return None

    def on_open(self, access: Access, document: Document) -> None:
        """Called whenever its content is served."""


class ReportKind(Kind):
    """Its data is a `formats.report.Report`, as JSON."""

    def render(
        self, data: dict[str, Any], stamp: Stamp, scratch: Path, progress: Callable[[float], None]
    ) -> bytes:
        return report_to_pdf(data, stamp)


def signature_table(roles: tuple[str, ...], people: Sequence[str] = ()) -> Table:
    """A row for each of a kind's `signers`, in their order. It is printed with a box to sign in.

    `people` says who signs for each role, such as a name and a licence number on separate lines.
    """
    with translation.override("pl"):
        parties = [[str(Role(role).label)] for role in roles]
    if people:
        parties = [[*party, person] for party, person in zip(parties, people, strict=True)]
    return Table(
        [PARTY, *(["Osoba podpisująca"] if people else []), DATE, SIGNATURE],
        [[*party, "." * 25, "." * 50] for party in parties],
    )


KINDS: dict[str, Kind] = {}


def register(kind: type[Kind]) -> type[Kind]:
    KINDS[kind.key] = kind()
    return kind


def kind_choices() -> list[tuple[str, StrOrPromise]]:
    return [(key, KINDS[key].label) for key in sorted(KINDS)]


def awaiting(documents: DocumentQuerySet, *memberships: Membership | None) -> DocumentQuerySet:
    """Those that wait for this person, who must be able to read what they sign or decide on."""
    members = list(filter(None, memberships))
    for key, kind in KINDS.items():
        if members and (closed := kind.closed_to(members)):
            documents = documents.exclude(Q(kind=key) & closed)
    return documents.awaiting(*members)
