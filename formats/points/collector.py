"""Gathers a list's points as its rows arrive, and accounts for every row that is not one."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from formats.messages import Message, Problems, Refusal, excerpt, listing, located, msg
from formats.points.cells import is_prose
from formats.points.heights import doubts_of_size, without_placeholders
from formats.points.layout import Layout
from formats.points.model import USUAL_UNITS, Fault, PointList, ReadOptions
from formats.points.plain import Block
from formats.points.rows import Point, Ungrouped, ungrouped_note
from formats.tables import Reason, is_caption, on_sheet
from formats.units import stray_units

_BATCH = 50_000
_SKIPPED_SHOWN = 10
_PARCEL_CAPTION = re.compile(r"\s*dzia[lł]ka( nr)?:? [\d./]+[\s;,]*", re.IGNORECASE)


class Collector:
    """Collects a text file, or one sheet. `sheet` is its name, if messages must give it."""

    def __init__(self, name: str, options: ReadOptions, sheet: str = "") -> None:
        self.sheet = sheet
        self.name = name
        self.options = options
        self.problems = Problems(name)
        self.notes: list[Message] = []
        self._faults: list[Fault] = []
        self._totals: list[int] = []
        self._ungrouped = False
        self._count = 0
        self._numbers: list[str] = []
        self._rest: list[str] = []
        #: X, Y, H and lines, a block at a time.
        self._figures: list[tuple[np.ndarray, ...]] = []
        self._points: list[Point] = []
        self._point_lines: list[int] = []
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
            if isinstance(row.number, Ungrouped):
                if not self._ungrouped:
                    self.note(ungrouped_note(row.number), line)
                self._ungrouped, row = True, row._replace(number=str(row.number))
            self._points.append(row)
            self._point_lines.append(line)
            if len(self._points) == _BATCH:
                self._flush()
        elif not any(c.isalnum() for c in text) or " ".join(text.split()) in self._titles:
            return  # A ruled line, or the header again on a new page.
        elif is_prose(text) and (is_caption([text]) or _PARCEL_CAPTION.fullmatch(text)):
            self._skipped.append((line, text))
        elif is_prose(text) and len(self._pending) < _SKIPPED_SHOWN:
            self._pending.append((line, text, row))
        else:
            self._report_pending()
            self.add_fault(line, row)

    def add_fault(self, line: int, cause: Message) -> None:
        if self.options.list_faults:
            self._faults.append(Fault(self.sheet, line, cause))
        else:
            self.problems.add(line, self._placed(cause))

    def add_total(self, line: int) -> None:
        self._totals.append(line)

    def add_title(self, line: int, text: str, cells: Sequence[str] = ()) -> None:
        """A line to pass over. Given its `cells`, units that no header took refuse the file."""
        if cause := stray_units(cells, USUAL_UNITS, headings=True):
            raise self.refusal(cause, line)
        if any(c.isalnum() for c in text):
            self._titles.add(" ".join(text.split()))
            self._skipped.append((line, text))

    def mark_header(self, text: str) -> None:
        """This title names the columns, so it was not passed over."""
        self._titles.add(" ".join(text.split()))
        self._skipped = [(line, title) for line, title in self._skipped if title != text]

    def note(self, cause: Message, line: int | None = None) -> None:
        self.notes.append(located(self._placed(cause), self.name, line))

    def refusal(self, cause: Message, line: int | None) -> Refusal:
        return Refusal(located(self._placed(cause), self.name, line))

    def finish(self, layout: Layout, description: list[Message]) -> PointList:
        self._flush()
        self.problems.refuse_if_any()
        if not self._count and not self._faults:
            empty = self.refusal(msg("it holds no points."), None)
            raise empty if self.sheet else no_points(self.name)
        if not self._count:
            self._figures.append((*np.empty((3, 0)), np.empty(0, np.int64)))
        self._note_skipped()
        x, y, h, lines = map(np.concatenate, zip(*self._figures, strict=True))
        h, absent = without_placeholders(h)
        for cause in (*layout.notes, *absent, *doubts_of_size(h, layout)):
            self.note(cause)
        columns = layout.describe(self.options, heights=not np.isnan(h).all())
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
            description=[*description, columns],
            notes=self.notes,
            faults=self._faults,
        )

    def _placed(self, cause: Message) -> Message:
        return on_sheet(cause, self.sheet) if self.sheet else cause

    def _count_points(self, count: int) -> None:
        self._report_pending()
        self._count += count
        if self._count > self.options.max_points:
            raise too_many(self.name, self.options.max_points)

    def _report_pending(self) -> None:
        for line, _, cause in self._pending:
            self.add_fault(line, cause)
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
        if self._totals:
            self.note(Message(Reason.TOTAL.value, {"lines": listing(self._totals)}))
        skipped = sorted(self._skipped + [(line, text) for line, text, _ in self._pending])
        for line, text in skipped[:_SKIPPED_SHOWN]:
            self.note(msg("passed over as text, not a point: “%(text)s”", text=excerpt(text)), line)
        if more := [line for line, _ in skipped[_SKIPPED_SHOWN:]]:
            self.note(msg("more lines passed over as text: %(lines)s", lines=listing(more)))


def no_points(name: str) -> Refusal:
    return Refusal(located(msg("the file is empty: it holds no points."), name))


def too_many(name: str, limit: int) -> Refusal:
    cause = msg("the file holds over %(limit)s points, which is the limit. Split it.", limit=limit)
    return Refusal(located(cause, name))
