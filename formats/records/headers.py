"""Recognising a header, and the order in which it puts the columns."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from formats.messages import BadRow, Message, excerpt, msg
from formats.numbers import parse_decimal
from formats.records.model import Shape, expected, required
from formats.tables import Heading, Vocabulary, column_notes, guess_columns, heading_key, split_unit
from formats.units import conversion_note, factor_to

#: A figure with decimals, which no header or title holds.
DECIMAL = re.compile(r"(?<![\d.])\d+[.,]\d+(?!\.?\d)")
_ASIDE = re.compile(
    r"lp|(nr)?st(anowisk[oa])?|uwag[ai]|opis.*|kod|data.*|klasa|rodzaj.*|stabilizacja|adres|station|remarks?|notes?|code|date|"
    r"|(liczba|ilosc|blad|odchyl|roznic|popraw).*|.+sredni[ae]|n|m[dh]|waga"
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
    #: By column's name: what turns its figures into the column's unit, where that is not 1.
    factors: Mapping[str, float] = {}
    #: Whether angles are in degrees, minutes and seconds, so that 90.30 may mean 90°30′.
    sexagesimal: bool = False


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
    return heading_key(split_unit(_spelled_out(heading))[0])


def _spelled_out(heading: str) -> str:
    """`Δh` as `dh`."""
    if isinstance(heading, Heading):
        return Heading([*map(_spelled_out, heading.parts)], heading.grouped)
    return heading.replace("Δ", "d").replace("∆", "d")


def vocabulary(shape: Shape) -> Vocabulary:
    return {column.name: column.headings for column in shape}


def columns_named(row: list[str], shape: Shape) -> dict[str, int]:
    return guess_columns([*map(_spelled_out, row)], vocabulary(shape))


def likeliest_shape(row: list[str], shapes: Sequence[Shape]) -> Shape:
    return max(shapes, key=lambda shape: len(columns_named(row, shape)))


def is_header(row: list[str], shapes: Sequence[Shape]) -> bool:
    names = [cell.partition("[")[0] for cell in row]
    if any(parse_decimal(name) is not None or DECIMAL.search(name) for name in names):
        return False
    named = max(len(columns_named(row, shape)) for shape in shapes)
    return len(row) > 1 and named >= min(2, len(row) - 1)


def read_header(row: list[str], shapes: Sequence[Shape]) -> Header | None:
    """None where the columns stand in their usual order, and in their usual units."""
    shape = likeliest_shape(row, shapes)
    named = columns_named(row, shape)
    dms = any(split_unit(cell)[1] == "dms" for cell in row)
    others = [cell for i, cell in enumerate(row) if i not in named.values()]
    complete = all(column.optional or column.name in named for column in shape)
    # An unknown heading may be that of the optional column, which must not be lost.
    if complete and (len(named) == len(shape) or all(_ASIDE.fullmatch(_key(c)) for c in others)):
        positions = [named[column.name] for column in shape if column.name in named]
        return Header(shape, positions, len(row), _factors(row, shape, positions), dms)
    if all(named.get(column.name, i) == i for i, column in enumerate(shape)):
        positions = list(range(min(len(row), len(shape))))
        factors = _factors(row, shape, positions) if len(row) >= required(shape) else {}
        return Header(shape, positions, len(positions), factors, dms) if factors else None
    raise BadRow(expected(shapes))


def _factors(row: list[str], shape: Shape, positions: list[int]) -> dict[str, float]:
    headed = [(c, row[i]) for c, i in zip(shape, positions, strict=False) if c.units]
    factors = {column.name: factor_to(column.units[0], heading) for column, heading in headed}
    converted = {column.units[0] for column, _ in headed if factors[column.name] != 1}
    for column, heading in headed:
        if column.units[0] in converted and not split_unit(heading)[1]:
            raise BadRow(
                msg(
                    "the column “%(text)s” names no unit, though another of its kind does. "
                    "Give it one.",
                    text=excerpt(heading),
                )
            )
    return {name: factor for name, factor in factors.items() if factor != 1}


def header_notes(row: list[str], header: Header) -> list[Message]:
    """Which column became what, and which were converted."""
    columns = dict(zip((column.name for column in header.shape), header.positions, strict=False))
    read = ", ".join(f"{name} ← „{excerpt(row[i])}”" for name, i in columns.items())
    notes = [msg("the columns are read so: %(columns)s.", columns=read)]
    notes += column_notes(row, columns, {})
    converted = [column for column in header.shape if column.name in header.factors]
    return notes + [conversion_note(row[columns[c.name]], c.units[0]) for c in converted]
