"""What the point-list reader takes and gives."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from formats.messages import Message

MAX_POINTS = 5_000_000
MAX_BYTES = 500_000_000
MAX_LINE_LENGTH = 2000
MAX_NUMBER_LENGTH = 64
#: From the deepest mine workings to above Rysy, in metres.
HEIGHT_RANGE = (-1500.0, 2600.0)


@dataclass(frozen=True)
class ReadOptions:
    """What the user knows about a file that the file does not say."""

    encoding: str = ""
    swap_xy: bool = False
    ignore_heights: bool = False
    #: Coordinates are latitude and longitude, in decimal degrees or degrees, minutes, seconds.
    angular: bool = False
    max_points: int = MAX_POINTS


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

    def __len__(self) -> int:
        return len(self.numbers)

    def heights(self, default: float) -> NDArray[np.float64]:
        return np.where(np.isnan(self.h), default, self.h)
