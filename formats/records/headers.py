"""Recognising a header, and the order in which it puts the columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from formats.messages import BadRow, excerpt, msg
from formats.numbers import parse_decimal
from formats.records.model import Shape, expected
from formats.tables import guess_columns, heading_key
from formats.text import fold

#: A figure with decimals, which no header or title holds.
DECIMAL = re.compile(r"(?<![\d.])\d+[.,]\d+(?!\.?\d)")
_UNIT = re.compile(r"\s*[\[(]([^\])]*)[\])]$|[ _](km|mm|cm|m)$")
_ASIDE = re.compile(
    r"lp|(nr)?st(anowisk[oa])?|uwag[ai]|opis|kod|data|klasa|station|remarks?|notes?|code|date|"
)
_FIRST_WORD = re.compile(r"dh|nr|numer|dlugosc|przewyzszenie|punkt", re.IGNORECASE)
_SECOND_WORD = re.compile(
    r"tam|powrot\w*|glown\w+|forward|back|punktu|reperu|odcinka|stanowiska"
    r"|lewy|prawy|poczatkowy|koncowy|ii?"
)


class Header(NamedTuple):
    shape: Shape
    #: Where each of the shape's columns stands.
    positions: list[int]
    width: int


def join_headings(words: list[str]) -> list[str]:
    """Among headings separated by spaces, `dh tam [m]` is one column."""
    headings: list[str] = []
    for word in words:
        if headings and (
            word.startswith(("[", "("))
            or (_FIRST_WORD.fullmatch(_key(headings[-1])) and _SECOND_WORD.fullmatch(_key(word)))
        ):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _key(heading: str) -> str:
    return heading_key(_UNIT.sub("", fold(heading.replace("Δ", "d").replace("∆", "d"))))


def _named(row: list[str], shape: Shape) -> dict[str, int]:
    return guess_columns([_key(cell) for cell in row], {c.name: c.headings for c in shape})


def is_header(row: list[str], shapes: Sequence[Shape]) -> bool:
    if any(parse_decimal(cell) is not None or DECIMAL.search(cell) for cell in row):
        return False
    named = max(len(_named(row, shape)) for shape in shapes)
    return len(row) > 1 and named >= min(2, len(row) - 1)


def read_header(row: list[str], shapes: Sequence[Shape]) -> Header | None:
    """None where the columns stand in their usual order."""
    shape = max(shapes, key=lambda shape: len(_named(row, shape)))
    named = _named(row, shape)
    for column in shape:
        if column.units and column.name in named:
            heading = row[named[column.name]]
            unit = _UNIT.search(fold(heading))
            if unit and (unit[1] or unit[2] or "").strip() not in column.units:
                raise BadRow(
                    msg(
                        "the column “%(text)s” must be in %(unit)s.",
                        text=excerpt(heading),
                        unit=column.units[0],
                    )
                )
    others = [cell for i, cell in enumerate(row) if i not in named.values()]
    complete = all(column.optional or column.name in named for column in shape)
    if complete and all(_ASIDE.fullmatch(_key(cell)) for cell in others):
        return Header(shape, [named[c.name] for c in shape if c.name in named], len(row))
    if all(named.get(column.name, i) == i for i, column in enumerate(shape)):
        return None
    raise BadRow(expected(shapes))
