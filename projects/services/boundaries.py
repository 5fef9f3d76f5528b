"""Giving obręby their boundaries."""

from typing import Any

from django.db import transaction
from shapely import Geometry

from core.models import User
from core.services import records
from formats.boundary import GEOGRAPHIC
from formats.districts import shapes
from formats.messages import Refusal, msg
from projects.access import require
from projects.models import Obreb, ObrebBoundary
from projects.roles import Right


@transaction.atomic
def set_obreb_boundary(
    *, user: User, obreb: Obreb, geometry: Geometry, system: str, source: str = ""
) -> ObrebBoundary:
    """Give an obręb its boundary, or replace it. The geometry has x east and y north."""
    require(user, obreb.project, Right.SET_UP)
    records.locked(obreb.project)
    polygons = shapes.mended(geometry)
    if polygons.is_empty:
        raise Refusal(msg("The boundary encloses no area."))
    boundary = ObrebBoundary.objects.filter(obreb=obreb).first()
    return records.save(
        boundary or ObrebBoundary(project=obreb.project, obreb=obreb),
        {**boundary_values(polygons, system), "source": source, "from_parcels": False},
    )


@transaction.atomic
def remove_obreb_boundary(*, user: User, obreb: Obreb) -> None:
    require(user, obreb.project, Right.SET_UP)
    records.locked(obreb.project)
    ObrebBoundary.objects.filter(obreb=obreb).delete()


def boundary_values(polygons: Geometry, system: str) -> dict[str, Any]:
    """The fields of an `ObrebBoundary` that describe these valid polygons."""
    centre, digits = polygons.centroid, 5 if system == GEOGRAPHIC else 0
    return {
        "centre": f"{centre.y:.{digits}f} {centre.x:.{digits}f}",
        "system": system,
        "wkt": shapes.as_wkt(polygons, system),
        "hectares": shapes.hectares(polygons, system),
    }
