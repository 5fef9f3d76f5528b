"""Obręby and their boundaries, from a GIS file or the land register's."""

from typing import Any

from django.core.files import File
from django.utils.formats import number_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import StoredFile
from formats import districts
from formats.districts import District, Territory, shapes, systems
from formats.messages import Message, msg
from projects.access import Access
from projects.forms.territory import TerritoryOptionsForm, TerritoryUploadForm
from projects.importing import ImportKind, Plan, register
from projects.models import Import, Project
from projects.models.imports import TERRITORY
from projects.outline import territory_drawing
from projects.roles import Right
from projects.services import territory as territories

LABELS: dict[str, StrOrPromise] = {
    "teryt": _("Identifier"),
    "name": _("Obręb"),
    "boundary": _("Boundary"),
}


@register
class TerritoryImport(ImportKind[tuple[Territory, dict[str, Any]]]):
    key, section = TERRITORY, "obreby"
    title = _("Import obręby and boundaries")
    lead = _("Next you will see what the file holds. Nothing is saved until you confirm.")
    sample_heading = _("The obręby in the file")
    max_bytes = districts.MAX_BYTES
    upload_form, options_form = TerritoryUploadForm, TerritoryOptionsForm

    @property
    def rights(self) -> tuple[Right, ...]:
        return (Right.SET_UP,)

    def keep(self, project: Project, upload: "File[Any]") -> tuple[str, StoredFile]:
        known = {obreb.teryt: obreb.name for obreb in project.obreby.select_related("unit")}
        return territories.store_extract(upload, project.teryt, known)

    def read(self, batch: Import) -> tuple[Territory, dict[str, Any]]:
        return territories.load(batch.file, batch.options, batch.project), batch.options

    def examine(
        self, access: Access, read: tuple[Territory, dict[str, Any]], revision: int
    ) -> Plan:
        territory, options = read
        project = Project.objects.get(pk=access.project.pk)  # It may have changed meanwhile.
        if territory.county != project.teryt:
            cause = msg("the project's TERYT code has changed. Choose the file again.")
            return Plan(faults=[(None, cause)])
        territory.units |= options.get("unit_names", {})
        changes = territories.Changes(
            project, territory, only_known=bool(options.get("only_known"))
        )
        with_outline = bool(options.get("county_outline") and territory.outline)

        def write() -> None:
            changes.write(access.user)
            if with_outline:
                territories.set_county_outline(
                    user=access.user, project=project, territory=territory
                )

        notes = [*territory.notes, *changes.notes]
        if with_outline:
            notes.append(msg("The outer edge of these obręby will become the county's boundary."))
        return Plan(
            write=write,
            added=changes.added,
            changed=changes.changed,
            unchanged=changes.unchanged,
            notes=notes,
            sample=[
                row_of(found, territory.system) | {"name": name, "outcome": outcome}
                for found, name, outcome in changes.outcomes
            ],
            labels=LABELS | {"outcome": _("What will happen")},
            description=description_of(territory),
            drawing=territory_drawing(territory),
        )


def description_of(territory: Territory) -> list[Message]:
    parts = [msg("%(text)s", text=territory.format)]
    if territory.system:
        parts.append(msg("system %(system)s", system=systems.label(territory.system)))
    return parts


def row_of(found: District, system: str) -> dict[str, str]:
    """An obręb as a preview shows it, by the keys of `LABELS`."""
    boundary = "—"
    if found.geometry is not None:
        boundary = f"{number_format(shapes.hectares(found.geometry, system), 2)} ha"
    if found.parcels:
        boundary += " " + gettext("(parcels joined: %(count)s)") % {"count": found.parcels}
    return {"teryt": found.teryt, "name": found.name or territories.UNNAMED, "boundary": boundary}
