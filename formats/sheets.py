"""A spreadsheet's sheet and the values of its cells, whatever format the file has."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Merged(NamedTuple):
    """A merged range, as indexes into `Sheet.rows`, both ends included. Its value is top left."""

    top: int
    left: int
    bottom: int
    right: int


class CellError(str):
    """A cell that holds a formula's error, such as `#REF!`.

    A formula whose result the file does not hold is one too. Its text is the formula, from `=`.
    """


class FormattedNumber(float):
    """A number that the sheet shows with more zeros than it has: 7 as 0007, 100.11 as 100.110."""

    __slots__ = ("shown",)
    #: With a decimal point and no grouping of digits.
    shown: str

    def __new__(cls, value: float, shown: str) -> "FormattedNumber":
        number = super().__new__(cls, value)
        number.shown = shown
        return number

    def __reduce__(self) -> tuple[Any, ...]:
        return FormattedNumber, (float(self), self.shown)


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook."""

    name: str
    #: Row n of the sheet is `rows[n - 1]`. Values are text, numbers, dates or "" for an empty cell.
    #: Rows may differ in length.
    rows: list[list[Any]]
    hidden: bool = False
    merged: tuple[Merged, ...] = ()
    #: Indexes into `rows` of those that the sheet hides, by hand or with a filter.
    hidden_rows: frozenset[int] = frozenset()
