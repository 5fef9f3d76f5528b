"""The county's outline, and its obręby's boundaries, in a map's system."""

from collections.abc import Sequence

import shapely

from core.services.files import DamagedFile
from maps.systems import moved
from projects.models import ObrebBoundary, Project
from projects.services.setup import load_outline


def county_rings(project: Project, system: str) -> list[shapely.LineString]:
    """Those of its rings that can be placed in that system."""
    try:
        return _rings(project, system)
    except DamagedFile:  # It is logged, and the map can do without it.
        return []


def county_area(project: Project, *, for_check: bool = False) -> shapely.Geometry | None:
    """In the project's zone; None if it has no boundary.

    A damaged outline counts as none, but `for_check` it is raised: a check must not pass for want of it.
    """
    rings = (_rings if for_check else county_rings)(project, project.system_2000)
    return shapely.union_all([shapely.Polygon(ring).buffer(0) for ring in rings]) if rings else None


def obreby_area(project: Project, obreby: Sequence[int]) -> shapely.Geometry | None:
    """The boundaries of the obręby with those ids, joined, in the project's zone.

    None if there is none, or one cannot be placed there.
    """
    boundaries = ObrebBoundary.objects.filter(project=project, obreb__in=obreby)
    shapes = [moved(each.geometry, each.system, project.system_2000) for each in boundaries]
    return shapely.union_all(shapely.buffer(shapes, 0)) if shapes and all(shapes) else None


def _rings(project: Project, system: str) -> list[shapely.LineString]:
    boundary = load_outline(project.outline)
    if boundary is None:
        return []
    lines = (shapely.LineString([(east, north) for north, east in ring]) for ring in boundary.rings)
    return [ring for line in lines if (ring := moved(line, boundary.system, system))]
