"""What the rules here have in common: they come in families that share what they collect."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from shapely import Geometry

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item
from deliverables.checks.marks import any_on, apply_rule
from deliverables.checks.nearby import Geometries, Points, array_of
from deliverables.checks.result import Settings
from formats.gml import Feature


class Family:
    """Is shown the current objects of the types that concern it, if any of its rules is on."""

    rules: ClassVar[tuple[str, ...]] = ()
    #: Whether it is shown only the objects whose coordinates can be believed.
    placed_only: ClassVar[bool] = True

    def __init__(self, findings: Findings, settings: Settings) -> None:
        self.findings = findings
        self.settings = settings
        #: The report's system, once every object has been seen.
        self.system = ""
        self.on = {rule for rule in self.rules if any_on(findings, rule)}

    def concerns(self, feature: Feature) -> bool:
        """Asked once for each type."""
        raise NotImplementedError

    def see(self, item: Item) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Report what only the whole shows."""

    def apply(self, rule: str, search: Callable[[], None]) -> None:
        apply_rule(self.findings, rule, self.system, search)


class Drawn:
    """Objects kept for later, with their geometries."""

    def __init__(self) -> None:
        self.subjects: list[Subject] = []
        self._geometries: list[Geometry | None] = []

    def add(self, item: Item) -> None:
        self.subjects.append(item.subject)
        self._geometries.append(item.geometry)

    @property
    def geometries(self) -> Geometries:
        return array_of(self._geometries)


def points_of(subjects: list[Subject]) -> Points:
    """East and north of point objects, whose geometries therefore need not be kept."""
    return np.array([each.place for each in subjects], dtype=float).reshape(-1, 2)[:, ::-1]
