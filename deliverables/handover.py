"""A round's files: serving them, their receipt, and verifying their digests again (G-2, § 107)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from auditlog.signals import accessed
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone

from core.pdf.forms import report_to_pdf
from core.services import files
from core.views.downloads import attachment
from deliverables.models import Round, RoundFile
from formats.report import Paragraph, Report, Table
from projects.access import Access
from projects.ordering import contract_rows, ordering_row
from projects.ordering import order_row as order_row
from projects.roles import Right
from projects.services.confirmation import link_holders


class Verified(NamedTuple):
    name: str
    sha256: str
    matches: bool


def may_download(access: Access, submission: Round, item: RoundFile | None = None) -> bool:
    """Whether the user may have that file or, with none named, all of the round's."""
    if Right.READ_PERSONAL_DATA in access.rights or _is_senders_side(access, submission):
        return True
    return not (submission.may_name_people(item) if item else submission.personal)


def _is_senders_side(access: Access, submission: Round) -> bool:
    """Whoever sent the round, and their colleagues but those whose account a manager could enter."""
    if access.membership is None or Right.DELIVER not in access.rights:
        return False
    return submission.submitted_by_id == access.user.pk or not link_holders(access.membership)


def delivered_file(access: Access, submission: Round, file_id: int) -> FileResponse:
    item = get_object_or_404(submission.files, pk=file_id)
    if not may_download(access, submission, item):
        raise PermissionDenied
    if submission.may_name_people(item):
        accessed.send(Round, instance=submission)
    return attachment(item.file, item.name)


def paper(submission: Round, what: str) -> FileResponse:
    """The `receipt`, the checks' `report`, or the `digests` in the form that sha256sum checks."""
    if what == "receipt":
        return attachment(
            report_to_pdf(_receipt(submission).to_json()), f"potwierdzenie-{submission.pk}.pdf"
        )
    if what == "report":
        return attachment(submission.report, f"kontrola-{submission.pk}.pdf")
    if what == "digests":
        return attachment(
            "".join(f"{item.file_id}  {item.name}\n" for item in submission.files.all()).encode(),
            "SHA256SUMS",
        )
    raise Http404


def verify(submission: Round, copies: "Sequence[File[Any]]") -> list[Verified]:
    """The receiver's own copies against the digests or, with none given, the stored files."""
    items = list(submission.files.select_related("file"))
    if not copies:
        return [Verified(item.name, item.file_id, files.is_intact(item.file)) for item in items]
    known = {item.file_id for item in items} | {
        digest for item in items for _, _, digest in item.members
    }
    digests = ((files.clean_name(copy.name or ""), files.digest_of(copy)) for copy in copies)
    return [Verified(name, digest, digest in known) for name, digest in digests]


def particulars(submission: Round) -> list[list[str]]:
    project, deliverable = submission.project, submission.deliverable
    return [
        ordering_row(project),
        *contract_rows(project, project.contract_number, submission.contractor),
        ["Etap", deliverable.stage.name],
        ["Produkt", deliverable.name],
        [
            "Przekazanie",
            f"nr {submission.number} z dnia "
            f"{timezone.localtime(submission.submitted_at):%d.%m.%Y, godz. %H:%M}",
        ],
    ]


def digest_table(submission: Round) -> Table:
    rows = [
        [item.name, str(item.file.size), item.file_id]
        for item in submission.files.select_related("file")
    ]
    return Table(["Plik", "Rozmiar [bajty]", "Skrót SHA-256"], rows, (1,))


def _receipt(submission: Round) -> Report:
    facts = Table(
        [], [*particulars(submission), ["Osoba przekazująca", str(submission.submitted_by)]]
    )
    note = Paragraph(
        "Potwierdzenie dotyczy otrzymania plików. Nie oznacza ich kontroli ani odbioru."
    )
    return Report(
        "Potwierdzenie przekazania plików", str(submission), [facts, digest_table(submission), note]
    )
