"""Made-up boundaries for the demo's obręby. They are nothing like the real ones."""

from functools import cache
from typing import Any

import numpy as np
import shapely

from config.demo.project import Demo
from core.actors import acting_as
from projects.services import boundaries

#: East + north·j in PL-2000 zone 8. The last obręb holds the made-up SWDE register.
_ORIGIN = 8_408_000 + 5_543_400j
_KILOMETRES = (
    *(0.2 + 0.1j, -1.7 + 0.9j, 0.1 + 2.1j, 2.2 - 0.2j, 1.1 - 1.9j, -1.1 - 1.5j, -3.0 - 0.7j),
    *(-3.5 + 1.4j, -1.7 + 2.8j, 3.3 - 1.9j, -0.5 - 3.2j, 4.0 + 0.6j, 2.15 + 1.85j),
)
#: A place well inside each obręb, by its number.
CENTRES = {f"{n:04}": _ORIGIN + 1000 * at for n, at in enumerate(_KILOMETRES, 1)}


@cache
def made_up_boundaries() -> dict[str, Any]:
    """Each obręb's polygon by its number: the ground nearest to its centre, with wavy edges."""
    centres = shapely.multipoints([(at.real, at.imag) for at in CENTRES.values()])
    gmina = centres.buffer(1700).buffer(-750).simplify(120)
    edges = shapely.voronoi_polygons(centres, extend_to=gmina.buffer(1000), only_edges=True)
    lines = shapely.segmentize(shapely.union_all([edges & gmina.buffer(5), gmina.boundary]), 170)
    cells = shapely.get_parts(shapely.polygonize([shapely.transform(lines, _wavy)]))
    return {
        number: next(cell for cell in cells if shapely.contains_xy(cell, at.real, at.imag))
        for number, at in CENTRES.items()
    }


def _wavy(places: Any) -> Any:
    crosswise = places[:, ::-1]
    return (places + 70 * np.sin(crosswise / 310) + 28 * np.sin(crosswise / 83)).round(2)


def load(demo: Demo) -> None:
    user = demo.users["manager"]
    with acting_as(user):
        for obreb in demo.project.obreby.all():
            boundaries.set_obreb_boundary(
                user=user,
                obreb=obreb,
                geometry=made_up_boundaries()[obreb.number],
                system=demo.project.system_2000,
                source="granice zmyślone (demo)",
            )
