"""Writing the ZIP of an export."""

from collections.abc import Callable
from pathlib import Path
from zipfile import ZipFile

from django.template.loader import render_to_string
from django.utils import timezone, translation

from archive import zips
from archive.export import tables
from archive.export.contents import PARTS
from archive.export.layout import folders_of
from archive.snapshot import snapshot
from core.models import StoredFile
from core.services.files import open_stored
from core.version import PROGRAM
from projects.models import Project

_HISTORY = "tabele/historia.csv"
#: The share of the progress bar that the tables take, and the files after them.
_TABLES, _FILES = 10, 80


def write_package(project_id: int, path: Path, report: Callable[[float], None]) -> None:
    """A missing or altered file refuses the whole export, which would otherwise look complete."""
    with ZipFile(path, "w") as archive, translation.override("pl"):
        with snapshot():
            project, moment = Project.objects.get(pk=project_id), timezone.now()
            folders, sums, listed = folders_of(project_id), {}, []
            for part in PARTS:
                if count := part.records(project_id).count():
                    name = f"tabele/{part.name}.csv"
                    sums[name] = zips.add(archive, name, tables.table_of(part, project_id))
                    listed.append({"title": part.title, "path": name, "count": count})
            sums[_HISTORY] = zips.add(archive, _HISTORY, tables.history_of(project_id))
        entries, shown = [entry for folder in folders for entry in folder.entries], 0
        for done, entry in enumerate(entries):
            if (percent := _TABLES + _FILES * done // len(entries)) > shown:
                report(shown := percent)
            with open_stored(StoredFile(sha256=entry.sha256)) as file:
                zips.add(archive, entry.path, zips.pieces_of(file))
            sums[entry.path] = entry.sha256
        context = {"project": project, "moment": moment, "program": PROGRAM, "history": _HISTORY}
        index = render_to_string(
            "archive/index.html", {**context, "tables": listed, "folders": folders}
        )
        sums["index.html"] = zips.add(archive, "index.html", [index.encode()])
        lines = (f"{digest}  {name}\n".encode() for name, digest in sums.items())
        zips.add(archive, "SHA256SUMS", lines)
