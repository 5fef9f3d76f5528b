"""The objects of an SWDE file that a map shows, with their outlines."""

from collections.abc import Collection, Iterator
from typing import IO, NamedTuple

import shapely

from formats.messages import Message, Refusal, msg
from formats.numbers import parse_decimal
from formats.swde.buildings import building_outline
from formats.swde.outlines import Ring, build, read_rings
from formats.swde.records import Record, Scanner


class Drawn(NamedTuple):
    #: As in `Record`: DZE, BUD and so on.
    kind: str
    type: str
    id: str
    line: int
    values: dict[str, str]
    geometry: shapely.Geometry | None = None
    fault: Message | None = None


class DrawnObjects:
    """Iterates over the current records of some kinds. A bad vertex costs only its object."""

    def __init__(self, file: IO[bytes], name: str, kinds: Collection[str]) -> None:
        self._file, self._name = file, name
        self._scanner = Scanner(name, lambda kind: kind in kinds or kind == "PZG")
        self._points: dict[str, complex] = {}

    @property
    def header(self) -> dict[str, str]:
        """Known once the first object has been given."""
        return self._scanner.header

    def __iter__(self) -> Iterator[Drawn]:
        # An outline may name points that come later in the file.
        waiting: list[tuple[Drawn, tuple[str, str], list[Ring]]] = []
        for record in self._scanner.records(self._file):
            found = Drawn(record.kind, record.type, record.id, record.line, _values(record))
            keys = f"{record.type},{record.id}", record.record_id
            try:
                rings = read_rings(record, self._name)
            except Refusal:
                yield found._replace(fault=msg("a vertex or an arc cannot be read."))
                continue
            if any(isinstance(vertex, str) for ring in rings for vertex in ring.vertices):
                waiting.append((found, keys, rings))
            else:
                yield self._outlined(found, keys, rings)
        for found, keys, rings in sorted(waiting, key=lambda entry: entry[0].kind != "PZG"):
            yield self._outlined(found, keys, rings)

    def _outlined(self, found: Drawn, keys: tuple[str, str], rings: list[Ring]) -> Drawn:
        if not rings:
            return found
        if found.kind == "PZG":
            vertex = rings[0].vertices[0]
            at = self._points.get(vertex) if isinstance(vertex, str) else vertex
            if at is None:
                fault = msg("the outline refers to a point that the file does not hold")
                return found._replace(fault=fault)
            self._points.update(dict.fromkeys(keys, at))
            return found._replace(geometry=shapely.points(at.real, at.imag))
        if found.kind == "BUD":
            area = parse_decimal(found.values.get("G5PEW", ""))
            geometry, cause, _ = building_outline(rings, self._points, area)
        else:
            geometry, cause = build(rings, self._points)
        return found._replace(geometry=geometry, fault=cause)


def _values(record: Record) -> dict[str, str]:
    values = {}
    for _, key, text in record.body:
        if key == b"D":
            label, _, value, *_ = [*text.split(",", 2), "", ""]
            if value := value.strip().removesuffix(";"):
                values[record.renamed.get(label.strip(), label.strip())] = value
    return values
