"""What the point-list reader takes and gives."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.messages import Message, located, msg
from formats.tables import on_sheet

MAX_POINTS = 5_000_000
MAX_BYTES = 500_000_000
MAX_LINE_LENGTH = 2000
MAX_NUMBER_LENGTH = 64
#: From the deepest mine workings to above Rysy, in metres.
HEIGHT_RANGE = (-1500.0, 2600.0)
#: Figures that no heading gives a unit are in these.
USUAL_UNITS = ("m", "deg", "dms")


@dataclass(frozen=True)
class ReadOptions:
    """What the user knows about a file that the file does not say."""

    encoding: str = ""
    swap_xy: bool = False
    ignore_heights: bool = False
    #: Coordinates are latitude and longitude, in decimal degrees or degrees, minutes, seconds.
    angular: bool = False
    max_points: int = MAX_POINTS
    #: The sheets to read; by default, every visible one that holds points.
    sheets: tuple[str, ...] = ()
    #: The header's first line, or 0 for no header. Lines above it are passed over.
    header_line: int | None = None
    #: The third figure is a geocentric Z, not a height.
    geocentric: bool = False
    #: Give bad rows in `PointList.faults`, with the good ones, and do not refuse the file.
    list_faults: bool = False


class Fault(NamedTuple):
    """A row that is not a point, and why."""

    #: "" unless several sheets were read.
    sheet: str
    #: 0 for a fault of a whole sheet.
    line: int
    cause: Message

    @property
    def place(self) -> tuple[str, int]:
        return self.sheet, self.line

    @property
    def cause_on_sheet(self) -> Message:
        return on_sheet(self.cause, self.sheet) if self.sheet else self.cause

    @property
    def message(self) -> Message:
        """The row and its cause, for a list that stands under the file's name."""
        return msg("line %(line)s: %(cause)s", line=self.line, cause=self.cause_on_sheet)

    def to_json(self) -> dict[str, Any]:
        return {"sheet": self.sheet, "line": self.line, "cause": self.cause.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Fault":
        return cls(data["sheet"], data["line"], Message.from_json(data["cause"]))


@dataclass
class PointList:
    """A file's points in file order. X is north, Y is east; a missing height is NaN."""

    name: str
    numbers: list[str]
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    h: NDArray[np.float64]
    #: The line or sheet row of each point, from 1.
    lines: NDArray[np.int64]
    #: Codes and remarks after the coordinates, "" where there are none.
    rest: list[str]
    #: How the file was understood: format, separator, columns.
    description: list[Message] = field(default_factory=list)
    #: What was passed over or decided on the way, for the user to confirm.
    notes: list[Message] = field(default_factory=list)
    #: Only with `ReadOptions.list_faults`.
    faults: list[Fault] = field(default_factory=list)
    #: A workbook's sheets, and whether each was read.
    sheets: dict[str, bool] = field(default_factory=dict)
    #: If several were read: the index of each one's first point, and its name.
    sheet_starts: list[tuple[int, str]] = field(default_factory=list)
    #: The bad rows that the user chose to go without: see `choices.as_chosen`.
    skipped: list[Fault] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.numbers)

    def sheet_of(self, index: int) -> str:
        """The sheet of the point at `index`; "" unless several were read."""
        at = bisect_right(self.sheet_starts, index, key=lambda start: start[0])
        return self.sheet_starts[at - 1][1] if at else ""

    def about(self, index: int, cause: Message) -> Message:
        """A cause that names the point's sheet too, where its line is not enough."""
        return on_sheet(cause, sheet) if (sheet := self.sheet_of(index)) else cause

    def only(self, rows: list[int]) -> "PointList":
        """The list with only these points, whose indexes must ascend."""
        return replace(
            self,
            numbers=[self.numbers[row] for row in rows],
            x=self.x[rows],
            y=self.y[rows],
            h=self.h[rows],
            lines=self.lines[rows],
            rest=[self.rest[row] for row in rows],
            sheet_starts=[(bisect_left(rows, start), name) for start, name in self.sheet_starts],
        )

    def account(self) -> list[Message]:
        """How the file was read and what was passed over, each with the file's name."""
        parts = self.description
        if parts and not self.sheet_starts:
            parts = [reduce(lambda a, b: msg("%(first)s; %(second)s", first=a, second=b), parts)]
        return [*(located(part, self.name) for part in parts), *self.notes]

    def heights(self, default: float) -> NDArray[np.float64]:
        return np.where(np.isnan(self.h), default, self.h)
