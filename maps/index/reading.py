"""Answers questions from an index file."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, Self

import shapely

from formats.egib import ids
from formats.gml import link_target
from formats.gml.feature import URN
from formats.messages import Message, Refusal, msg
from maps.drawing.layers import content_scale
from maps.drawing.objects import Box, Label, MapObject, Presentation
from maps.index.from_gml import split_target
from maps.index.places import holds
from maps.index.records import STATES, Change, Record, Summary
from maps.index.schema import FORMAT, SCALES, Sort, joined, read_only, term_of, unpack
from maps.index.symbols import values_2021
from maps.index.writing import operaty_in

Layers = Collection[str] | None

#: A scale that would keep a smaller share of the objects shows what the next larger one does.
_TOO_FEW = 0.02
#: More objects than this under one click are not all measured.
_MOST_UNDER_CLICK = 5000
_RECORD = """o.id, sort, frame, line, gml_id, o.space, o.local_id, began, ended, o.attributes,
    operaty, wkb, name, fault"""
_MEETS = "{0}.east >= :west AND {0}.north >= :south AND {0}.west <= :east AND {0}.south <= :north"
_CHANGE = "id, state, before, after, moved, attributes"


class MapIndex:
    """An index, open for reading. `layers` are keys of `LAYERS` everywhere; None means all."""

    def __init__(self, path: Path) -> None:
        if not Path(path).is_file():
            raise _unreadable()
        self._db = sqlite3.connect(read_only(path), uri=True, check_same_thread=False)
        try:
            if self._db.execute("PRAGMA user_version").fetchone()[0] != FORMAT:
                raise sqlite3.DatabaseError
            (text,) = self._db.execute("SELECT json FROM summary").fetchone()
            sorts = self._db.execute("SELECT * FROM sorts").fetchall()
        except sqlite3.DatabaseError:
            self.close()
            raise _unreadable() from None
        self.summary = Summary.from_json(json.loads(text))
        self._sorts = {row[0]: Sort(*row[1:-1]) for row in sorts}
        self._drawn: dict[int, int] = {row[0]: row[-1] for row in sorts}
        self._files = dict(self._db.execute("SELECT id, file FROM frames"))
        self._db.create_function("crosses", 5, _crosses, deterministic=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    # Drawing

    def objects(self, box: Box, scale: float, layers: Layers = None) -> list[MapObject]:
        """What that scale shows in the box, or reaches into it with a label."""
        query = self._near("sort, wkb, attributes, guides", layers, self._content(scale, layers))
        rows = self._db.execute(f"{query} ORDER BY 1", box._asdict()).fetchall()
        presentations = self._presentations([row[0] for row in rows])
        geometries = shapely.from_wkb([row[2] for row in rows]) if rows else []
        found = []
        for (id_, sort_id, _, attributes, guides), geometry in zip(rows, geometries, strict=True):
            sort = self._sorts[sort_id]
            values = values_2021(sort, joined(unpack(attributes)))
            drawn = MapObject(id_, sort.symbol, sort.symbol_kind, geometry, values)
            drawn.presentation = presentations.get(id_)
            if guides:
                lists = json.loads(guides).items()
                drawn.guides = {name: [complex(*at) for at in places] for name, places in lists}
            found.append(drawn)
        return found

    def load(self, box: Box, scale: float, layers: Layers, most: int) -> tuple[int, int]:
        """How many objects `objects` would give, counting up to `most`, and about their vertices."""
        query = self._near("length(wkb) size", layers, self._content(scale, layers))
        total = f"SELECT count(*), total(size) / 16 FROM ({query} LIMIT :most)"
        count, vertices = self._db.execute(total, box._asdict() | {"most": most}).fetchone()
        return count, int(vertices)

    def outlines(self, box: Box, scale: float, layers: Layers) -> list[tuple[Sort, bytes]]:
        """The same objects as `objects` gives, as their sorts and well-known binary alone."""
        query = self._near("sort, wkb", layers, self._content(scale, layers))
        return [(self._sorts[sort], wkb) for _, sort, wkb in self._db.execute(query, box._asdict())]

    def overview(self, zoom: int, x: int, y: int) -> list[tuple[str, str, bytes, bytes]]:
        """A tile's stored rows: layer, source, pixels and ink."""
        query = "SELECT layer, source, pixels, ink FROM overview WHERE (zoom, x, y) = (?, ?, ?)"
        return self._db.execute(query, (zoom, x, y)).fetchall()

    def _content(self, scale: float, layers: Layers) -> int:
        counts: Counter[int] = Counter()
        for id_, sort in self._sorts.items():
            if layers is None or sort.layer in layers:
                counts[sort.scale] += self._drawn[id_]
        for content in reversed(SCALES):
            kept = sum(count for last, count in counts.items() if last >= content)
            if content <= content_scale(scale) and kept > _TOO_FEW * counts.total():
                return content
        return SCALES[0]

    def _near(self, columns: str, layers: Layers, content: int = 0, condition: str = "1") -> str:
        """A query for the id and those columns of the objects whose boxes meet a box."""
        return " UNION ALL ".join(
            f"""SELECT o.id, {columns} FROM places_{scale} p CROSS JOIN objects o
            WHERE o.id = p.id AND {_MEETS.format("p")} AND {self._in(layers)} AND {condition}"""
            for scale in SCALES
            if scale >= content
        )

    def _in(self, layers: Layers) -> str:
        if layers is None:
            return "1"
        chosen = [str(id_) for id_, sort in self._sorts.items() if sort.layer in layers]
        return f"sort IN ({','.join(chosen)})"

    def _presentations(self, objects: list[int]) -> dict[int, Presentation]:
        symbols: dict[int, tuple[float, float]] = {}
        labels: dict[int, list[Label]] = defaultdict(list)
        query = "SELECT * FROM marks WHERE object IN (SELECT value FROM json_each(?))"
        for id_, _, turn, size, east, north, *label in self._db.execute(query, (str(objects),)):
            known = symbols.get(id_, (0.0, 1.0))
            symbols[id_] = known[0] or turn, size if known[1] == 1 else known[1]
            if east is not None:
                justification, angle, leader_east, leader_north, size, text = label
                leader = None if leader_east is None else complex(leader_east, leader_north)
                at = complex(east, north)
                labels[id_].append(Label(at, justification, angle, leader, size, text))
        return {
            id_: Presentation(*symbol, tuple(dict.fromkeys(labels[id_])))
            for id_, symbol in symbols.items()
        }

    # Finding by place

    def at(
        self, place: complex, tolerance: float, layers: Layers = None, limit: int = 10
    ) -> list[Record]:
        """What a click finds: points, then lines and outlines, then the smallest areas."""
        box = Box(place.real, place.imag, place.real, place.imag).grown(tolerance)
        query = self._near("wkb", layers, condition=_MEETS.format("o"))
        rows = self._db.execute(f"{query} LIMIT {_MOST_UNDER_CLICK}", box._asdict()).fetchall()
        point = shapely.Point(place.real, place.imag)
        ranked = []
        for id_, wkb in rows:
            geometry = shapely.from_wkb(wkb)
            if (distance := geometry.distance(point)) > tolerance:
                continue
            rank = int(shapely.get_dimensions(geometry))
            if rank == 2 and (edge := geometry.boundary) and edge.distance(point) <= tolerance:
                # Of two areas that share the edge, the one under the click comes first.
                ranked.append((1, round(edge.distance(point), 3), distance, geometry.area, id_))
            else:
                ranked.append((rank, round(distance, 3), 0.0, geometry.area, id_))
        return self._records(entry[-1] for entry in sorted(ranked)[:limit])

    def within(
        self, box: Box, layers: Layers = None, start: int = 0, stop: int = 50
    ) -> list[Record]:
        """A page of the drawn objects that meet the box, in the order of their files."""
        query = f"{self._meeting(box, layers)} ORDER BY 1 LIMIT :count OFFSET :start"
        page = {"start": start, "count": max(stop - start, 0)}
        return self._records(row[0] for row in self._db.execute(query, box._asdict() | page))

    def count_within(self, box: Box, layers: Layers = None) -> int:
        if self._covered_by(box):
            chosen = (id_ for id_, s in self._sorts.items() if layers is None or s.layer in layers)
            return sum(self._drawn[id_] for id_ in chosen)
        query = f"SELECT count(*) FROM ({self._meeting(box, layers)})"
        return self._db.execute(query, box._asdict()).fetchone()[0]

    def _covered_by(self, box: Box) -> bool:
        return self.summary.bounds is None or holds(box, self.summary.bounds)

    def _meeting(self, box: Box, layers: Layers) -> str:
        if self._covered_by(box):
            return (
                f"SELECT id FROM objects WHERE ended = '' AND west NOTNULL AND {self._in(layers)}"
            )
        condition = f"""{_MEETS.format("o")} AND (
            o.west >= :west AND o.east <= :east AND o.south >= :south AND o.north <= :north
            OR crosses(wkb, :west, :south, :east, :north)
        )"""
        return self._near("1", layers, condition=condition)

    # Finding by name

    def record(self, id: int) -> Record | None:
        if not abs(id) < 2**63:
            return None
        table = "earlier" if id < 0 else "objects"
        row = self._db.execute(f"SELECT {_RECORD} FROM {table} o WHERE id = ?", (id,)).fetchone()
        return row and self._record(row)

    def by_gml_id(self, gml_id: str) -> Record | None:
        """Of several that share it, a current one."""
        found = (
            self._select("gml_id = ? ORDER BY ended != '', id LIMIT 1", gml_id) if gml_id else []
        )
        return next(iter(found), None)

    def versions(self, record: Record) -> list[Record]:
        """All that this map's files hold of the same object, the oldest first."""
        key = self._key(record)
        if not key[0]:
            return [record]
        return self._select("local_id = ? AND space = ? ORDER BY ended = '', began, id", *key)

    def search(self, text: str, limit: int = 20) -> list[Record]:
        """By a parcel's or a building's number or identifier, lokalnyId, URN, gml:id or operat."""
        text = text.encode(errors="replace").decode().strip()
        if not text:
            return []
        local_id, _ = split_target(link_target(text))
        spellings = local_id, local_id.lower(), local_id.upper()
        found = self._select(
            "gml_id = ? OR local_id IN (?, ?, ?) ORDER BY ended != '', id LIMIT ?",
            *(local_id, *spellings, limit),
        )
        found = [record for record in found if record.current] or found
        query = "SELECT object FROM terms WHERE term = ? ORDER BY is_operat, object LIMIT ?"
        for term in dict.fromkeys((term_of(text), str(ids.split(text)))):
            found += self._records(row[0] for row in self._db.execute(query, (term, limit)))
        unique = {record.id: record for record in found}.values()
        return sorted(unique, key=lambda record: record.layer != "parcels")[:limit]

    def citing(self, numbers: Collection[str]) -> list[Record]:
        """The current objects whose operat is one of these, ignoring case and spaces."""
        terms = json.dumps([term for number in numbers if (term := term_of(number))])
        return self._select(
            """id IN (
                SELECT object FROM terms WHERE is_operat AND term IN (SELECT value FROM json_each(?))
            ) ORDER BY id""",
            terms,
        )

    def records(self) -> Iterator[Record]:
        """Every current object, drawn or not."""
        query = f"SELECT {_RECORD} FROM objects o WHERE ended = '' ORDER BY id"
        return map(self._record, self._db.execute(query))

    def _key(self, record: Record) -> tuple[str, str]:
        table = "earlier" if record.id < 0 else "objects"
        query = f"SELECT local_id, space FROM {table} WHERE id = ?"
        return self._db.execute(query, (record.id,)).fetchone() or ("", "")

    def _select(self, condition: str, *values: object) -> list[Record]:
        query = f"SELECT {_RECORD} FROM objects o WHERE {condition}"
        return [self._record(row) for row in self._db.execute(query, values)]

    def _records(self, found: Iterable[int]) -> list[Record]:
        return [record for id_ in found if (record := self.record(id_))]

    def _record(self, row: tuple[Any, ...]) -> Record:
        id_, sort_id, frame, line, gml_id, space, local_id, began, ended, *rest = row
        attributes, operaty, wkb, name, fault = rest
        sort = self._sorts[sort_id]
        return Record(
            id=id_,
            gml_id=gml_id,
            urn=space + local_id if space.startswith(URN) else "",
            type=sort.type,
            kind=sort.kind,
            name=name,
            attributes=joined(unpack(attributes)),
            geometry=shapely.from_wkb(wkb),
            fault=fault and Message.from_json(json.loads(fault)),
            current=not ended,
            began=began,
            ended=ended,
            operaty=operaty_in(operaty),
            layer=sort.layer,
            file=self._files[frame],
            line=line,
            symbol=(sort.symbol, sort.symbol_kind),
        )

    # Changes. They are numbered from 1: the added, then the changed, then the removed.

    def changes(
        self, baseline: str, state: str = "", start: int = 0, stop: int = 50
    ) -> list[Change]:
        numbers = self._numbers(baseline, state)[start:stop]
        query = f"SELECT {_CHANGE} FROM changes WHERE baseline = ? AND id >= ? AND id < ?"
        rows = self._db.execute(f"{query} ORDER BY id", (baseline, numbers.start, numbers.stop))
        return [self._change(row) for row in rows]

    def changes_within(
        self, baseline: str, box: Box, state: str = "", limit: int = 3000
    ) -> list[tuple[int, Change]]:
        """Each with its position, from 0, in the list that `changes` gives for that state."""
        numbers = self._numbers(baseline, state)
        query = f"""SELECT {_CHANGE} FROM changes c WHERE baseline = :baseline
            AND id >= :start AND id < :stop AND {_MEETS.format("c")} ORDER BY id LIMIT :limit"""
        values = {
            "baseline": baseline,
            "start": numbers.start,
            "stop": numbers.stop,
            "limit": limit,
        }
        rows = self._db.execute(query, box._asdict() | values)
        return [(row[0] - numbers.start, self._change(row)) for row in rows]

    def change(self, baseline: str, id: int) -> Change | None:
        found = self.changes(baseline, "", id - 1, id) if id > 0 else []
        return next(iter(found), None)

    def change_of(self, baseline: str, record: Record) -> Change | None:
        """What became of the object that this is a version of; None if it is as it was."""
        query = f"""SELECT {_CHANGE} FROM changes INDEXED BY changes_by_object
            WHERE local_id = ? AND space = ? AND baseline = ? AND (local_id != '' OR after = ?)"""
        row = self._db.execute(query, (*self._key(record), baseline, record.id)).fetchone()
        return row and self._change(row)

    def _numbers(self, baseline: str, state: str) -> range:
        counts = self.summary.changes.get(baseline, {})
        first = 1
        for listed in STATES:
            if listed == state:
                return range(first, first + counts.get(listed, 0))
            first += counts.get(listed, 0)
        return range(0) if state else range(1, first)

    def _change(self, row: tuple[Any, ...]) -> Change:
        id_, state, before, after, moved, attributes = row
        differences = [(name, old, new) for name, old, new in json.loads(attributes)]
        before, after = (found and self.record(found) for found in (before, after))
        return Change(id_, state, before, after, moved, differences)


def _unreadable() -> Refusal:
    return Refusal(msg("The stored map cannot be read, and must be made again."))


def _crosses(wkb: bytes, *box: float) -> bool:
    try:
        return bool(shapely.intersects(shapely.box(*box), shapely.from_wkb(wkb)))
    except shapely.errors.GEOSException:  # An invalid polygon: its box must do.
        return True
