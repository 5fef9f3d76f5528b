"""The default storage for files."""

import os
import tempfile
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage

_DRAFT = ".part-"


class DurableStorage(FileSystemStorage):
    """A file appears under its name whole and flushed to the disk, or not at all.

    Names are checksums, so two writers of one name write the same bytes and need no renaming.
    """

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: "File[Any]") -> str:
        path = Path(self.path(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=self.location, prefix=_DRAFT)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.writelines(content.chunks())
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            Path(draft).unlink(missing_ok=True)
        for folder in (path.parent, path.parent.parent):  # The file's folder may be new too.
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
        return name

    def drafts(self) -> list[Path]:
        """Files that are being written, or whose writer was killed."""
        return list(Path(self.location).glob(f"{_DRAFT}*"))
