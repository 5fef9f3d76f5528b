"""Where each of a project's stored files goes in its export."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from archive.export.contents import PARTS, Part
from core.models import StoredFile
from core.services.files import clean_name

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Entry(NamedTuple):
    path: str
    sha256: str
    note: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@dataclass
class Folder:
    section: str
    title: str
    path: str
    entries: list[Entry] = field(default_factory=list)


def folders_of(project_id: int) -> list[Folder]:
    folders: list[Folder] = []
    of_record: dict[tuple[Any, int], Folder] = {}
    taken: set[str] = set()
    for part in PARTS:
        fields = [f for f in part.model._meta.concrete_fields if f.related_model is StoredFile]
        if not fields and not part.folders:
            continue
        folders.append(folder := Folder(part.title, "", part.name))
        for record in part.records(project_id).iterator():
            if part.owner:
                link = part.model._meta.get_field(part.owner)
                folder = of_record[link.related_model, getattr(record, link.attname)]
            elif part.folders:
                title = f"{record} {_state(record)}".strip()
                folders.append(folder := Folder(part.title, title, f"{part.name}/{record.pk}"))
                of_record[part.model, record.pk] = folder
            for name, digest in _files(part, record, fields):
                note = _state(record) if part.owner else ""
                folder.entries.append(Entry(_free_path(folder.path, name, taken), digest, note))
    return [folder for folder in folders if folder.entries]


def _state(record: Any) -> str:
    """So that a draft or a rejected signature is not taken for the real thing."""
    return f"({record.get_state_display()})" if hasattr(record, "get_state_display") else ""


def _files(part: Part, record: Any, fields: list[Any]) -> Iterator[tuple[str, str]]:
    for link in fields:
        if digest := getattr(record, link.attname):
            yield part.files.get(link.name, "{0.name}").format(record), digest


def _free_path(folder: str, name: str, taken: set[str]) -> str:
    """One that Windows and Linux can both make, and that no other file has in any letter case."""
    safe = clean_name(name).encode()[-200:].decode(errors="ignore")
    file = PurePosixPath(f"_{safe}" if _DEVICES.match(safe) else safe)
    path, copy = f"{folder}/{file}", 1
    while path.casefold() in taken:
        copy += 1
        path = f"{folder}/{file.stem} ({copy}){file.suffix}"
    taken.add(path.casefold())
    return path
