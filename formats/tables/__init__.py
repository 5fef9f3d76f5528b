"""The one reader of tables as offices save them: CSV in any Polish encoding, and spreadsheets.

`read_tables` reads a whole file. A reader that splits text by its own rules, or needs no header,
uses the steps: `choose_sheets`, then `table_of_sheet` or `find_table`. Nothing is passed over in
silence: show the user `Tables.notes`, and `column_notes` for the columns that were used.
"""

from formats.tables.body import ANOTHER_TABLE, TABLE_BESIDE
from formats.tables.columns import (
    Heading,
    column_notes,
    guess_columns,
    heading_key,
    split_unit,
)
from formats.tables.from_sheet import choose_sheets, on_sheet, sheet_rows
from formats.tables.margins import is_caption, is_footer, is_total
from formats.tables.model import (
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_ROWS,
    PassedRow,
    Reason,
    Row,
    SheetChoice,
    Table,
    Tables,
    Vocabulary,
)
from formats.tables.reader import read_table, read_tables
from formats.tables.structure import find_table, table_of_sheet
from formats.tables.values import error_faults, identifier_text, looks_like_date

__all__ = [
    "ANOTHER_TABLE",
    "MAX_BYTES",
    "MAX_COLUMNS",
    "MAX_ROWS",
    "TABLE_BESIDE",
    "Heading",
    "PassedRow",
    "Reason",
    "Row",
    "SheetChoice",
    "Table",
    "Tables",
    "Vocabulary",
    "choose_sheets",
    "column_notes",
    "error_faults",
    "find_table",
    "guess_columns",
    "heading_key",
    "identifier_text",
    "is_caption",
    "is_footer",
    "is_total",
    "looks_like_date",
    "on_sheet",
    "read_table",
    "read_tables",
    "sheet_rows",
    "split_unit",
    "table_of_sheet",
]
