"""Keeping the inventory by hand."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from core.models import User
from core.services import records
from formats.messages import Refusal, listing, msg
from materials.lookup import Register
from materials.models import KINDS, Material
from materials.services.writing import Writer
from projects.access import require
from projects.models import Project
from projects.roles import Right
from projects.services import revisions

FIELDS = (
    *("identifier", "kerg", "kind", "date", "year", "obreby", "parcels"),
    *("bdot500", "gesut", "egib", "sketches", "system", "remarks"),
)
BULK_FIELDS = ("kind", "obreby", "bdot500", "gesut", "egib", "system")


@transaction.atomic
def add_material(*, user: User, project: Project, values: dict[str, Any]) -> Material:
    require(user, project, Right.KEEP_INVENTORY)
    writer = Writer(project, revisions.begin(project))
    material = writer.add(values)
    material.full_clean()
    writer.save()
    return material


@transaction.atomic
def change_materials(
    *,
    user: User,
    project: Project,
    materials: QuerySet[Material],
    values: dict[str, Any],
    seen: int,
) -> int:
    """Returns how many differed."""
    require(user, project, Right.KEEP_INVENTORY)
    writer = Writer(project, revisions.begin(project))
    chosen = list(materials.all())
    revisions.refuse_newer(chosen, seen)
    changed = sum(writer.change(material, values) for material in chosen)
    for material in chosen[:1]:  # In bulk all get the same values, and none that must be unique.
        material.full_clean()
    writer.save()
    return changed


@transaction.atomic
def delete_material(*, user: User, material: Material) -> None:
    """Not one that has been analysed or lent. Its scans become unmatched."""
    require(user, material.project, Right.KEEP_INVENTORY)
    revisions.begin(material.project)
    records.delete(material)


def find_materials(project: Project, names: Iterable[str]) -> list[Material]:
    register = Register(Material.objects.filter(project=project).only("identifier", "kerg"))
    found = {name: register.named(name) for name in map(str.strip, names) if name}
    if unknown := [name for name, materials in found.items() if len(materials) != 1]:
        raise Refusal(
            msg(
                "These do not name one material of the inventory: %(names)s.",
                names=listing(unknown),
            )
        )
    return [materials[0] for materials in found.values()]


def kinds_of(project: Project) -> list[str]:
    """Annex 4's kinds, then the project's own."""
    used = (
        Material.objects.filter(project=project)
        .exclude(kind="")
        .order_by("kind")
        .values_list("kind", flat=True)
    )
    return list(dict.fromkeys([*KINDS, *used.distinct()]))
