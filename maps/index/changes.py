"""Compares an index with one made earlier, and stores the difference in it."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from formats.gml.content import comparable, digest, outline_of
from formats.messages import Message, msg
from maps.index.outlines import segments_of
from maps.index.records import STATES, Summary
from maps.index.schema import FORMAT, Sort, joined, read_only, unpack
from maps.index.writing import Writer, insert

WITHHELD = "…"
#: Comparing every vertex with every segment is quadratic, so longer outlines are searched by tree.
_MANY_VERTICES = 500

#: An object given twice counts once, as its last copy. One with no identifier has no earlier self.
_LAST = """{0}.ended = '' AND ({0}.local_id = '' OR {0}.id = (
    SELECT max(id) FROM {1}.objects
    WHERE local_id = {0}.local_id AND space = {0}.space AND ended = ''
))"""
_SAME = "{0}.local_id = {1}.local_id AND {0}.space = {1}.space AND {1}.local_id != ''"
_NEW, _OLD = _LAST.format("n", "main"), _LAST.format("o", "old")
_ADDED = f"""
SELECT n.local_id, n.space, n.id, n.west, n.south, n.east, n.north FROM main.objects n
WHERE {_NEW} AND NOT EXISTS (
    SELECT 1 FROM old.objects o WHERE {_SAME.format("o", "n")} AND o.ended = ''
) ORDER BY n.id
"""
_DIFFERING = f"""
SELECT n.local_id, n.space, o.id, n.id,
    os.type, o.attributes, o.withheld, o.wkb, ns.type, n.attributes, n.withheld, n.wkb
FROM main.objects n CROSS JOIN old.objects o CROSS JOIN main.sorts ns CROSS JOIN old.sorts os
WHERE {_SAME.format("o", "n")} AND ns.id = n.sort AND os.id = o.sort
    AND (os.type, o.attributes, o.withheld, o.wkb) IS NOT (ns.type, n.attributes, n.withheld, n.wkb)
    AND {_NEW} AND {_OLD}
ORDER BY n.id
"""
_GONE = f"""
SELECT o.local_id, o.space, o.id, o.wkb, s.base,
    EXISTS (SELECT 1 FROM main.objects n WHERE {_SAME.format("n", "o")})
FROM old.objects o CROSS JOIN old.sorts s
WHERE s.id = o.sort AND o.local_id != '' AND NOT EXISTS (
    SELECT 1 FROM main.objects n WHERE {_SAME.format("n", "o")} AND n.ended = ''
) AND {_OLD} ORDER BY o.id
"""


def compare(
    writer: Writer, summary: Summary, name: str, path: Path, area: shapely.Geometry | None
) -> None:
    db = writer.db
    db.execute("COMMIT")
    db.execute("ATTACH ? AS old", (read_only(path),))
    db.execute("BEGIN")
    if objection := _objection(writer, summary):
        summary.notes.append(objection)
    else:
        counts: Counter[str] = Counter()
        rows = []
        for number, row in enumerate(_Comparison(writer, area).changes(), 1):
            counts[row[0]] += 1
            rows.append((name, number, *row))
            if len(rows) == 2000:
                insert(db, "changes", rows)
                rows.clear()
        insert(db, "changes", rows)
        summary.changes[name] = {state: counts[state] for state in STATES}
        writer.finish()
    db.execute("COMMIT")
    db.execute("DETACH old")
    db.execute("BEGIN")


def _objection(writer: Writer, summary: Summary) -> Message | None:
    if writer.db.execute("PRAGMA old.user_version").fetchone()[0] != FORMAT:
        raise ValueError("A baseline must be an index of the present format.")
    system = json.loads(writer.db.execute("SELECT json FROM old.summary").fetchone()[0])["system"]
    if system and summary.system and system != summary.system:
        return msg(
            "The earlier data is in %(other)s and this map in %(system)s, so they were not "
            "compared.",
            other=system,
            system=summary.system,
        )
    return None


class _Comparison:
    def __init__(self, writer: Writer, area: shapely.Geometry | None) -> None:
        self._writer, self._db, self._area = writer, writer.db, area
        self._bases = {
            base
            for (base,) in self._db.execute(
                "SELECT base FROM main.sorts WHERE id IN (SELECT sort FROM main.objects)"
            )
        }
        self._sorts = {
            row[0]: Sort(*row[1:-1]) for row in self._db.execute("SELECT * FROM old.sorts")
        }
        self._frames = {row[0]: row[1:] for row in self._db.execute("SELECT * FROM old.frames")}
        (lowest,) = self._db.execute("SELECT coalesce(min(id), 0) FROM main.earlier").fetchone()
        self._ids = count(lowest - 1, -1)

    def changes(self) -> Iterator[tuple[Any, ...]]:
        """Rows of the table `changes`, from `state` on."""
        for local_id, space, id_, *bounds in self._db.execute(_ADDED):
            yield "added", None, id_, 0.0, "[]", local_id, space, *bounds
        for local_id, space, old_id, id_, *both in self._db.execute(_DIFFERING):
            before, after = _Version(*both[:4]), _Version(*both[4:])
            if before.digest != after.digest:
                moved = _distance(before.geometry, after.geometry)
                attributes = json.dumps(_differences(before, after))
                bounds = _bounds(before.geometry, after.geometry)
                yield (
                    "changed",
                    self._keep(old_id),
                    id_,
                    moved,
                    attributes,
                    local_id,
                    space,
                    *bounds,
                )
        for local_id, space, old_id, wkb, base, ended in self._db.execute(_GONE):
            geometry = shapely.from_wkb(wkb)
            if ended or (base in self._bases and self._is_expected(geometry)):
                bounds = _bounds(geometry)
                yield "removed", self._keep(old_id), None, 0.0, "[]", local_id, space, *bounds

    def _is_expected(self, geometry: shapely.Geometry | None) -> bool:
        if self._area is None:
            return True
        return not self._area.is_empty if geometry is None else self._area.intersects(geometry)

    def _keep(self, old_id: int) -> int:
        """Copy an object from the baseline, which may be gone by the time the map is read."""
        row = self._db.execute("SELECT * FROM old.objects WHERE id = ?", (old_id,)).fetchone()
        id_, sort = next(self._ids), self._writer.sort_id(self._sorts[row[1]])
        frame = self._writer.frame(*self._frames[row[2]])
        insert(self._db, "main.earlier", [(id_, sort, frame, *row[3:])])
        return id_


class _Version:
    def __init__(self, type_name: str, attributes: str, withheld: str, wkb: bytes | None) -> None:
        self.shown, self.withheld = unpack(attributes), unpack(withheld)
        self.geometry = shapely.from_wkb(wkb)
        self.digest = digest(type_name, self.shown + self.withheld, self.geometry)

    def comparable(self) -> dict[str, list[str]]:
        values = defaultdict(list)
        for name, value in self.shown + self.withheld:
            values[name].append(comparable(value))
        return {name: sorted(found) for name, found in values.items()}

    def written(self) -> dict[str, str]:
        return dict.fromkeys(dict(self.withheld), WITHHELD) | joined(self.shown)


def _differences(before: _Version, after: _Version) -> list[tuple[str, str, str]]:
    old, new = before.comparable(), after.comparable()
    was, now = before.written(), after.written()
    names = [name for name in new | old if old.get(name) != new.get(name)]
    return [(name, was.get(name, ""), now.get(name, "")) for name in names]


def _distance(before: shapely.Geometry | None, after: shapely.Geometry | None) -> float:
    if before is None or after is None or outline_of(before) == outline_of(after):
        return 0.0
    if shapely.get_num_coordinates([before, after]).min() < _MANY_VERTICES:
        return float(shapely.hausdorff_distance(before, after))
    return max(_farthest(before, after), _farthest(after, before))


def _farthest(start: shapely.Geometry, end: shapely.Geometry) -> float:
    """How far from the outline of `end` a vertex of `start` lies at most."""
    starts, ends, _ = segments_of([end])
    tree = shapely.STRtree(shapely.linestrings(np.stack([starts, ends], axis=1)))
    vertices = shapely.points(shapely.get_coordinates(start))
    return float(tree.query_nearest(vertices, return_distance=True, all_matches=False)[1].max())


def _bounds(*geometries: shapely.Geometry | None) -> list[float]:
    """SQLite stores the NaN of no geometry as NULL."""
    found = [geometry for geometry in geometries if geometry is not None]
    return shapely.total_bounds(found).tolist() if found else [np.nan] * 4
