"""Collects findings, and draws their small maps."""

from collections.abc import Iterable, Sequence

import shapely

from formats.egib.ids import obreb_of, short_number
from formats.messages import Message
from protocols.comparison.areas import area_factor
from protocols.comparison.overlay import Layer, polygons_of
from protocols.comparison.result import Comparison, Evidence, Finding, Sketch, Subject, Tolerances
from protocols.comparison.rules import RULES

_MAX_CONTEXT = 12


class Report:
    """The findings about one subject."""

    def __init__(self, comparison: Comparison, subject: Subject, tolerances: Tolerances) -> None:
        self.comparison, self.subject, self.tolerances = comparison, subject, tolerances
        self.outlines: dict[str, shapely.Geometry] = {}
        self.parcels: dict[str, tuple[str, ...]] = {}
        #: Drawn around a subject, unless its rule has something better.
        self.background = Layer([], [])
        self._measured: dict[int, tuple[float, float]] = {}
        comparison.rules_run[subject] = set()

    def measure(self, outline: shapely.Geometry) -> tuple[float, float]:
        """A subject's area with the projection's correction, and the factor of that correction."""
        if id(outline) not in self._measured:
            factor = area_factor(self.comparison.system, outline)
            self._measured[id(outline)] = outline.area * factor, factor
        return self._measured[id(outline)]

    def ran(self, *rules: str) -> None:
        self.comparison.rules_run[self.subject].update(rules)

    def examined(self, rule: str, *ids: str) -> None:
        """The rule was applied to these, so where it finds nothing, nothing is wrong."""
        self.comparison.examined.setdefault((self.subject, rule), set()).update(ids)

    def note(self, message: Message) -> None:
        self.comparison.notes.append(message)

    def add(
        self,
        id: str,
        rule: str,
        detail: Message,
        evidence: Iterable[Evidence],
        faults: Sequence[tuple[str, shapely.Geometry]] = (),
        context: Layer | None = None,
    ) -> None:
        sketch = [Sketch("fault", label, polygons_of(piece)) for label, piece in faults]
        if (outline := self.outlines.get(id)) is not None:
            around = _vicinity(outline, context or self.background)
            sketch = [Sketch("subject", short_number(id), outline), *sketch, *around]
        code = RULES[self.subject, rule].code
        drawn = tuple(part for part in sketch if not part.geometry.is_empty)
        on = self.parcels.get(id, ())
        self.comparison.findings.append(
            Finding(self.subject, id, obreb_of(id), code, rule, detail, (*evidence,), drawn, on)
        )


def _vicinity(outline: shapely.Geometry, layer: Layer) -> list[Sketch]:
    west, south, east, north = outline.bounds
    margin = max(0.15 * max(east - west, north - south), 10)
    frame = shapely.box(west - margin, south - margin, east + margin, north + margin)
    near = layer.tree.query(frame)
    nearest = near[shapely.distance(layer.geometries[near], outline).argsort(kind="stable")]
    return [
        Sketch(
            "context",
            short_number(layer.labels[n]) if "." in layer.labels[n] else layer.labels[n],
            polygons_of(layer.geometries[n].intersection(frame)),
        )
        for n in nearest[:_MAX_CONTEXT]
        if layer.geometries[n] is not outline
    ]
