"""Recognises and reads the input's files, and says which side each one is."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import IO, NamedTuple

from formats import litter
from formats.archives import Member, unpacked
from formats.egib.from_gml import read_gml
from formats.egib.from_listing import is_listing, read_listing
from formats.egib.from_swde import read_swde
from formats.egib.from_table import read_register_table
from formats.egib.model import Register
from formats.messages import Message, Refusal, located, msg
from formats.swde.records import is_swde
from formats.tables import MAX_BYTES
from formats.text import decode, fold
from formats.workbooks import is_workbook

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".ods", ".xls")
_WEB_PAGES = (".htm", ".html", ".mht", ".mhtml")
_REGISTERS = (*_SPREADSHEETS, ".csv", ".tsv", ".txt", ".swd", ".swde", ".gml")


class Source(NamedTuple):
    name: str
    open: Callable[[], IO[bytes]]
    #: "description" or "map"; "" to have it recognised.
    side: str = ""


class Part(NamedTuple):
    name: str
    register: Register
    #: "register" knows its own sides; a "table" or a "listing" can be either.
    kind: str
    side: str


def read_sources(
    sources: Sequence[Source], notes: list[Message], progress: Callable[[float], None]
) -> list[tuple[str, Register]]:
    parts: list[Part] = []
    for done, source in enumerate(sources, 1):
        if source.side not in ("", "description", "map"):
            raise ValueError(source.side)
        with source.open() as file:
            parts += _read_source(file, source, notes)
        progress(done / len(sources))
    registers = []
    for part in parts:
        side = part.side or ("" if part.kind == "register" else _guess_side(part, parts))
        notes += [
            note if note.values.get("file") == part.name else located(note, part.name)
            for note in part.register.notes
        ]
        if side:
            taken = msg("taken as the map.") if side == "map" else msg("taken as the description.")
            notes.append(located(taken, part.name))
        registers.append((part.name, _one_side(part, side)))
    return registers


def _read_source(file: IO[bytes], source: Source, notes: list[Message]) -> list[Part]:
    with unpacked(file, source.name) as contents:
        notes += contents.notes
        parts = []
        for member in contents.files:
            if part := _read_member(member, source.side, alone=len(contents.files) == 1):
                parts.append(part)
            else:
                notes.append(located(msg("passed over: not a register's file."), member.name))
    return parts


def _read_member(member: Member, side: str, *, alone: bool) -> Part | None:
    """None for a file that only accompanies the data. A file that comes alone is always read."""
    head = member.head()
    if not alone and not _may_be_register(member.name.lower(), head):
        return None
    try:
        with member.open() as file:
            return _read(file, member.name, side)
    except Refusal:
        if not alone and member.name.lower().endswith(_WEB_PAGES):
            return None  # Most likely a report or a page of help.
        is_text = member.name.lower().endswith(".txt") and not alone
        if is_text and litter.is_read_me(member.name, head):
            return None
        raise


def _may_be_register(name: str, head: bytes) -> bool:
    if name.endswith(".xml"):  # Excel's "XML 2003" has the root Workbook.
        return litter.other_xml_root(head) in ("", "Workbook")
    if name.endswith(_WEB_PAGES):
        return is_workbook(head)
    return name.endswith(_REGISTERS) or is_swde(head) or litter.holds_features(head)


def _read(file: IO[bytes], name: str, side: str) -> Part:
    head = file.read(litter.HEAD_BYTES)
    file.seek(0)
    if is_swde(head):
        return Part(name, read_swde(file, name), "register", side)
    # A spreadsheet saved as HTML or XML starts with "<" too.
    is_markup = head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
    if litter.holds_features(head) or (is_markup and not is_workbook(head)):
        return Part(name, read_gml(file, name), "register", side)
    data = file.read(MAX_BYTES + 1)
    if (
        len(data) <= MAX_BYTES
        and not is_workbook(data)
        and is_listing(text := decode(data, name).text)
    ):
        return Part(name, read_listing(text, name), "listing", side)
    return Part(name, read_register_table(data, name), "table", side)


def _stated_side(part: Part) -> str:
    name = fold(part.name.replace("\\", "/").rpartition("/")[2])
    if part.side or part.kind == "register":
        return part.side
    if "opis" in name or "descr" in name:
        return "description"
    hinted = any(word in name for word in ("map", "geom", "graf", "rozlicz"))
    return "map" if hinted or part.kind == "listing" else ""


def _guess_side(part: Part, parts: Sequence[Part]) -> str:
    """By its name or kind; otherwise it is the side that the other files lack."""
    if side := _stated_side(part):
        return side
    of_parcels = bool(part.register.parcels)
    sides: set[str] = set()
    for other in parts:
        found = other.register
        described = found.parcels if of_parcels else found.buildings
        if other is part:
            continue
        if other.kind != "register":
            sides.update([_stated_side(other)] if described else [])
            continue
        if described and other.side != "map":
            sides.add("description")
        if (
            found.parcel_shapes if of_parcels else found.building_shapes
        ) and other.side != "description":
            sides.add("map")
    if "" in sides or len(sides) > 1:
        cause = msg("say whether this table is the description or the map.")
        raise Refusal(located(cause, part.name))
    return "map" if "description" in sides else "description"


def _one_side(part: Part, side: str) -> Register:
    found = part.register
    if side == "description":
        return Register(parcels=found.parcels, buildings=found.buildings)
    if side == "map" and part.kind == "register":
        return replace(found, parcels=[], buildings=[])
    if side == "map":
        return Register(listed_parcels=found.parcels, listed_buildings=found.buildings)
    return found
