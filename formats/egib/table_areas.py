"""The areas in a table of parcels or buildings: their units, and how they are written."""

import re
from dataclasses import replace
from statistics import median

from formats.egib.table_rows import AREA_UNITS, USE_AND_AREA
from formats.messages import BadRow, Message, excerpt, listing, msg
from formats.numbers import parse_decimal
from formats.tables import Heading, Reason, Row, Table, heading_key, split_unit
from formats.tables.columns import unit_named
from formats.text import fold
from formats.workbooks import cell_text

_SIGNS = {1: "m²", 100: "a", 10_000: "ha"}
_HECTARES_IN_TITLE = re.compile(r"\bpow[a-z. ]*( w |[\[(])(ha|hektarach)\b")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def with_areas_joined(table: Table, columns: dict[str, int]) -> Table:
    """Make one column of an area that a form divides among three: 13 ha, 4 a and 50 m²."""
    for first in (columns[key] for key in ("area", "use_area") if key in columns):
        name, unit = _name_and_unit(table.headings[first])
        scales = {first: 10_000} if unit == "ha" else {}
        for i, heading in enumerate(table.headings[first + 1 : first + 3], first + 1):
            other, unit = _name_and_unit(heading)
            if i - 1 in scales and other == name and AREA_UNITS.get(unit, 10_000) < scales[i - 1]:
                scales[i] = AREA_UNITS[unit]
        if len(scales) > 1 and all(_holds_parts(row, scales) for row in table.rows):
            table = _joined(table, name, scales)
    return table


def _name_and_unit(heading: str) -> tuple[str, str]:
    """In a row of its own, a lone "a" is a unit too."""
    if (
        isinstance(heading, Heading)
        and heading.parts[1:]
        and (unit := unit_named(heading.parts[-1]))
    ):
        return " ".join(heading.parts[:-1]), unit
    return split_unit(heading)


def _holds_parts(row: Row, scales: dict[int, int]) -> bool:
    """Whether each cell is a whole number less than the unit before it, not the area again."""
    texts = {i: cell_text(row.cells[i]).strip("-") or "0" for i in scales}
    return all(
        text.isdecimal() and (i - 1 not in scales or float(text) * scales[i] < scales[i - 1])
        for i, text in texts.items()
    )


def _joined(table: Table, name: str, scales: dict[int, int]) -> Table:
    first, end = min(scales), max(scales) + 1
    blanks = [""] * (len(scales) - 1)
    rows = []
    for line, cells in table.rows:
        texts = {i: cell_text(cells[i]).strip("-") for i in scales}
        parts = [float(text) * scales[i] for i, text in texts.items() if text]
        rows.append(Row(line, [*cells[:first], sum(parts) if parts else "", *blanks, *cells[end:]]))
    headings = [*table.headings[:first], f"{name} [m²]", *blanks, *table.headings[end:]]
    note = msg(
        "columns %(columns)s are added up as one area.", columns=listing(i + 1 for i in scales)
    )
    return replace(table, headings=headings, rows=rows, decisions=[*table.decisions, note])


def has_split_area(table: Table, row: Row, columns: dict[str, int]) -> bool:
    """Whether an unquoted decimal comma has made two cells of an area, and the row too long."""
    if table.separator != "," or table.headings[-1] or row.cells[-1] == "":
        return False
    pairs = (row.cells[columns[key] :][:2] for key in ("area", "use_area") if key in columns)
    return any(all(cell.isdigit() for cell in pair) for pair in pairs)


def scales_of(table: Table, columns: dict[str, int], notes: list[Message]) -> dict[str, int]:
    """Square metres in the unit of each column that holds areas. Each decision gets a note."""
    scales: dict[str, int] = {}
    titles = " | ".join(row.text for row in table.passed if row.reason is Reason.TITLE)
    for key in ("area", "use_area", "use"):
        if key not in columns:
            continue
        heading = table.headings[columns[key]]
        texts = [cell_text(row.cells[columns[key]]) for row in table.rows]
        if key == "use":
            texts = [area for text in texts for _, area in USE_AND_AREA.findall(text) if area]
            if "area" in scales or not texts:  # Then they are in the unit of the parcel's area.
                continue
        buildings = "building" in columns
        scales[key] = _scale(heading, texts, titles, buildings=buildings)
        if scales[key] == 1 and not buildings and not table.sheet:
            _refuse_thousands(texts)
        unit = _SIGNS[scales[key]]
        notes.append(msg("“%(heading)s” is read as %(unit)s.", heading=str(heading), unit=unit))
    if not scales:
        notes.append(msg("no column is recognised as an area in ha or m²."))
    return scales


def _refuse_thousands(texts: list[str]) -> None:
    """Where no area has four digits together, `1.334` is more likely 1334 m² than 1.334."""
    longer = [text for text in texts if len(text) > 3]
    if longer and all(map(_THOUSANDS.fullmatch, longer)):
        raise BadRow(
            msg(
                "in areas such as “%(text)s” the mark may part thousands or decimals. "
                "Save them without a thousands separator.",
                text=longer[0],
            )
        )


def _scale(heading: str, texts: list[str], titles: str, *, buildings: bool) -> int:
    """By the column's heading or a title above it, or else by the look of its figures."""
    key, unit = heading_key(heading), _name_and_unit(heading)[1]
    if unit in AREA_UNITS:
        return AREA_UNITS[unit]
    if unit:
        raise BadRow(
            msg("areas must be in m², ares or hectares, not in “%(unit)s”.", unit=excerpt(unit))
        )
    if key.endswith("ha"):
        return 10_000
    if key.endswith(("m2", "m", "mkw")) or "zabudowy" in key or buildings:
        return 1
    if _HECTARES_IN_TITLE.search(fold(titles)):
        return 10_000
    values = [value for text in texts if (value := parse_decimal(text))]
    fractional = any(value % 1 for value in values) or any(
        re.search(r"[.,]0000$", t) for t in texts
    )
    return 10_000 if fractional and values and median(values) < 50 else 1
