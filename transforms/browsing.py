"""A finished run's points, searched and paged straight from its stored listing.

A run may hold millions of points, which no table of the database needs to.
"""

import io
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from core.services.files import open_stored
from formats.points.cells import SPACES, split
from formats.text import fold
from transforms.models import Transformation


class ListedPoint(NamedTuple):
    number: str
    source_x: float
    source_y: float
    x: float
    y: float
    vx: float
    vy: float


class ListedPoints(Sequence[ListedPoint]):
    """Those whose number contains `text`. Paginators ask only for the length and one slice."""

    def __init__(self, run: Transformation, text: str = "") -> None:
        self.run, self.text = run, fold(text.strip())

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self[index : index + 1][0]
        rows = (split(line, SPACES) for line in islice(self._lines(), index.start, index.stop))
        return [ListedPoint(str(number), *map(float, figures)) for number, *figures in rows]

    @cached_property
    def _count(self) -> int:
        if self.text or not self.run.summary:
            return sum(1 for _ in self._lines())
        return int(self.run.summary["counts"]["points"])

    def _lines(self) -> Iterator[str]:
        if self.run.listing is None:
            return
        with io.TextIOWrapper(open_stored(self.run.listing), "utf-8") as lines:
            for line in lines:
                if not line.strip():  # The title ends here, and the heading follows.
                    break
            for line in islice(lines, 1, None):
                number = line.rsplit(None, 6)[0] if self.text else ""
                if self.text in (number.lower() if number.isascii() else fold(number)):
                    yield line
