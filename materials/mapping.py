"""Operaty on the map: the one that an object cites, and the objects that cite one."""

from collections.abc import Sequence
from functools import cached_property

from django.db.models import Q
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from formats.job_numbers import without_label
from maps.index import Record
from maps.objects import item_of
from maps.registry import Item, Overlay, register_object_section, register_overlay
from maps.services import open_scenes
from materials.lookup import Register
from materials.models import Analysis, Material, Scan
from materials.models.inventory import key_of
from projects.access import Access
from projects.roles import Right

#: The scenes in which an operat's objects are looked for.
DELIVERIES = ("accepted", "latest")
_MOST_CITED, _MOST_SCANS = 10, 6


def _materials_named(access: Access, number: str) -> list[Material]:
    """The database narrows them down by the number's longest part, and the register decides."""
    longest = max(without_label(number).split(), key=len, default=number)
    alike = access.visible(Material).filter(Q(key=key_of(number)) | Q(kerg__icontains=longest))
    return Register(alike[:500]).named(number)


@register_object_section
def cited_operaty(access: Access, source_key: str, record: Record) -> str:
    """Each operat that the object cites, with its Annex 4 verdicts and its scans."""
    cited: list[dict[str, object]] = []
    for number in record.operaty[:_MOST_CITED]:
        materials = _materials_named(access, number)[:_MOST_CITED]
        if not materials:
            cited.append({"number": number})
        for material in materials:
            analyses = access.visible(Analysis).filter(material=material)
            scans = access.visible(Scan).filter(material=material)
            cited.append(
                {
                    "material": material,
                    "analyses": analyses.select_related("contractor"),
                    "scans": scans[:_MOST_SCANS],
                }
            )
    context = {
        "cited": cited,
        "project": access.project,
        "may_read_scans": Right.READ_SCANS in access.rights,
    }
    return render_to_string("materials/map_operaty.html", context)


@register_overlay
class CitingObjects(Overlay):
    """The delivered objects that name one operat as their source."""

    key = "citing"
    empty = _("No delivered object cites this operat.")

    @cached_property
    def material(self) -> Material:
        return get_object_or_404(self.access.visible(Material), pk=self.pk)

    @property
    def label(self) -> str:  # type: ignore[override]
        return str(self.material)

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        return [(_("Go to the operat"), self.material.get_absolute_url())]

    def items(self) -> Sequence[Item]:
        kergs = self.material.kergs
        numbers = {self.material.identifier, *kergs, *map(without_label, kergs)} - {""}
        with open_scenes(self.access, DELIVERIES, self.system) as maps:
            return [
                item_of(source.key, record, source.label)
                for source, index in maps
                for record in index.citing(numbers)
            ]
