"""The county's outline in a map's system."""

import shapely

from core.services.files import DamagedFile
from maps.systems import moved
from projects.models import Project
from projects.services.setup import load_outline


def county_rings(project: Project, system: str) -> list[shapely.LineString]:
    """Those of its rings that can be placed in that system."""
    try:
        boundary = load_outline(project.outline)
    except DamagedFile:  # It is logged, and the map can do without it.
        return []
    if boundary is None:
        return []
    lines = (shapely.LineString([(east, north) for north, east in ring]) for ring in boundary.rings)
    return [ring for line in lines if (ring := moved(line, boundary.system, system))]


def county_area(project: Project) -> shapely.Geometry | None:
    """In the project's zone; None if it has no boundary."""
    rings = county_rings(project, project.system_2000)
    return shapely.union_all([shapely.Polygon(ring).buffer(0) for ring in rings]) if rings else None
