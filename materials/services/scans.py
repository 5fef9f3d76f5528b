"""Scans: uploaded in bulk and matched to materials by their names. None is ever turned away for its name."""

from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from core.models import User
from core.services import files, records
from formats.images import count_pages
from formats.messages import Refusal, located, msg
from materials.lookup import FileNames
from materials.models import Material, Scan
from projects.access import require
from projects.models import Project
from projects.roles import Right
from projects.services import revisions
from projects.services.bulk import Batch

MAX_BYTES = 500_000_000


def add_scans(
    *,
    user: User,
    project: Project,
    uploads: "Sequence[File[Any]]",
    material: Material | None = None,
) -> list[Scan]:
    """For `material`, or for whichever each name matches. A file sent twice is kept once."""
    require(user, project, Right.KEEP_INVENTORY)
    stored = []
    for upload in uploads:
        name, file = files.store_upload(upload, MAX_BYTES)
        if not file.size:
            raise Refusal(located(msg("the file is empty."), name))
        stored.append((name, file, count_pages(upload.open())))
    names = _file_names(project)
    with transaction.atomic():
        revisions.begin(project)
        scans, known = [], Scan.objects.select_for_update().filter(project=project)
        for name, file, pages in stored:
            scan = known.filter(name=name, file=file).first()
            scan = scan or Scan(project=project, name=name, file=file, pages=pages)
            if material and scan.material_id not in (None, material.pk):
                cause = msg(
                    "this file is already a scan of %(name)s. Rename it, or move it in the list of scans.",
                    name=str(scan.material),
                )
                raise Refusal(located(cause, name))
            scan.material_id = (
                material.pk if material else scan.material_id or names.material_id(name)
            )
            scans.append(records.save(scan))
    return scans


def count_again(scan: Scan) -> None:
    """Count the pages of a scan that was stored as having no preview, but can be shown now."""
    with files.open_stored(scan.file) as file:
        Scan.objects.filter(pk=scan.pk).update(pages=count_pages(file))


@transaction.atomic
def match_again(*, user: User, project: Project) -> int:
    """For scans that arrived before their materials. Returns how many found one."""
    require(user, project, Right.KEEP_INVENTORY)
    revisions.begin(project)
    names, batch = _file_names(project), Batch(Scan)
    materials = Material.objects.filter(project=project).only("identifier", "kerg").in_bulk()
    for scan in Scan.objects.select_for_update().filter(project=project, material=None):
        if material_id := names.material_id(scan.name):
            batch.change(scan, {"material": materials[material_id]})
    batch.save()
    return len(batch.changed)


@transaction.atomic
def assign(*, user: User, scan: Scan, material: Material | None) -> Scan:
    require(user, scan.project, Right.KEEP_INVENTORY)
    return records.save(records.locked(scan), {"material": material})


@transaction.atomic
def delete_scan(*, user: User, scan: Scan) -> None:
    require(user, scan.project, Right.KEEP_INVENTORY)
    scan.delete()


def _file_names(project: Project) -> FileNames:
    return FileNames(
        Material.objects.filter(project=project).values_list("pk", "identifier", "kerg")
    )
