"""The installed schemas: sets that were added as reference data, and the whole schema pack."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File

from core.models import ReferenceItem, StoredFile, User
from core.services import files
from core.services.accounts import require_administrator
from deliverables.checks.schema import is_stand_in
from deliverables.checks.xsd.library import Library, Outline
from deliverables.checks.xsd.places import by_version, label_of
from deliverables.checks.xsd.whole_pack import extract
from deliverables.models import SchemaPack
from formats import confined
from formats.messages import Refusal, located, msg

MAX_BYTES = 100_000_000
#: The key of the schemas among the kinds of reference data, and of the pack among their items.
KIND, WHOLE_PACK = "schemas", "pack"
_INSPECT = "deliverables.checks.xsd.whole_pack:schemas_in"


def install(*, user: User, upload: "File[Any]") -> SchemaPack:
    """Replace the whole pack. One from which no schema compiles is refused, and the old stays."""
    require_administrator(user)
    name, file = files.store_upload(upload, MAX_BYTES)
    return SchemaPack.objects.create(name=name, file=file, schemas=_inspect(file, name))


def _inspect(file: StoredFile, name: str) -> list[str]:
    with (
        tempfile.TemporaryDirectory(dir=settings.SCRATCH_DIR) as folder,
        files.local_path(file).open("rb") as packed,
    ):
        try:
            threads = {"OPENBLAS_NUM_THREADS": "1"}  # Each would reserve memory of its own.
            return list(
                confined.run_confined(
                    _INSPECT, packed, name, folder, seconds=60, environment=threads
                )
            )
        except (confined.OutOfMemory, confined.OutOfTime):
            cause = msg("its schemas take too much memory or time to compile.")
            raise Refusal(located(cause, name)) from None


def unpack(file: StoredFile, name: str, folder: Path) -> Path:
    with files.open_stored(file) as packed:
        return extract(packed, name, folder)


def installed() -> list[ReferenceItem]:
    """The sets, and an unsaved item that stands for the pack."""
    rows = ReferenceItem.objects.filter(kind=KIND).select_related("file")
    items = sorted(rows, key=lambda item: by_version(item.key))
    if pack := SchemaPack.objects.select_related("file").first():
        items.append(
            ReferenceItem(
                kind=KIND,
                key=WHOLE_PACK,
                label=pack.name,
                file=pack.file,
                source=pack.name,
                facts={"schemas": pack.schemas},
                installed_at=pack.created_at,
            )
        )
    return items


def can_check(base: str) -> bool:
    """Whether some official schema of this base is installed with all that it imports."""
    items = installed()
    names = [label_of(key) for key in outline_of(items).usable()]
    names += (name for item in items for name in item.facts.get("schemas", ()))
    return any(name.startswith(f"{base} ") and not is_stand_in(name) for name in names)


def outline_of(items: Sequence[ReferenceItem]) -> Outline:
    return Outline({item.key: item.facts["links"] for item in items if item.key != WHOLE_PACK})


def library_of(items: Sequence[ReferenceItem]) -> Library:
    library = Library()
    for item in items:
        if item.key != WHOLE_PACK:
            with files.open_stored(item.file) as packed:
                library.load(item.key, packed, item.facts["links"])
    return library


def lay_out(folder: Path) -> Path | None:
    """Write all usable schemas into a folder for a check. Returns it, or None if there are none.

    Where a set and the pack hold the same version, the one installed later is used: its subfolder
    sorts first.
    """
    items = installed()
    keys = {*outline_of(items).usable(), WHOLE_PACK}
    usable = [item for item in items if item.key in keys]
    usable.sort(key=lambda item: item.installed_at, reverse=True)
    for rank, item in enumerate(usable):
        unpack(item.file, item.label, folder / f"{rank:04}")
    return folder if usable else None
