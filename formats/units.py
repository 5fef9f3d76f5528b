"""Units that a table's header gives to its columns of figures."""

import re
from collections.abc import Sequence

from formats.messages import BadRow, Message, excerpt, msg
from formats.tables import split_unit
from formats.tables.columns import names_units, unit_named
from formats.text import fold

#: Each unit in metres, and in grads.
_LENGTHS = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "km": 1000.0}
_ANGLES = {"g": 1.0, "deg": 400 / 360, "dms": 400 / 360}
_NAMES = {"g": msg("grads"), "deg": msg("decimal degrees"), "dms": msg("degrees")}
#: Brackets also hold the name of a system or of a direction.
_NO_UNIT = re.compile(
    r"(n|e|kr)$|.*(kron|evrf|amsterdam|pl-|uklad|epsg|wgs|grs|etr|n\.? ?p\.? ?m|polnoc|wschod|north|east"
    r"|lok|norm|elips|65|92|2000)"
)
_UNIT_IN_WORDS = re.compile(r"[\[(][^\])]*(?<![a-z])([mcdk]m|ft|feet|cc|rad|mgon)\b[^\])]*[\])]")
_UNIT_IN_TITLE = re.compile(
    r"\b(przewyzszeni[ae]|dlugosci|odleglosci|wysokosci|rzedne|katy)( podan[eo]| wyrazon[eo])? w "
    r"\[?(mm|cm|milimetrach|centymetrach|stopniach)\b"
)
_IN_BRACKETS = re.compile(r"\[[^\]]*\]")


def factor_to(unit: str, heading: str) -> float:
    """What turns the figures under a heading into `unit`; 1 if the heading names none.

    Raises `BadRow` for a unit that cannot be converted, such as `[ft]` or `[0,1 mm]`.
    """
    sizes = _LENGTHS if unit in _LENGTHS else _ANGLES
    given = split_unit(heading)[1]
    if given in sizes:
        return sizes[given] / sizes[unit]
    if _UNIT_IN_WORDS.search(fold(heading)) or (given and not _NO_UNIT.match(fold(given))):
        raise BadRow(
            msg("the column “%(text)s” must be in %(unit)s.", text=excerpt(heading), unit=unit)
        )
    return 1.0


def scaled(value: float, factor: float) -> float:
    """The figure in the other unit, without the noise that multiplying leaves."""
    return value if factor == 1 else float(f"{value * factor:.14g}")


def conversion_note(heading: str, unit: str) -> Message:
    given = split_unit(heading)[1]
    return msg(
        "the column “%(text)s” is converted: %(given)s → %(unit)s.",
        text=excerpt(heading),
        given=_NAMES.get(given, given),
        unit=_NAMES.get(unit, unit),
    )


def is_units_row(cells: Sequence[str]) -> bool:
    """Whether the row holds units and nothing else."""
    filled = [cell for cell in cells if cell]
    bracketed = bool(filled) and all(unit_named(c) or _IN_BRACKETS.fullmatch(c) for c in filled)
    return bracketed or names_units(filled)


def placed_under(columns: Sequence[int], units: list[str]) -> list[str] | None:
    """A row of units that was split at spaces, each put under one of the columns of figures."""
    if len(units) != len(columns):
        return None
    placed = dict(zip(sorted(columns), units, strict=True))
    return [placed.get(i, "") for i in range(max(columns) + 1)]


def unit_in_title(text: str) -> Message | None:
    """The fault of a title that gives figures an unusual unit, as "Przewyższenia w mm" does."""
    if not _UNIT_IN_TITLE.search(fold(text)):
        return None
    return _unmatched(text)


def stray_units(
    cells: Sequence[str], usual: Sequence[str], *, headings: bool = False
) -> Message | None:
    """The fault of a row that gives units other than the `usual`, but is no part of the header.

    It is a row of units alone; with `headings`, it may also be a header that was not recognised.
    """
    if is_units_row(cells):
        units = [unit_named(cell) for cell in cells if cell]
    else:
        named = (split_unit(cell)[1] for cell in cells if headings and len(cells) > 1)
        units = [unit for unit in named if unit in _LENGTHS or unit in _ANGLES]
    if all(unit in usual for unit in units):
        return None
    return _unmatched(" ".join(cells))


def _unmatched(text: str) -> Message:
    return msg(
        "the units in “%(text)s” cannot be matched with the columns. "
        "Use the usual headings, each with its unit, as in “H [m]”.",
        text=excerpt(text),
    )
