"""Annex 2 for Jarosław. The figures are the tender's; the years of the two periods are made up."""

from config.demo.project import Demo
from core.actors import acting_as
from projects.models import OperatPeriod, ScopeRow
from projects.services import scope

_ELECTRONIC_MAP = {
    "area": "4590",
    "optional": "4590",
    "vector": "3210",
    "hybrid": "1380",
    "field": True,
    "cartometric": True,
    "other_sources": True,
    "system": "2000",
    "software": "Mapa SG 2012",
}


def load(demo: Demo) -> None:
    user, project = demo.users["manager"], demo.project
    with acting_as(user):
        scope.set_assumptions(user=user, project=project, values={"it_system": "TurboEWID 9.1"})
        for table, cells in ((1, {"area": "4590"}), (3, _ELECTRONIC_MAP), (5, {"area": "4590"})):
            row = {"table": table, "unit": project.units.get(), "values": cells}
            scope.save_entry(user=user, project=project, entry=ScopeRow(), values=row)
        for period in (
            {"name": "Od 2005 r. (z TurboEWID)", "first_year": 2005, "count": 2317},
            {"name": "Przed 2005 r. (szacunek)", "last_year": 2004, "percent": 50},
        ):
            scope.save_entry(user=user, project=project, entry=OperatPeriod(), values=period)
