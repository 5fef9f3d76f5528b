"""Makes the index of a map from its files."""

import io
import json
import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import IO, Any

import shapely

from formats.archives import Member, unpacked
from formats.messages import Message, excerpt, listing, msg
from formats.swde.records import is_swde
from maps.drawing.layers import LAYERS
from maps.drawing.objects import Box
from maps.index.changes import compare
from maps.index.from_gml import GmlReader
from maps.index.from_swde import read_swde
from maps.index.linking import link
from maps.index.overview import make_overview
from maps.index.places import Group, around, extents_of, fill_trees, holds
from maps.index.records import Summary
from maps.index.schema import FORMAT, TABLES
from maps.index.systems import Move, settle_system
from maps.index.writing import Writer

Sources = Sequence[tuple[str, Callable[[], IO[bytes]]]]

#: The share of the work that reading takes.
_READING = 0.8
_HEAD = 65_536
#: A cadastral unit may reach this far, in metres, beyond the objects delivered with it.
_FAR = 30_000
#: After any byte order mark, declaration and comments.
_GML = re.compile(
    rb"[^<]{0,100}(?>\s*(?:<\?.*?\?>|<!--.*?-->))*+\s*<(?:[\w.-]+:)?FeatureCollection\b", re.DOTALL
)
# The file is renamed into place only when it is whole, so it needs no journal.
_PRAGMAS = f"""
PRAGMA page_size = 8192; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
PRAGMA cache_size = -100000; PRAGMA temp.journal_mode = OFF; PRAGMA user_version = {FORMAT};
"""


def build_index(
    sources: Sources,
    path: Path,
    *,
    baselines: Mapping[str, Path] | None = None,
    move: Move | None = None,
    progress: Callable[[float], None] = lambda _: None,
    area: shapely.Geometry | None = None,
) -> Summary:
    """Index GML and SWDE files, or ZIPs of them, each given as its name and a way to open it.

    `baselines` are indexes to compare with. With an `area`, in the map's system, a baseline's object
    outside it is not missed; with an empty one, none is. `progress` is told the share done, from
    0 to 1. A damaged file is refused, and then nothing is left at `path`.
    """
    unfinished = path.with_name(path.name + ".part")
    unfinished.unlink(missing_ok=True)
    try:
        uri = unfinished.resolve().as_uri()
        with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as db:
            db.executescript(f"{_PRAGMAS} BEGIN; {TABLES}")
            writer, summary = Writer(db), Summary()
            _read(writer, sources, summary.notes, progress)
            summary.system = settle_system(db, move, summary.notes)
            fill_trees(db)
            progress(0.9)
            _sum_up(writer, summary)
            if summary.covered:
                make_overview(db, writer.sorts, summary.covered)
            for name, baseline in (baselines or {}).items():
                compare(writer, summary, name, baseline, area)
            db.execute("INSERT INTO summary VALUES (?)", (json.dumps(summary.to_json()),))
            db.execute("COMMIT")
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
    progress(1.0)
    return summary


def _read(
    writer: Writer, sources: Sources, notes: list[Message], progress: Callable[[float], None]
) -> None:
    gml = GmlReader(writer)
    passed_over = []
    for number, (name, open_source) in enumerate(sources):
        with open_source() as file, unpacked(file, name) as contents:
            formats = [(member, _format_of(member)) for member in contents.files]
            total = sum(member.size for member, found in formats if found)
            share = _READING / len(sources)
            meter = _Meter(progress, number * share, share / max(total, 1))
            for member, found in formats:
                if not found:
                    passed_over.append(excerpt(member.name, 300))
                    continue
                with member.open() as stream:
                    metered = io.BufferedReader(_Metered(stream, meter.advance))
                    if found == "swde":
                        read_swde(writer, metered, member.name)
                    else:
                        gml.read(metered, member.name)
    if passed_over:
        names = listing(passed_over)
        notes.append(
            msg("These files are not GML or SWDE, so are not drawn: %(names)s.", names=names)
        )
    gml.finish()
    writer.finish()
    link(writer, gml.operaty_at)


def _format_of(member: Member) -> str:
    """A file named as a map is read as one, so that damage to its start is refused, not missed."""
    head, name = member.head(_HEAD), member.name.lower()
    if is_swde(head):
        return "swde"
    text = head.replace(b"\0", b"")
    if name.endswith(".gml") or _GML.match(text):
        return "gml"
    return "swde" if name.endswith((".swd", ".swde")) else ""


def _sum_up(writer: Writer, summary: Summary) -> None:
    sorts = {id_: sort for sort, id_ in writer.sorts.items()}
    layers: Counter[str] = Counter()
    symbols, groups, broken = set(), [], 0
    for id_, count, drawn, faults, *box in writer.db.execute(
        """SELECT sort, count(*), count(west), count(fault), min(west), min(south), max(east),
        max(north) FROM objects WHERE ended = '' GROUP BY sort"""
    ).fetchall():
        sort = sorts[id_]
        layers[sort.layer] += count
        broken += faults
        if drawn:
            symbols.add((sort.symbol, sort.symbol_kind, sort.dimension))
            groups.append(Group(id_, sort, drawn, Box(*box)))
            writer.db.execute("UPDATE sorts SET drawn = ? WHERE id = ?", (drawn, id_))
    summary.count = layers.total()
    summary.layers = {key: layers[key] for key in LAYERS if key in layers}
    summary.symbols = sorted(symbols)
    if groups:
        summary.bounds = around(group.box for group in groups)
        summary.covered, summary.extent = extents_of(writer.db, summary.system, groups)
    if broken:
        note = msg("Objects not drawn because their geometry is broken: %(count)s.", count=broken)
        summary.notes.append(note)
    if (
        summary.covered
        and summary.bounds
        and not holds(summary.covered.grown(_FAR), summary.bounds)
    ):
        summary.notes.append(msg("Some objects lie far from the others, outside the first view."))


class _Meter:
    """Turns bytes read into progress, told at most once for each hundredth."""

    def __init__(self, tell: Callable[[float], None], done: float, per_byte: float) -> None:
        self._tell, self._per_byte = tell, per_byte
        self._done = self._told = done

    def advance(self, count: int) -> None:
        self._done = min(self._done + count * self._per_byte, _READING)
        if self._done - self._told >= 0.01:
            self._told = self._done
            self._tell(self._done)


class _Metered(io.RawIOBase):
    def __init__(self, file: IO[bytes], advance: Callable[[int], None]) -> None:
        self._file, self._advance = file, advance

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._advance(len(data))
        return len(data)
