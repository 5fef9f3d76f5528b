"""Tables as offices export them: CSV in any Polish encoding, XLSX, XLS and ODS."""

import csv
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from formats.limits import check_size
from formats.messages import Message, Refusal, located, msg
from formats.text import decode, fold, uncertain_code_page
from formats.workbooks import Sheet, cell_text, is_workbook, read_workbook

MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200
_HEADER_WITHIN = 30
_SEPARATORS = ";\t,|"

#: For each field, the headings that mean it: a regular expression for `heading_key`.
Vocabulary = Mapping[str, str]


class Row(NamedTuple):
    line: int
    #: Text, numbers or dates, as many as there are headings; "" where empty.
    cells: list[Any]


@dataclass(frozen=True)
class Table:
    header_line: int
    headings: list[str]
    rows: list[Row]
    #: The names of all sheets that hold anything, and of the one that was read.
    sheets: list[str]
    sheet: str
    description: Message
    #: Rows that are wrong whatever the columns mean.
    faults: list[tuple[int, Message]]
    #: Of a text file's cells; "" for a spreadsheet.
    separator: str = ""


def heading_key(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(heading))


def guess_columns(headings: Sequence[str], vocabulary: Vocabulary) -> dict[str, int]:
    """Each field's column, where a heading names it."""
    keys = [heading_key(heading) for heading in headings]
    found: dict[str, int] = {}
    for field, pattern in vocabulary.items():
        free = (
            i
            for i, key in enumerate(keys)
            if i not in found.values() and re.fullmatch(pattern, key)
        )
        if (column := next(free, None)) is not None:
            found[field] = column
    return found


def read_table(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    *,
    sheet: str = "",
    header_line: int | None = None,
    encoding: str = "",
) -> Table:
    """The header is the early row in which `vocabulary` recognises most, unless it is given."""
    check_size(data, name, MAX_BYTES)
    sheets: list[Sheet] = []
    separator = ""
    if is_workbook(data):
        sheets = read_workbook(data, name)
        named = [found for found in sheets if found.name == sheet] or sheets or [Sheet("", [])]
        chosen = max(
            named, key=lambda found: _best_header(_sheet_rows(found, _HEADER_WITHIN), vocabulary)
        )
        rows, sheet = _sheet_rows(chosen, MAX_ROWS + 1), chosen.name
        description = msg("spreadsheet, sheet “%(sheet)s”", sheet=sheet)
    else:
        rows, separator, description = _text_rows(data, name, encoding)
    if len(rows) > MAX_ROWS or any(len(row.cells) > MAX_COLUMNS for row in rows):
        cause = msg(
            "the limit is %(rows)s rows of %(columns)s columns.", rows=MAX_ROWS, columns=MAX_COLUMNS
        )
        raise Refusal(located(cause, name))
    if not rows:
        raise Refusal(located(msg("the file is empty."), name))
    if header_line is None:
        header_line = -_best_header(rows[:_HEADER_WITHIN], vocabulary)[2]
    header = next((row.cells for row in rows if row.line == header_line), [])
    body, faults = _body([row for row in rows if row.line > header_line], header, ragged=not sheets)
    width = max(len(header), *(len(row.cells) for row in body), 0)
    headings = [" ".join(cell_text(cell).split()) for cell in header] + [""] * (width - len(header))
    for row in body:
        row.cells.extend([""] * (width - len(row.cells)))
    names = [found.name for found in sheets]
    return Table(header_line, headings, body, names, sheet, description, faults, separator)


def _best_header(rows: list[Row], vocabulary: Vocabulary) -> tuple[int, int, int]:
    """Fields recognised, cells filled and minus the line, of the likeliest header."""

    def score(row: Row) -> tuple[int, int, int]:
        known = len(guess_columns([cell_text(cell) for cell in row.cells], vocabulary))
        filled = sum(cell != "" for cell in row.cells)
        return known if filled > 1 or width <= 1 else 0, min(filled, 3), -row.line

    width = max((sum(cell != "" for cell in row.cells) for row in rows), default=0)
    return max(map(score, rows), default=(0, 0, 0))


def _body(
    rows: list[Row], header: list[Any], *, ragged: bool
) -> tuple[list[Row], list[tuple[int, Message]]]:
    """Without the header's repeats and a row that merely numbers the columns."""
    numbering = [str(n) for n in range(1, len(header) + 1)]
    if rows and len(header) > 2 and [cell_text(cell) for cell in rows[0].cells] == numbering:
        rows = rows[1:]
    rows = [row for row in rows if row.cells != header]
    long = [row.line for row in rows if ragged and header and len(row.cells) > len(header)]
    cause = msg("the row has more cells than the header. Is a separator inside a text not quoted?")
    return rows, [(line, cause) for line in long if len(long) * 2 <= len(rows)]


def _trimmed(line: int, cells: Sequence[Any]) -> Row:
    kept = [_clean(cell) if isinstance(cell, str) else cell for cell in cells]
    while kept and kept[-1] == "":
        kept.pop()
    return Row(line, kept)


def _clean(text: str) -> str:
    # A CSV export keeps text from being a formula with an apostrophe.
    if text.startswith(("'=", "'+", "'-", "'@")):
        text = text[1:]
    if text.isascii() and text.isprintable():
        return text.strip()
    visible = (c if c.isprintable() or c == "\n" else " " if c.isspace() else "" for c in text)
    return "".join(visible).strip()


def _sheet_rows(sheet: Sheet, limit: int) -> list[Row]:
    rows = (_trimmed(line, cells) for line, cells in enumerate(sheet.rows, 1))
    return list(islice((row for row in rows if row.cells), limit))


def _text_rows(data: bytes, name: str, encoding: str) -> tuple[list[Row], str, Message]:
    decoded = decode(data, name, encoding)
    text = decoded.text
    if doubt := next((c for c in sorted(decoded.doubtful) if c in text), None):
        at = text.index(doubt)
        cause = uncertain_code_page(text[max(at - 15, 0) : at + 15])
        raise Refusal(located(cause, name, text.count("\n", 0, at) + 1))
    separator = max(_SEPARATORS, key=lambda sign: _regularity(text[:50_000], sign))
    try:
        rows = _split(text, separator, name)
    except Refusal:  # Perhaps only spaces after a closing quote.
        rows = _split(re.sub(rf'(?<=") +(?=[{re.escape(separator)}\n])', "", text), separator, name)
    description = msg(
        "text in %(encoding)s, separated by “%(sign)s”",
        encoding=decoded.encoding.upper(),
        sign=separator.replace("\t", "TAB"),
    )
    return rows, separator, description


def _split(text: str, separator: str, name: str) -> list[Row]:
    """Strictly, so that an unclosed quote is an error and does not swallow the rows after it."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            row = _trimmed(line, cells)
            if row.cells and not (len(row.cells) == 1 and row.cells[0].startswith(("# ", "sep="))):
                rows.append(row)
            if len(rows) > MAX_ROWS:
                break
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal(
            located(msg("a quotation mark is misplaced or not closed."), name, line)
        ) from None
    return rows


def _regularity(sample: str, separator: str) -> tuple[int, int]:
    """How many early rows split into the same number of cells, and that number."""
    try:
        rows = list(
            islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), 60)
        )
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
