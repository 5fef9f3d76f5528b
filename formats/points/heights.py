"""Whether the figures after X and Y are heights, where no header says what they are."""

import re

import numpy as np
from numpy.typing import NDArray

from formats.messages import Message, excerpt, msg
from formats.numbers import parse_decimal
from formats.points.cells import Quoted
from formats.points.layout import Layout
from formats.points.rows import NO_HEIGHT

_WITH_UNIT = re.compile(r"-?\d+[.,]\d+ ?m")
#: What surveying programs write where a point has no height.
_PLACEHOLDERS = (-999.0, -999.9, -999.99, -999.999, -999.9999, -1000.0)
#: In metres. Mean errors are smaller than this, and few lists of heights are.
_ERROR_SIZE = 0.6


class UnnamedColumn:
    """Judges the column by all of its cells: among `12/3` and `12/4`, `1480` is a parcel too."""

    def __init__(self, layout: Layout) -> None:
        self.column = None if layout.h_named else layout.h
        self.decimals = False
        #: The first whole number, and the first text; one with a digit is preferred.
        self.whole = self.text = ""
        #: Whether a whole number has a cell after it, which may be its line's code.
        self.followed = False

    def see(self, cells: list[str]) -> None:
        """Take in one point's cells."""
        if self.column is None or self.column >= len(cells):
            return
        cell = cells[self.column]
        if cell in NO_HEIGHT or isinstance(cell, Quoted):
            return
        if cell.isdigit() and (cell == "0" or cell[0] != "0"):
            self.whole = self.whole or cell
            self.followed |= len(cells) > self.column + 1
        elif _is_fraction(cell):
            self.decimals = True
        elif _likeness(cell) > _likeness(self.text):
            self.text = cell

    @property
    def holds_codes(self) -> bool:
        if self.decimals or not (self.whole and self.text):
            return False
        return _has_digit(self.text) or not self.followed

    def notes(self) -> list[Message]:
        if self.holds_codes:
            return [
                msg(
                    "the column after the coordinates holds texts such as “%(text)s”, so figures "
                    "in it such as %(figure)s are not read as heights.",
                    text=excerpt(self.text),
                    figure=excerpt(self.whole),
                )
            ]
        if self.whole and (_has_digit(self.text) or not self.decimals):
            return [
                msg(
                    "whole numbers after the coordinates, such as %(figure)s, are read as heights. "
                    "If they are codes, read the file without heights.",
                    figure=excerpt(self.whole),
                )
            ]
        if (self.decimals and self.text[:1].isdigit()) or _WITH_UNIT.fullmatch(self.text):
            return [
                msg(
                    "texts after the coordinates, such as “%(text)s”, are not read as heights, "
                    "so those points have none.",
                    text=excerpt(self.text),
                )
            ]
        return []


def without_placeholders(h: NDArray[np.float64]) -> tuple[NDArray[np.float64], list[Message]]:
    """The heights with NaN in place of -999 and its like, and a note that says so."""
    absent = np.isin(h, _PLACEHOLDERS)
    if not absent.any():
        return h, []
    note = msg(
        "a height of %(figure)s is taken to mean that the point has none (such points: %(count)s).",
        figure=f"{h[absent][0]:.10g}",
        count=int(absent.sum()),
    )
    return np.where(absent, np.nan, h), [note]


def doubts_of_size(h: NDArray[np.float64], layout: Layout) -> list[Message]:
    """A note on heights that are all so near zero that they may be something else."""
    given = h[~np.isnan(h)]
    if layout.h_named or not len(given) or given.min() < 0 or given.max() >= _ERROR_SIZE:
        return []
    return [
        msg(
            "figures after the coordinates, none over %(figure)s, are read as heights. If they are "
            "mean errors or stand for no height, read the file without heights.",
            figure=f"{given.max():.10g}",
        )
    ]


def has_gap(row: list[str], layout: Layout, full_rows: list[list[str]]) -> bool:
    """Whether an empty cell has moved a code under the heading of heights, or a height from it.

    That happens where spaces separate the cells. `full_rows` show what each column holds.
    """
    h, after = layout.h, max(layout.x, layout.y) + 1
    if h is None or not full_rows or not after < len(row) < len(layout.headings):
        return False
    if len(row) <= h:
        moved = _is_fraction(row[-1])
        return moved and not any(_is_fraction(full[len(row) - 1]) for full in full_rows)
    return (
        row[h].isdigit()
        and all(_is_fraction(full[h]) for full in full_rows)
        and any(full[h + 1].isdigit() for full in full_rows)
    )


def _is_fraction(cell: str) -> bool:
    return not cell.isdigit() and parse_decimal(cell) is not None


def _likeness(text: str) -> tuple[bool, ...]:
    """Greater for a text that is more like a figure."""
    return text[:1].isdigit(), _has_digit(text), bool(text)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
