"""Adding, downloading and removing reference data. Each change is made whole, or not at all."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.models import (
    Installation,
    Job,
    ReferenceChange,
    ReferenceItem,
    ReferenceUpload,
    StoredFile,
    User,
)
from core.reference.fetching import Fetcher
from core.reference.kinds import KINDS, Kind, Need, NewItem, Outcome
from core.services import files, jobs
from core.services.accounts import require_administrator
from formats.archives import Member
from formats.messages import Message, Refusal, excerpt, listing, msg

JOB = "reference-data"

Action = ReferenceChange.Action
#: Told the percentage done, and the step.
Progress = Callable[[float, Message], None]
#: Files with their names.
Uploads = Sequence[tuple[str, StoredFile]]


@dataclass(frozen=True)
class Status:
    """What is installed of one kind, and what is still missing."""

    kind: Kind
    items: list[ReferenceItem]
    needs: list[Need]

    @property
    def downloadable(self) -> bool:
        return bool(self.kind.hosts and settings.REFERENCE_DOWNLOADS)

    @property
    def contacts(self) -> str:
        """The servers that a download would ask."""
        return settings.REFERENCE_MIRROR or listing(self.kind.hosts)


def status_of(kind: Kind) -> Status:
    items = kind.installed()
    return Status(kind, items, kind.needs(items))


def statuses() -> list[Status]:
    return [status_of(kind) for kind in KINDS.values()]


def changes() -> QuerySet[ReferenceChange]:
    return ReferenceChange.objects.select_related("job", "created_by").prefetch_related("uploads")


def add(*, user: User, kind: Kind, uploads: Sequence["File[Any]"]) -> ReferenceChange:
    """Start a job that installs what the files hold. They are only stored here, not opened."""
    require_administrator(user)
    stored = _store(kind, uploads)
    with transaction.atomic():
        return _record(kind, Action.UPLOAD, stored, user, jobs.enqueue(kind=JOB, user=user))


@transaction.atomic
def download(*, user: User, kind: Kind) -> ReferenceChange:
    """Start a job that fetches what is missing, or return the one that is under way."""
    require_administrator(user)
    _require_downloads(kind)
    pending = changes().filter(kind=kind.key, action=Action.DOWNLOAD, job__state__in=Job.PENDING)
    return pending.first() or _record(
        kind, Action.DOWNLOAD, (), user, jobs.enqueue(kind=JOB, user=user)
    )


def remove(*, user: User, kind: Kind, key: str) -> ReferenceChange:
    """Take an item out of use. Results that were reached with it stand."""
    require_administrator(user)
    return _remove(kind, key, user)


def run_change(attempt: jobs.Attempt) -> None:
    """The job of `add` and `download`."""
    change = ReferenceChange.objects.get(job=attempt.job)
    uploads = [(upload.name, upload.file) for upload in change.uploads.select_related("file")]
    work = _Work(KINDS[change.kind], uploads, attempt.scratch, attempt.report)
    work.carry_out(attempt.finishing, lambda: change)


class Terminal:
    """The same changes for `psip reference`, made at once and by no account.

    Whoever can run the command holds the database already, so there is no right to check.
    """

    def __init__(self, kind: Kind, progress: Progress = lambda percent, step: None) -> None:
        self._kind, self._progress = kind, progress

    def add(self, uploads: Sequence["File[Any]"]) -> ReferenceChange:
        return self._change(Action.UPLOAD, _store(self._kind, uploads))

    def download(self) -> ReferenceChange:
        return self._change(Action.DOWNLOAD, ())

    def remove(self, key: str) -> ReferenceChange:
        return _remove(self._kind, key, None)

    def _change(self, action: str, uploads: Uploads) -> ReferenceChange:
        with tempfile.TemporaryDirectory(dir=settings.SCRATCH_DIR) as scratch:
            work = _Work(self._kind, uploads, Path(scratch), self._progress)
            return work.carry_out(transaction.atomic, partial(_record, self._kind, action, uploads))


class _Overtaken(Exception):
    """Another change was saved while this one was being prepared."""


@dataclass(frozen=True)
class _Work:
    """An upload, or a download if there are no `uploads`."""

    kind: Kind
    uploads: Uploads
    scratch: Path
    progress: Progress

    def carry_out(
        self,
        saving: Callable[[], AbstractContextManager[Any]],
        record: Callable[[], ReferenceChange],
    ) -> ReferenceChange:
        """Items build on those installed, so the work begins again if these change meanwhile."""
        while True:
            installed = self.kind.installed()
            outcome = self._prepare(installed, Path(tempfile.mkdtemp(dir=self.scratch)))
            stored = [(item, files.store(item.content)) for item in outcome.items]
            try:
                with saving():
                    _lock()
                    if _contents(self.kind.installed()) != _contents(installed):
                        raise _Overtaken
                    return _note(record(), *_install(self.kind, stored), *outcome.notes)
            except _Overtaken:
                continue

    def _prepare(self, installed: list[ReferenceItem], scratch: Path) -> Outcome:
        if not self.uploads:
            return self._download(installed, scratch)
        self.progress(10, msg("Reading the files"))
        members = [
            Member(name, file.size, partial(files.open_stored, file)) for name, file in self.uploads
        ]
        return self.kind.read(members, installed, scratch)

    def _download(self, installed: list[ReferenceItem], scratch: Path) -> Outcome:
        def report(count: int, address: str) -> None:
            # How many files there are is known only at the end.
            self.progress(100 * count / (count + 15), msg("Fetching %(address)s", address=address))

        _require_downloads(self.kind)
        fetcher = Fetcher(self.kind.hosts, self.kind.limits, settings.REFERENCE_MIRROR, report)
        try:
            return self.kind.download(fetcher, installed, scratch)
        except Refusal as refusal:
            failed = msg("The download failed, and nothing was changed.")
            raise Refusal(failed, *refusal.messages, *_by_hand(self.kind)) from None


def _require_downloads(kind: Kind) -> None:
    if not status_of(kind).downloadable:
        off = msg("Downloads are switched off in this installation.")
        raise Refusal(off, *_by_hand(kind))


def _by_hand(kind: Kind) -> list[Message]:
    """The advice to fetch by hand what the download would have brought."""
    addresses = dict.fromkeys(
        address
        for need in status_of(kind).needs
        for address in need.addresses
        if address.split("/")[2] in kind.hosts
    )
    advice = msg(
        "Fetch these on a computer that has the internet, and add them as files: %(addresses)s",
        addresses=listing(addresses),
    )
    return [advice] if addresses else []


def _store(kind: Kind, uploads: Sequence["File[Any]"]) -> Uploads:
    if not uploads:
        raise Refusal(msg("Choose at least one file."))
    return [files.store_upload(upload, kind.max_bytes) for upload in uploads]


def _record(
    kind: Kind, action: str, uploads: Uploads, user: User | None = None, job: Job | None = None
) -> ReferenceChange:
    change = ReferenceChange.objects.create(kind=kind.key, action=action, created_by=user, job=job)
    ReferenceUpload.objects.bulk_create(
        ReferenceUpload(change=change, name=name, file=file) for name, file in uploads
    )
    return change


def _note(change: ReferenceChange, *notes: Message) -> ReferenceChange:
    change.notes = [note.to_json() for note in notes]
    change.save(update_fields=["notes"])
    return change


def _lock() -> None:
    """Make changes of reference data take turns, until the transaction ends."""
    list(Installation.objects.select_for_update())


def _contents(items: list[ReferenceItem]) -> dict[str, str]:
    return {item.key: item.file_id for item in items}


def _install(kind: Kind, stored: list[tuple[NewItem, StoredFile]]) -> list[Message]:
    """Save the items, and say which are new."""
    before = _contents(kind.installed())
    added, replaced, same = [], [], []
    for item, file in stored:
        names = ("label", "source", "facts", "issued_on", "valid_until")
        values = {name: getattr(item, name) for name in names}
        values |= {"file": file, "installed_at": timezone.now()}
        ReferenceItem.objects.update_or_create(kind=kind.key, key=item.key, defaults=values)
        if item.key not in before:
            added.append(item.label)
        elif before[item.key] == file.sha256:
            same.append(item.label)
        else:
            replaced.append(item.label)
    notes = (
        msg("Installed: %(names)s.", names=listing(added, 50)),
        msg("Replaced or completed: %(names)s.", names=listing(replaced, 50)),
        msg("The same as before: %(names)s.", names=listing(same, 50)),
    )
    return [note for note in notes if note.values["names"]]


@transaction.atomic
def _remove(kind: Kind, key: str, user: User | None) -> ReferenceChange:
    _lock()
    item = next((item for item in kind.installed() if item.key == key), None)
    if item is None:
        raise Refusal(msg("“%(key)s” is not installed.", key=excerpt(key)))
    kind.remove(item)
    removed = msg("Removed: %(name)s.", name=item.label)
    return _note(_record(kind, Action.REMOVAL, (), user), removed)
