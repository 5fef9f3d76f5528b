"""Cadastral units that overlap, or leave a hole between them. As in GUGiK's validator, each file
is taken alone and there is no tolerance."""

from dataclasses import replace

import shapely
from shapely import Geometry

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.gugik import Tests, tests_of
from deliverables.checks.item import Item
from formats.messages import Message, msg

UNIT = "EGB_JednostkaEwidencyjna"
_TESTS = tests_of("unit-borders")
#: In metres: how far arithmetic may leave a hole from the units that bound it.
_ROUNDING = 1e-6
#: In square metres: a smaller area would be printed as 0.
_LEAST_SHOWN = 0.001


class Units:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._by_file: dict[str, list[tuple[Subject, Geometry]]] = {}

    def see(self, item: Item) -> None:
        """Takes a current unit whose geometry is valid."""
        if item.feature.model == 2021 and shapely.get_dimensions(item.geometry) == 2:
            self._by_file.setdefault(item.subject.file, []).append((item.subject, item.geometry))

    def finish(self) -> None:
        for units in self._by_file.values():
            subjects, outlines = zip(*units, strict=True)
            tree = shapely.STRtree(outlines)
            self._overlaps(subjects, tree)
            self._holes(subjects, tree)

    def _overlaps(self, subjects: tuple[Subject, ...], tree: shapely.STRtree) -> None:
        outlines = tree.geometries
        for first, second in tree.query(outlines, predicate="intersects").T:
            if first < second and (shared := outlines[first] & outlines[second]).area:
                other = subjects[first]
                message = msg(
                    "The unit overlaps the one at line %(line)s by %(area)s m². "
                    "Give them the same border.",
                    line=other.line or 0,
                    area=max(shared.area, _LEAST_SHOWN),
                )
                self._add(subjects[second], shared, message, other.urn or other.gml_id, _TESTS)

    def _holes(self, subjects: tuple[Subject, ...], tree: shapely.STRtree) -> None:
        whole = shapely.union_all(tree.geometries)
        for part in shapely.get_parts(whole):
            for ring in shapely.get_rings(part)[1:]:
                hole = shapely.Polygon(ring) - whole  # A unit may lie in it like an island.
                around = tree.query(hole, "dwithin", distance=_ROUNDING)
                if len(around):
                    self._hole(subjects[around.min()], hole, alone=len(around) == 1)

    def _hole(self, subject: Subject, hole: Geometry, alone: bool) -> None:
        area = max(hole.area, _LEAST_SHOWN)
        if alone:  # Real exports have such slivers, and a town may lie within a rural commune.
            tests = tuple(test.as_warning() for test in _TESTS)
            message = msg(
                "The unit has a hole of %(area)s m². Remove it, unless another unit lies there.",
                area=area,
            )
        else:
            tests = _TESTS
            message = msg(
                "The units leave a hole of %(area)s m² between them. Give them the same border.",
                area=area,
            )
        self._add(subject, hole, message, "hole", tests)

    def _add(
        self, subject: Subject, where: Geometry, message: Message, detail: str, tests: Tests
    ) -> None:
        if subject.place and not where.is_empty:
            spot = where.representative_point()
            if abs(spot.y - subject.place[0]) < 100_000:  # Not so if the axes are swapped.
                subject = replace(subject, place=(spot.y, spot.x))
        self._findings.add("unit-borders", subject, message, detail, gugik=tests)
