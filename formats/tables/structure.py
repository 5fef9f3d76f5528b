"""From a file's rows to a table: the header, the records, and what is neither."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from formats.messages import Message, listing, msg
from formats.sheets import Merged, Sheet
from formats.tables.body import Body
from formats.tables.columns import guess_columns
from formats.tables.from_sheet import sheet_rows
from formats.tables.header import NO_HEADER, Header, HeaderFinder
from formats.tables.model import Reason, Row, Table, Vocabulary

_OBREB = "Obręb"
_OBREB_CAPTION = re.compile(
    r"(?:^|[,;]\s*)obr[eę]b(?:\s+ewid\w*\.?)?(?:\s+nr\.?)?[\s:]+(\w[^,;]*)", re.IGNORECASE
)
#: Inside a sentence only a code is sure to be an obręb's, and only if it is the one code there.
_OBREB_IN_TITLE = re.compile(
    r"\bobr[eę]b(?:ie|u)?(?:\s+ewid\w*\.?)?(?:\s+nr\.?)?[\s:]+((?:\d{6}_\d\.)?0\d{3})\b",
    re.IGNORECASE,
)
_MERGES_NEAR_HEADER = 2000


def find_table(
    rows: Sequence[Row],
    vocabulary: Vocabulary,
    *,
    key_fields: Collection[str] = (),
    header_line: int | None = None,
    optional_header: bool = False,
    merged: Sequence[Merged] = (),
    ragged: bool = False,
) -> Table:
    """Tell the header and the records from titles, totals and footers.

    `rows` are those that hold anything; they are not changed. `key_fields` are the fields that
    name a record, which helps to tell one from a total. The header is the early row, or rows, in
    which `vocabulary` recognises most, unless `header_line` gives its first line (0 for none).
    With `optional_header`, a row is the header only if it names two fields. `ragged` says that
    the rows are split text, where a row longer than the header is a fault.
    """
    last = header_line or (rows[:40][-1].line if rows else 0)
    early = [m for m in merged if m.top < last + 4][-_MERGES_NEAR_HEADER:]
    finder = HeaderFinder(rows, vocabulary, early)
    header = finder.likeliest() if header_line is None else finder.at_line(header_line)
    if optional_header and header_line is None and len(header.columns) < 2:
        header = NO_HEADER
    first = header.rows[0].line if header.rows else header_line or 0
    end = header.rows[-1].line if header.rows else first
    titles = list(rows[: _index(rows, first)])
    body = Body(
        header, titles, finder, [header.columns[f] for f in key_fields if f in header.columns]
    )
    below = rows[_index(rows, end + 1) :]
    body.read(below, _filled_down(below, merged), merged)
    faults = body.faults + (_too_long(body.rows, header) if ragged else [])
    width = max(len(header.headings), *(len(row.cells) for row in body.rows), 0)
    table = Table(
        first,
        header.headings + [""] * (width - len(header.headings)),
        [_padded(row, width) for row in body.rows],
        [],
        "",
        msg("a table"),
        sorted(faults, key=lambda fault: fault[0]),
        passed=sorted(body.passed, key=lambda row: row.line),
    )
    if end > first:
        table.decisions.append(
            msg("the header takes lines %(first)s to %(last)s.", first=first, last=end)
        )
    return _with_obreb_of_captions(table, header, vocabulary)


def table_of_sheet(sheet: Sheet, vocabulary: Vocabulary, **options: Any) -> Table:
    """`find_table` for a sheet: its merged cells are filled, and its hidden rows are told of."""
    table = find_table(sheet_rows(sheet), vocabulary, merged=sheet.merged, **options)
    if hidden := [row.line for row in table.rows if row.line - 1 in sheet.hidden_rows]:
        note = msg("lines that the sheet hides are read too: %(lines)s.", lines=listing(hidden))
        table.decisions.append(note)
    description = msg("spreadsheet, sheet “%(sheet)s”", sheet=sheet.name)
    return replace(table, sheet=sheet.name, sheets=[sheet.name], description=description)


def _index(rows: Sequence[Row], line: int) -> int:
    return bisect_left(rows, line, key=lambda row: row.line)


def _padded(row: Row, width: int) -> Row:
    short = width - len(row.cells)
    return Row(row.line, row.cells + [""] * short) if short else row


def _filled_down(rows: Sequence[Row], merged: Sequence[Merged]) -> list[Row]:
    """The rows with each merged cell's value in all of its rows."""
    filled, lines = list(rows), [row.line for row in rows]
    reached: dict[int, int] = {}
    for top, left, bottom, _ in sorted(m for m in merged if m.bottom > m.top):
        at = bisect_left(lines, top + 1)
        if top <= reached.get(left, -1) or lines[at : at + 1] != [top + 1]:
            continue
        reached[left] = bottom
        if left >= len(rows[at].cells) or (value := rows[at].cells[left]) == "":
            continue
        for i in range(at + 1, bisect_right(lines, bottom + 1)):
            if filled[i] is rows[i]:
                filled[i] = Row(lines[i], list(rows[i].cells))
            cells = filled[i].cells
            cells += [""] * (left + 1 - len(cells))
            if cells[left] == "":
                cells[left] = value
    return filled


def _too_long(rows: list[Row], header: Header) -> list[tuple[int, Message]]:
    long = [row.line for row in rows if 0 < len(header.headings) < len(row.cells)]
    cause = msg("the row has more cells than the header. Is a separator inside a text not quoted?")
    return [(line, cause) for line in long if len(long) * 2 <= len(rows)]


def _with_obreb_of_captions(table: Table, header: Header, vocabulary: Vocabulary) -> Table:
    """Add a column for the obręb where only titles or captions name it: "Obręb: 0007"."""
    field = next(iter(guess_columns([_OBREB], vocabulary)), None)
    if field is None or field in header.columns or not header.rows:
        return table
    titles = (row for row in table.passed if row.reason in (Reason.TITLE, Reason.HEADER))
    found = {row.line: name for row in titles if (name := _obreb_named(row.text))}
    if not found:
        return table
    lines, names = list(found), ["", *found.values()]
    rows = [Row(line, [*cells, names[bisect_left(lines, line)]]) for line, cells in table.rows]
    note = msg("the obręb is taken from the captions on lines %(lines)s.", lines=listing(lines))
    return replace(
        table, headings=[*table.headings, _OBREB], rows=rows, decisions=[*table.decisions, note]
    )


def _obreb_named(title: str) -> str:
    if match := _OBREB_CAPTION.search(title):
        return match[1].strip()
    single = len(re.findall(r"\b0\d{3}\b", title)) == 1
    return match[1] if single and (match := _OBREB_IN_TITLE.search(title)) else ""
