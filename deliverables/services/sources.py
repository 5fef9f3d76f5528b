"""Stored files in the form that the checks read."""

from functools import partial

from core.models import StoredFile
from core.services import files
from deliverables.checks.result import Source
from deliverables.models import Round


def source_of(name: str, file: StoredFile) -> Source:
    return Source(name, partial(files.open_stored, file))


def sources_of(submission: Round) -> list[Source]:
    return [source_of(item.name, item.file) for item in submission.files.select_related("file")]
