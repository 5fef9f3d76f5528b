"""The land register as a scene: `comparison-12` is that comparison's, and `register` the latest.

A comparison's files name owners, but a map keeps none of their data. So it is shown to everyone
who sees the comparison, including those who may not download its files.
"""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maps.registry import LAND_REGISTERS, Recipe, Source, register_scene
from projects.access import Access
from projects.models import Project
from protocols.models import Comparison, ComparisonFile

#: Tables and listings, which have no shapes.
_TABLES = r"\.(xls[xmb]?|ods|csv|tsv|txt)$"


def drawable_files() -> QuerySet[ComparisonFile]:
    return ComparisonFile.objects.exclude(side="description").exclude(name__iregex=_TABLES)


def register_source(access: Access, comparison: Comparison) -> Source:
    return _source(access.project, comparison)


def _source(project: Project, comparison: Comparison) -> Source:
    def recipe() -> Recipe:
        files = drawable_files().filter(comparison=comparison).values_list("name", "file_id")
        return Recipe(list(files), system=project.system_2000)

    label = gettext("Land register, comparison %(name)s") % {"name": comparison}
    return Source(f"comparison-{comparison.pk}", label, recipe)


def comparison_scene(access: Access, pk: int) -> list[Source]:
    comparison = get_object_or_404(access.visible(Comparison), pk=pk)
    drawable = drawable_files().filter(comparison=comparison).exists()
    return [register_source(access, comparison)] if drawable else []


def latest_scene(access: Access, pk: int) -> list[Source]:
    latest = _standing(access.visible(Comparison)).first()
    return [register_source(access, latest)] if latest else []


def recent_registers(project: Project, count: int) -> list[Source]:
    comparisons = _standing(Comparison.objects.filter(project=project))
    return [_source(project, comparison) for comparison in comparisons[:count]]


def _standing(comparisons: QuerySet[Comparison]) -> QuerySet[Comparison]:
    """Those with a map that are finished, not held and not withdrawn."""
    standing = comparisons.filter(counts__isnull=False, withdrawn_at=None)
    return standing.filter(pk__in=drawable_files().values("comparison"))


LAND_REGISTERS.append(recent_registers)
register_scene("comparison", comparison_scene)
register_scene("register", latest_scene, _("Land register"))
