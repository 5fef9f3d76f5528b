"""Gathers a list's points as its rows arrive, and accounts for every row that is not one."""

import numpy as np
from numpy.typing import NDArray

from formats.messages import Message, Problems, Refusal, excerpt, listing, located, msg
from formats.points.cells import is_prose
from formats.points.layout import Layout
from formats.points.model import PointList, ReadOptions
from formats.points.plain import Block
from formats.points.rows import Point

_BATCH = 50_000
_SKIPPED_SHOWN = 10


class Collector:
    def __init__(self, name: str, options: ReadOptions) -> None:
        self.name = name
        self.options = options
        self.problems = Problems(name)
        self.notes: list[Message] = []
        self._count = 0
        self._numbers: list[str] = []
        self._rest: list[str] = []
        #: X, Y, H and lines, a block at a time.
        self._figures: list[tuple[np.ndarray, ...]] = []
        self._points: list[Point] = []
        self._point_lines: list[int] = []
        self._header: list[Message] = []
        self._titles: set[str] = set()
        self._skipped: list[tuple[int, str]] = []
        #: Prose after the first point: a footer if no point follows, otherwise a fault.
        self._pending: list[tuple[int, str, Message]] = []

    def add_block(self, first_line: int, block: Block) -> None:
        self._flush()
        self._count_points(len(block.numbers))
        self._keep(block, np.arange(first_line, first_line + len(block.numbers)))

    def add_row(self, line: int, text: str, row: Point | Message) -> None:
        if isinstance(row, Point):
            self._count_points(1)
            self._points.append(row)
            self._point_lines.append(line)
            if len(self._points) == _BATCH:
                self._flush()
        elif not any(c.isalnum() for c in text) or " ".join(text.split()) in self._titles:
            return  # A ruled line, or the header again on a new page.
        elif is_prose(text) and len(self._pending) < _SKIPPED_SHOWN:
            self._pending.append((line, text, row))
        else:
            self._report_pending()
            self.problems.add(line, row)

    def add_title(self, line: int, text: str) -> None:
        if any(c.isalnum() for c in text):
            self._titles.add(" ".join(text.split()))
            self._skipped.append((line, text))

    def mark_header(self, text: str) -> None:
        """This title names the columns, so it was not passed over."""
        self._skipped = [(line, title) for line, title in self._skipped if title != text]
        self._header = [msg("header “%(text)s”", text=excerpt(text))]

    def note(self, cause: Message, line: int | None = None) -> None:
        self.notes.append(located(cause, self.name, line))

    def finish(self, layout: Layout, description: list[Message]) -> PointList:
        self._flush()
        self.problems.refuse_if_any()
        if not self._count:
            raise Refusal(located(msg("the file is empty: it holds no points."), self.name))
        self._note_skipped()
        for cause in layout.notes:
            self.note(cause)
        x, y, h, lines = map(np.concatenate, zip(*self._figures, strict=True))
        if self.options.swap_xy:
            x, y = y, x
            description = [*description, msg("X and Y exchanged on request")]
        return PointList(
            name=self.name,
            numbers=self._numbers,
            x=x,
            y=y,
            h=h,
            lines=lines,
            rest=self._rest,
            description=description + self._header,
            notes=self.notes,
        )

    def _count_points(self, count: int) -> None:
        self._report_pending()
        self._count += count
        if self._count > self.options.max_points:
            raise too_many(self.name, self.options.max_points)

    def _report_pending(self) -> None:
        for line, _, cause in self._pending:
            self.problems.add(line, cause)
        self._pending.clear()

    def _keep(self, block: Block, lines: NDArray[np.int64]) -> None:
        self._numbers += block.numbers
        self._rest += block.rest
        self._figures.append((block.x, block.y, block.h, lines))

    def _flush(self) -> None:
        if self._points:
            numbers, x, y, h, rest = zip(*self._points, strict=True)
            block = Block([*numbers], np.array(x), np.array(y), np.array(h), [*rest])
            self._keep(block, np.array(self._point_lines))
            self._points, self._point_lines = [], []

    def _note_skipped(self) -> None:
        skipped = self._skipped + [(line, text) for line, text, _ in self._pending]
        for line, text in skipped[:_SKIPPED_SHOWN]:
            self.note(msg("passed over as text, not a point: “%(text)s”", text=excerpt(text)), line)
        if more := [line for line, _ in skipped[_SKIPPED_SHOWN:]]:
            self.note(msg("more lines passed over as text: %(lines)s", lines=listing(more)))


def too_many(name: str, limit: int) -> Refusal:
    cause = msg("the file holds over %(limit)s points, which is the limit. Split it.", limit=limit)
    return Refusal(located(cause, name))
