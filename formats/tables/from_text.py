"""A CSV file's rows."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from formats.messages import Message, Refusal, located, msg
from formats.tables.model import MAX_ROWS, Row
from formats.tables.values import trimmed_row
from formats.text import decode, uncertain_code_page

_SEPARATORS = ";\t,|"


def text_rows(data: bytes, name: str, encoding: str) -> tuple[list[Row], str, Message]:
    """The rows that hold anything, their separator, and how the file was understood."""
    decoded = decode(data, name, encoding)
    text = decoded.text
    if doubt := next((c for c in sorted(decoded.doubtful) if c in text), None):
        at = text.index(doubt)
        cause = uncertain_code_page(text[max(at - 15, 0) : at + 15])
        raise Refusal(located(cause, name, text.count("\n", 0, at) + 1))
    separator = _separator(text[:50_000])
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
            row = trimmed_row(line, cells)
            if row.cells and not (len(row.cells) == 1 and row.cells[0].startswith("sep=")):
                rows.append(row)
            if len(rows) > MAX_ROWS:
                break
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal(
            located(msg("a quotation mark is misplaced or not closed."), name, line)
        ) from None
    return rows


def _separator(sample: str) -> str:
    """The sign that splits most early rows into the same number of cells."""
    widths = {sign: _widths(sample, sign) for sign in _SEPARATORS}
    # Decimal commas can be more regular than rows that end at their last filled cell.
    if any(widths[sign].total() > widths[","].total() for sign in ";\t"):
        del widths[","]
    return max(
        widths,
        key=lambda sign: max(((n, width) for width, n in widths[sign].items()), default=(0, 0)),
    )


def _widths(sample: str, separator: str) -> Counter[int]:
    """How many early rows split into each number of cells, above one."""
    reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    try:
        return Counter(len(row) for row in islice(reader, 60) if len(row) > 1)
    except csv.Error:
        return Counter()
