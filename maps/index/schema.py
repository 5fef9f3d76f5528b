"""The tables of an index file, and how values are packed into them."""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from formats.gml.content import Pair

#: Raised whenever an index made earlier would be read or drawn wrongly. Such a one is made anew.
FORMAT = 2

#: The values of `last_scale`. Each has an R-tree, so a small scale never visits what it hides.
SCALES = (1000, 2000, 5000)

#: Separates packed texts. XML cannot hold it.
SEPARATOR = "\x1f"


class Sort(NamedTuple):
    """What many objects have in common."""

    base: str
    #: 2021, 2015, 2001 for SWDE, or 0 for a foreign schema.
    model: int
    type: str
    kind: str
    symbol: str
    symbol_kind: str
    #: `rodzajSieci` and `zrodlo`, in the codes of 2021.
    network: str
    source: str
    dimension: int
    layer: str
    scale: int


_OBJECT = """
    id INTEGER PRIMARY KEY,
    sort INTEGER,
    -- The file and the coordinate system that it was written in.
    frame INTEGER,
    line INTEGER,
    gml_id TEXT,
    -- Together they name the object in all its versions: its URN, if it has an idIIP.
    space TEXT,
    local_id TEXT,
    version TEXT,
    began TEXT,
    ended TEXT,
    attributes TEXT,
    -- The names of the other attributes, each with a short digest that shows when it changes.
    withheld TEXT,
    operaty TEXT,
    west REAL,
    south REAL,
    east REAL,
    north REAL,
    wkb BLOB,
    name TEXT DEFAULT '',
    guides TEXT,
    fault TEXT
"""

TABLES = f"""
CREATE TABLE summary (json TEXT);
CREATE TABLE sorts (id INTEGER PRIMARY KEY, {", ".join(Sort._fields)}, drawn INTEGER DEFAULT 0);
CREATE TABLE frames (id INTEGER PRIMARY KEY, file TEXT, system TEXT);
CREATE TABLE objects ({_OBJECT});
-- The baselines' objects that were changed or removed.
CREATE TABLE earlier ({_OBJECT});
-- A row for each label, or one with no place for a presentation that has no labels.
CREATE TABLE marks (
    object INTEGER, number INTEGER, turn REAL, symbol_size REAL, east REAL, north REAL,
    justification INTEGER, angle REAL, leader_east REAL, leader_north REAL, size REAL, text TEXT,
    PRIMARY KEY (object, number)
) WITHOUT ROWID;
-- What current objects are searched by, besides their identifiers.
CREATE TABLE terms (
    term TEXT, is_operat INTEGER, object INTEGER, PRIMARY KEY (term, is_operat, object)
) WITHOUT ROWID;
CREATE TABLE changes (
    baseline TEXT, id INTEGER, state TEXT, before INTEGER, after INTEGER, moved REAL,
    attributes TEXT, local_id TEXT, space TEXT, west REAL, south REAL, east REAL, north REAL,
    PRIMARY KEY (baseline, id)
) WITHOUT ROWID;
CREATE INDEX changes_by_object ON changes (local_id);
CREATE TABLE overview (
    zoom INTEGER, x INTEGER, y INTEGER, layer TEXT, source TEXT, pixels BLOB, ink BLOB
);
CREATE INDEX overview_by_tile ON overview (zoom, x, y);
""" + "".join(
    f"CREATE VIRTUAL TABLE places_{scale} USING rtree(id, west, east, south, north);"
    for scale in SCALES
)


def pack(pairs: Iterable[Pair]) -> str:
    return SEPARATOR.join(chain.from_iterable(pairs))


def unpack(text: str) -> list[Pair]:
    words = text.split(SEPARATOR)
    return list(zip(words[::2], words[1::2], strict=False))


def joined(pairs: list[Pair], separator: str = ",") -> dict[str, str]:
    """The values by name, with repeated ones joined."""
    values = dict(pairs)
    if len(values) < len(pairs):
        repeated: dict[str, list[str]] = {name: [] for name in values}
        for name, value in pairs:
            repeated[name].append(value)
        return {name: separator.join(found) for name, found in repeated.items()}
    return values


def term_of(text: str) -> str:
    """Searches ignore case and spaces."""
    return "".join(text.split()).upper()


def read_only(path: Path) -> str:
    """The URI by which SQLite opens a finished index: it takes no lock and writes nothing."""
    return f"{Path(path).resolve().as_uri()}?mode=ro&immutable=1"
