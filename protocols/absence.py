"""Whether a discrepancy that a comparison no longer finds has really been removed.

An extract, one side alone or a broken outline says nothing about what could not be examined.
"""

from collections.abc import Sequence

import shapely
from shapely.geometry import shape

from protocols.comparison.overlay import repaired
from protocols.comparison.result import Comparison
from protocols.models import Finding


class Absence:
    def __init__(self, outcome: Comparison, rows: Sequence[Finding]) -> None:
        """`rows` are the earlier findings that the outcome lacks."""
        self.outcome, self.rows = outcome, rows
        #: An overlap is listed under both its parcels. Here: an unexamined one's number, the other's.
        self._unexamined_overlaps = {
            (row.number, other)
            for row in rows
            if row.rule == "overlap" and not self._examined(row)
            for other, _ in _faults(row)
        }

    def proves_mended(self, row: Finding) -> bool:
        if not self._examined(row):
            return False
        # These two need the neighbour as well, which an extract may leave out.
        if row.rule == "overlap":
            pairs = ((other, row.number) for other, _ in _faults(row))
            return self._unexamined_overlaps.isdisjoint(pairs)
        if row.rule == "gap":
            return all(self._filled(gap) for _, gap in _faults(row))
        return True

    def _examined(self, row: Finding) -> bool:
        return row.identifier in self.outcome.examined.get((row.subject, row.rule), ())

    def _filled(self, gap: shapely.Geometry) -> bool:
        """Nine tenths will do, since the stored outline is rounded."""
        gap, parcels = repaired(gap), self.outcome.parcel_map
        cover = shapely.union_all(parcels.geometries[parcels.tree.query(gap)])
        return gap.intersection(cover).area >= 0.9 * gap.area


def _faults(row: Finding) -> list[tuple[str, shapely.Geometry]]:
    return [(label, shape(geometry)) for role, label, geometry in row.sketch if role == "fault"]
