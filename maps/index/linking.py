"""Settles what links objects, once every file has been read: labels, heights and operaty."""
# ruff: noqa: S608  (The SQL is put together from constants; values are always bound.)

from collections import defaultdict
from collections.abc import Callable
from itertools import groupby
from operator import itemgetter

from maps.drawing.layers import NETWORKS, layer_of
from maps.index.schema import SEPARATOR
from maps.index.writing import Writer, operaty_in

#: A label or a leader's end that lies farther from its object, in metres, is taken for a mistake.
MAX_LABEL_DISTANCE = 1000

_NEAR = f"""(
    s.{{0}}east BETWEEN o.west - {MAX_LABEL_DISTANCE} AND o.east + {MAX_LABEL_DISTANCE}
    AND s.{{0}}north BETWEEN o.south - {MAX_LABEL_DISTANCE} AND o.north + {MAX_LABEL_DISTANCE}
)"""
# The current object that a link `s` names. Several files may use one identifier, so the first
# match from the start of the link's own file is preferred.
_TARGET = """coalesce(
    (SELECT min(id) FROM objects WHERE {0} AND ended = '' AND id >= s.file_start),
    (SELECT max(id) FROM objects WHERE {0} AND ended = '')
)"""
_NAMED = f"""o.id = CASE s.space
    WHEN '' THEN {_TARGET.format("gml_id = s.target")}
    ELSE {_TARGET.format("local_id = s.target AND space = s.space")}
END"""
# A text that might name a person is kept only if one of the object's attributes says the same.
# The presentation of another version, which the files also hold, is not the current one's.
_MARKS = f"""
INSERT INTO marks
SELECT o.id, s.rowid, turn, symbol_size, iif({_NEAR.format("")}, s.east, NULL), s.north,
    justification, angle, iif({_NEAR.format("leader_")}, leader_east, NULL), leader_north, size,
    iif(doubtful_text != '' AND instr(attributes, doubtful_text), doubtful_text, text)
FROM shown s CROSS JOIN objects o
WHERE {_NAMED} AND o.wkb IS NOT NULL AND (
    s.version IN ('', o.version) OR NOT EXISTS (
        SELECT 1 FROM objects WHERE local_id = s.target AND space = s.space AND version = s.version
    )
)"""
_HEIGHTS = f"""
SELECT o.id, o.sort, owner.sort FROM heights s CROSS JOIN objects o CROSS JOIN objects owner
WHERE {_NAMED} AND owner.id = s.owner
"""


def link(writer: Writer, operaty_at: Callable[[str], list[str]]) -> None:
    db = writer.db
    db.execute("CREATE INDEX objects_by_gml_id ON objects (gml_id)")
    db.execute("CREATE INDEX objects_by_local_id ON objects (local_id)")
    db.execute(_MARKS)
    _give_heights_their_networks(writer)
    _name_operaty(writer, operaty_at)
    writer.finish()
    db.execute("INSERT OR IGNORE INTO terms SELECT * FROM found_terms ORDER BY 1, 2, 3")


def _give_heights_their_networks(writer: Writer) -> None:
    sorts = {id_: sort for sort, id_ in writer.sorts.items()}
    networks: dict[tuple[int, int], set[str]] = defaultdict(set)
    for id_, own, owners in writer.db.execute(_HEIGHTS):
        owner = sorts[owners]
        if sorts[own].symbol == "GES_Rzedna":
            networks[id_, own].update((NETWORKS.get(owner.symbol) or owner.network).split(","))
    resorted: dict[tuple[int, str], int] = {}
    rows = []
    for (id_, own), letters in networks.items():
        network = ",".join(sorted(letters - {""}))
        if (own, network) not in resorted:
            layer = layer_of("GES_Rzedna", {"rodzajSieci": network})
            sort = sorts[own]._replace(network=network, layer=layer)
            resorted[own, network] = writer.sort_id(sort)
        rows.append((resorted[own, network], id_))
    writer.db.executemany("UPDATE objects SET sort = ? WHERE id = ?", rows)


def _name_operaty(writer: Writer, operaty_at: Callable[[str], list[str]]) -> None:
    db = writer.db
    for id_, links in groupby(db.execute("SELECT * FROM citations"), itemgetter(0)):
        if numbers := [number for _, target in links for number in operaty_at(target)]:
            own, ended = db.execute(
                "SELECT operaty, ended FROM objects WHERE id = ?", (id_,)
            ).fetchone()
            listed = SEPARATOR.join(operaty_in(",".join([own, *numbers])))
            db.execute("UPDATE objects SET operaty = ? WHERE id = ?", (listed, id_))
            if not ended:
                writer.cite(id_, ",".join(numbers))
