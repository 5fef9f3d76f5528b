"""The checks of the strict reader, `read_workbook`: no formula's error, and no stray far cell."""

from formats.messages import Refusal, located, msg
from formats.sheets import CellError, Sheet
from formats.spreadsheet.grid import address, far_cell
from formats.workbook_cells import load_sheets

#: A sheet's last row and last column, from 1.
Extent = tuple[int, int]


def refuse_errors(sheets: list[Sheet], name: str) -> None:
    """Refuse the file at the first cell that holds a formula's error."""
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows):
            if CellError in (kinds := list(map(type, cells))):
                cell = address(row, kinds.index(CellError))
                cause = msg("the cell %(cell)s holds a formula's error.", cell=cell)
                raise Refusal(located(cause, name, row + 1))


def refuse_far_cells(sheets: list[Sheet], name: str, max_cells: int) -> None:
    """Refuse the file if its sheets, as rectangles from A1, have over `max_cells` in all."""
    extents: list[Extent] = [(len(sheet.rows), max(map(len, sheet.rows))) for sheet in sheets]
    if sum(rows * columns for rows, columns in extents) > max_cells:
        rows, columns = max(extents, key=lambda extent: extent[0] * extent[1])
        raise Refusal(located(far_cell(rows - 1, columns - 1), name))


def screen_xls(data: bytes, name: str) -> None:
    """Refuse an XLS that holds a formula's error."""
    refuse_errors(load_sheets(data, name), name)


def screen_packed(data: bytes, name: str, *, max_bytes: int, max_cells: int) -> None:
    """Refuse an XLSX or ODS that holds a formula's error or is over the limits."""
    sheets = load_sheets(data, name, max_bytes)
    refuse_errors(sheets, name)
    refuse_far_cells(sheets, name, max_cells)
