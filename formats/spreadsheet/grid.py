"""Collects the cells that a format's reader finds, and stops it at the limits."""

import sys
from typing import Any

from formats.messages import Message, Refusal, located, msg
from formats.sheets import FormattedNumber, Merged, Sheet

# The limits are for all sheets together.
#: Each row counts up to its last filled cell.
MAX_HELD_CELLS = 6_000_000
#: A text that the file stores once counts in every cell that shows it.
MAX_CHARACTERS = 60_000_000
#: What the cells take in the memory of the process that receives them.
MAX_HELD_BYTES = 250_000_000
MAX_CELL_CHARACTERS = 100_000
MAX_SHEETS = 1000
#: Excel's last cell, XFD1048576.
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

#: Rows go to the receiving process in batches. Equal texts in one batch are one object there.
BATCH_ROWS = 4096

_ROW_BYTES, _SLOT_BYTES, _VALUE_BYTES, _FORMATTED_BYTES, _RANGE_BYTES = 72, 8, 32, 112, 200
#: What the reader of tables adds for each row that holds anything.
_TABLE_ROW_BYTES = 150


def address(row: int, column: int) -> str:
    """A cell's name, such as B2, from indexes that start at 0."""
    letters, number = "", column + 1
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(65 + last) + letters
    return f"{letters}{row + 1}"


def far_cell(row: int, column: int) -> Message:
    return msg(
        "the sheet reaches as far as cell %(cell)s. Delete stray cells and save again.",
        cell=address(row, column),
    )


def too_many_cells() -> Message:
    return msg(
        "the spreadsheet has over %(millions)s million cells. "
        "Delete the sheets, columns and stray cells that are not needed, or split the file.",
        millions=MAX_HELD_CELLS / 1e6,
    )


def too_much_memory() -> Message:
    return msg(
        "the spreadsheet needs more memory than one file may take. "
        "Delete the sheets, columns and stray cells that are not needed, or split the file."
    )


def password_protected() -> Message:
    return msg("the spreadsheet is protected with a password. Save a copy without the password.")


class Book:
    """The sheets of one file as they are read, and how much of each limit they have used."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.sheets: list[Sheet] = []
        self.cells = self.characters = self.bytes = self.merged_cells = 0

    def refusal(self, cause: Message, line: int | None = None) -> Refusal:
        return Refusal(located(cause, self.name, line))

    def hold(self, size: int) -> None:
        """Count `size` more bytes against the limit."""
        self.bytes += size
        if self.bytes > MAX_HELD_BYTES:
            raise self.refusal(too_much_memory())

    def add(self, grid: "Grid", name: str, *, hidden: bool = False) -> None:
        """Keep a finished sheet, unless it is empty. Merged ranges are cut to its filled part."""
        if not grid.rows:
            return
        if len(self.sheets) == MAX_SHEETS:
            raise self.refusal(msg("the file has over %(limit)s sheets.", limit=MAX_SHEETS))
        bottom, right = len(grid.rows) - 1, max(map(len, grid.rows)) - 1
        merged = tuple(
            Merged(span.top, span.left, min(span.bottom, bottom), min(span.right, right))
            for span in grid.merged
            if span.top <= bottom and span.left <= right
        )
        self.merged_cells += sum((m.bottom - m.top + 1) * (m.right - m.left + 1) for m in merged)
        if self.merged_cells > MAX_HELD_CELLS:
            raise self.refusal(too_many_cells())
        hidden_rows = frozenset(i for i in grid.hidden_rows if 0 <= i <= bottom and grid.rows[i])
        self.hold(len(hidden_rows) * 3 * _VALUE_BYTES)
        self.sheets.append(Sheet(name[:255], grid.rows, hidden, merged, hidden_rows))


class Grid:
    """One sheet while it is read. Rows and columns count from 0."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.rows: list[list[Any]] = []
        self.merged: list[Merged] = []
        self.hidden_rows: set[int] = set()
        self._texts: dict[str, str] = {}
        self._batch = 0

    def put(self, row: int, column: int, value: Any) -> None:
        if value == "":
            return
        book, rows = self.book, self.rows
        if not (0 <= row < LAST_ROW and 0 <= column < LAST_COLUMN):
            if row < 0 or column < 0:
                raise ValueError("a cell lies before the first")
            raise book.refusal(far_cell(row, column))
        if isinstance(value, str):
            value, size = self._text(row, column, value)
        else:
            size = _FORMATTED_BYTES if type(value) is FormattedNumber else _VALUE_BYTES
        while row >= len(rows):
            rows.append([])
            size += _ROW_BYTES
        cells = rows[row]
        if not cells:
            size += _TABLE_ROW_BYTES
        gap = column - len(cells)
        if gap < 0:
            cells[column] = value
        else:
            if gap:
                cells.extend([""] * gap)
            cells.append(value)
            size += (gap + 1) * _SLOT_BYTES
            book.cells += gap + 1
            if book.cells > MAX_HELD_CELLS:
                raise book.refusal(too_many_cells())
        book.bytes += size  # As `hold` does, without a call for each of millions of cells.
        if book.bytes > MAX_HELD_BYTES:
            raise book.refusal(too_much_memory())

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if 0 <= top <= bottom and 0 <= left <= right and (top, left) != (bottom, right):
            self.book.hold(_RANGE_BYTES)
            self.merged.append(Merged(top, left, bottom, right))

    def _text(self, row: int, column: int, text: str) -> tuple[str, int]:
        """The object to keep for `text`, and the memory that it adds."""
        book = self.book
        book.characters += len(text)
        if len(text) > MAX_CELL_CHARACTERS:
            cause = msg(
                "the cell %(cell)s holds over %(limit)s characters.",
                cell=address(row, column),
                limit=MAX_CELL_CHARACTERS,
            )
            raise book.refusal(cause, row + 1)
        if book.characters > MAX_CHARACTERS:
            cause = msg(
                "the cells hold over %(millions)s million characters of text. "
                "Delete the long texts that are not needed, or split the file.",
                millions=MAX_CHARACTERS / 1e6,
            )
            raise book.refusal(cause)
        if row // BATCH_ROWS != self._batch:
            self._batch, self._texts = row // BATCH_ROWS, {}
        # Whoever reads the sheet makes a clean copy of an untidy text, one for each cell.
        tidy = text.isprintable() and text[0] != " " != text[-1]
        copy = 0 if tidy else sys.getsizeof(text) + _SLOT_BYTES
        if type(text) is str:
            if (known := self._texts.get(text)) is not None:
                return known, copy
            self._texts[text] = text
        return text, copy + sys.getsizeof(text) + _SLOT_BYTES
