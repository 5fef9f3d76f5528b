"""A workbook's sheets: which of them to read, and their rows."""

from collections.abc import Callable, Sequence
from itertools import islice

from formats.messages import Message, excerpt, listing, msg
from formats.sheets import Sheet
from formats.tables.model import Row
from formats.tables.values import trimmed_row


def sheet_rows(sheet: Sheet, limit: int | None = None) -> list[Row]:
    """The sheet's rows that hold anything, cleaned. Merged cells are not filled yet."""
    rows = (trimmed_row(line, cells) for line, cells in enumerate(sheet.rows, 1) if cells)
    return list(islice((row for row in rows if row.cells), limit))


def on_sheet(cause: Message, sheet: str) -> Message:
    """Prefix a cause or a note with the sheet that it is about."""
    return msg("sheet “%(sheet)s”: %(cause)s", sheet=excerpt(sheet), cause=cause)


def choose_sheets(
    sheets: Sequence[Sheet], fits: Callable[[Sheet], bool], chosen: Sequence[str] = ()
) -> tuple[list[Sheet], list[Message]]:
    """The sheets to read, and notes that name all the others.

    They are those that the user has chosen by name, or else every visible one that fits and is
    not a copy of another. There may be none.
    """
    read: list[Sheet] = []
    hidden, unfit, copies, unchosen = [], [], [], []
    for sheet in sheets:
        if chosen:
            (read.append(sheet) if sheet.name in chosen else unchosen.append(sheet.name))
        elif sheet.hidden:
            hidden.append(sheet.name)
        elif not fits(sheet):
            unfit.append(sheet.name)
        elif any(sheet.rows == other.rows for other in read):
            copies.append(sheet.name)
        else:
            read.append(sheet)
    notes = []
    if len(read) > 1:
        notes.append(
            msg("sheets that are read: %(sheets)s.", sheets=_names([s.name for s in read]))
        )
    if unchosen:
        notes.append(msg("sheets that were not chosen: %(sheets)s.", sheets=_names(unchosen)))
    if hidden:
        notes.append(msg("hidden sheets are not read: %(sheets)s.", sheets=_names(hidden)))
    if unfit:
        notes.append(
            msg("sheets that hold no such table are not read: %(sheets)s.", sheets=_names(unfit))
        )
    if copies:
        notes.append(
            msg("sheets that repeat another are not read: %(sheets)s.", sheets=_names(copies))
        )
    return read, notes


def _names(names: list[str]) -> str:
    return listing((excerpt(name) for name in names), 100)
