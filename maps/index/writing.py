"""Takes objects from the readers and writes them in batches."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

import json
import sqlite3
from collections.abc import Iterable, Sequence

from formats.egib import ids
from formats.gml.content import Pair
from formats.gml.wkb import Packed
from maps.index.schema import SEPARATOR, Sort, joined, pack, term_of
from maps.index.symbols import sort_of

BATCH = 2000
_NAMES = {"EGB_DzialkaEwidencyjna": "idDzialki", "EGB_Budynek": "idBudynku"}

#: What cannot be settled until every file has been read.
_PENDING = """
CREATE TEMP TABLE shown (
    file_start, target, space, version, turn, symbol_size, east, north, justification, angle,
    leader_east, leader_north, size, text, doubtful_text
);
CREATE TEMP TABLE heights (owner INTEGER, file_start, target, space);
CREATE TEMP TABLE citations (object INTEGER, target);
CREATE TEMP TABLE found_terms (term, is_operat, object);
"""

Row = tuple[object, ...]


class Writer:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        self.count = 0
        self.sorts: dict[Sort, int] = {}
        self.frames: dict[tuple[str, str], int] = {}
        self._sort_ids: dict[Row, int] = {}
        self._objects: list[Row] = []
        self._extras: list[Row] = []
        self.shown: list[Row] = []
        self.heights: list[Row] = []
        self.citations: list[Row] = []
        self.terms: list[Row] = []
        for statement in _PENDING.split(";"):
            db.execute(statement)

    def frame(self, file: str, system: str) -> int:
        return self.frames.setdefault((file, system), len(self.frames) + 1)

    def sort_id(self, sort: Sort) -> int:
        return self.sorts.setdefault(sort, len(self.sorts) + 1)

    def add(
        self,
        of_class: tuple[str, int, str, str],
        origin: tuple[int, int, str, str, str, str, str, str],
        attributes: list[Pair],
        withheld: list[Pair],
        shape: Packed,
        guides: dict[str, list[tuple[float, float]]] | None = None,
    ) -> int:
        """Add an object whose attributes have been screened, and return its id.

        `of_class` is its base, model, class and the attribute that holds its kind. `origin` is the
        columns from `frame` to `ended`.
        """
        self.count = id_ = self.count + 1
        values = joined(attributes)
        get = values.get
        kind = get(of_class[3], "")
        key = (
            *(of_class, kind, shape.dimension),
            *(get("zrodlo"), get("rodzajSieci"), get("rodzajKomun"), get("czyWiata")),
        )
        if (sort := self._sort_ids.get(key)) is None:
            found = sort_of(*of_class[:3], kind, values, shape.dimension)
            sort = self._sort_ids[key] = self.sort_id(found)
        operat = get("numerOperatu") or get("idMaterialu") or get("numerOperatuTechnicznego") or ""
        name = get(_NAMES.get(of_class[2], ""), "")
        if not origin[-1]:
            if operat:
                self.cite(id_, operat)
            if name:
                self.terms += [(term, 0, id_) for term in _terms(name)]
        texts = pack(attributes), pack(withheld) if withheld else "", operat
        self._objects.append((id_, sort, *origin, *texts, *shape.bounds, shape.wkb))
        if name or guides or shape.fault:
            fault = shape.fault and json.dumps(shape.fault.to_json())
            self._extras.append(
                (*self._objects.pop(), name, json.dumps(guides) if guides else None, fault)
            )
        if not id_ % BATCH:
            self.flush()
        return id_

    def cite(self, id_: int, operat: str) -> None:
        """A field may list several operaty."""
        if "," in operat or ";" in operat:
            self.terms += [(term_of(number), 1, id_) for number in operaty_in(operat)]
        else:
            self.terms.append((term_of(operat), 1, id_))

    def flush(self) -> None:
        plain = "objects (id, sort, frame, line, gml_id, space, local_id, version, began, ended, "
        plain += "attributes, withheld, operaty, west, south, east, north, wkb)"
        for table, rows in (
            (plain, self._objects),
            ("objects", self._extras),
            ("shown", self.shown),
            ("heights", self.heights),
            ("citations", self.citations),
            ("found_terms", self.terms),
        ):
            insert(self.db, table, rows)
            rows.clear()

    def finish(self) -> None:
        """Write what the rows refer to. It may be called again once there is more."""
        self.flush()
        sorts = [(id_, *sort, 0) for sort, id_ in self.sorts.items()]
        insert(self.db, "sorts", sorts, "OR IGNORE")
        frames = [(id_, *frame) for frame, id_ in self.frames.items()]
        insert(self.db, "frames", frames, "OR IGNORE")


def insert(db: sqlite3.Connection, table: str, rows: Sequence[Row], conflict: str = "") -> None:
    if rows:
        places = ",".join("?" * len(rows[0]))
        db.executemany(f"INSERT {conflict} INTO {table} VALUES ({places})", rows)


def operaty_in(text: str) -> list[str]:
    parts = text.replace(";", ",").replace(SEPARATOR, ",").split(",")
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))


def _terms(name: str) -> Iterable[str]:
    """A parcel is asked for by its identifier or any tail of it, or as `7-253/1`."""
    parts = ids.split(name)
    number = parts.number
    bare = number.partition(".")[2] if number.startswith("AR_") else number
    terms = {term_of(name), number, bare, bare.removesuffix("_BUD")}
    if parts.obreb:
        terms |= {f"{parts.obreb}.{number}", f"{parts.obreb}.{bare}"}
    return terms
