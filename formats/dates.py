"""Dates as offices write them."""

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from formats.messages import Message, excerpt, msg
from formats.text import fold

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"

_MONTHS = {
    name: number
    for names in (
        "sty lut mar kwi maj cze lip sie wrz paz lis gru",
        "jan feb mar apr may jun jul aug sep oct nov dec",
    )
    for number, name in enumerate(names.split(), 1)
}
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_TIME_OR_SUFFIX = re.compile(r"[ t-]\d\d?:\d\d.*$|\s*(r\.?|roku|rok)$")
_THREE_FIGURES = re.compile(r"(\d{1,2})\s*([./-])\s*(\d{1,2})\s*\2\s*(\d{2}|\d{4})", re.ASCII)
_NUMBER_FOR_MONTH = re.compile(r"(\d{1,2})\.(\d{3})", re.ASCII)
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_EARLIEST_YEAR = 1800


class When(NamedTuple):
    year: int
    #: None where only the year is known.
    date: datetime.date | None


def order_of(cells: Iterable[object]) -> str | None:
    """Whether a column writes 03/04/2015 day first or month first. None if it does not show."""
    found = [_THREE_FIGURES.fullmatch(_bare(cell)) for cell in cells if isinstance(cell, str)]
    pairs = [(int(match[1]), int(match[3])) for match in found if match and match[2] == "/"]
    day_first, month_first = any(a > 12 for a, _ in pairs), any(b > 12 for _, b in pairs)
    return None if day_first == month_first else DAY_FIRST if day_first else MONTH_FIRST


def parse_date(cell: object, order: str | None = None) -> When | Message:
    """With dots or dashes the day comes first, as in Polish. With slashes `order` decides.

    A month and a year, such as `III.1987`, give the year alone.
    """
    if isinstance(cell, datetime.date):
        return When(cell.year, datetime.date(cell.year, cell.month, cell.day))
    text = _bare(f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell))
    if isinstance(cell, float) and _NUMBER_FOR_MONTH.fullmatch(text):
        text += "0"  # A spreadsheet keeps 03.1990 as the number 3.199.
    try:
        when = _parse(text, order)
    except (ValueError, KeyError, OverflowError):
        when = None
    if isinstance(when, Message):
        return when
    if when is None or not _EARLIEST_YEAR <= when.year <= 2200:
        return msg("“%(text)s” is not a date. Write it as 2015-03-12.", text=excerpt(str(cell)))
    return when


def year_shown_as(day: datetime.date) -> int | None:
    """The year that a cell formatted as a date would show as this day: 1987 for 1905-06-09."""
    number = (day - _SPREADSHEET_EPOCH).days
    return number if _EARLIEST_YEAR <= number <= datetime.date.today().year + 1 else None


def _bare(text: str) -> str:
    return _TIME_OR_SUFFIX.sub("", " ".join(fold(text).split()))


def _parse(text: str, order: str | None) -> When | Message | None:
    if re.fullmatch(r"[0-9]{4}", text):
        return When(int(text), None)
    if re.fullmatch(r"[0-9]{8}", text):
        return _on(text[:4], int(text[4:6]), text[6:])
    if re.fullmatch(r"(19|20)[0-9]{4}", text):
        return _year_of_month(text[:4], text[4:])
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):  # A spreadsheet's day number.
        day = _SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5]))
        return When(day.year, day) if day.year <= datetime.date.today().year + 1 else None
    if match := _THREE_FIGURES.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if match[2] == "/" and order is None and first != second and max(first, second) <= 12:
            return msg(
                "“%(text)s” can be read day first or month first. Choose the order.", text=text
            )
        swapped = match[2] == "/" and (order == MONTH_FIRST or (order is None and second > 12))
        return _on(match[4], first, match[3]) if swapped else _on(match[4], second, match[1])
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(parts) == 2:
        return _year_of_month(*parts)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        return _on(parts[0], _month(parts[1]), parts[2])
    if parts[0].isalpha():
        return _on(parts[2], _month(parts[0]), parts[1])
    return _on(parts[2], _month(parts[1]), parts[0])


def _year_of_month(first: str, second: str) -> When | None:
    """None where the figure might be a day, as in `12.mar` or `03.15`."""
    year, month = (first, second) if len(first) == 4 and first.isdigit() else (second, first)
    if year.isdigit() and (len(year) == 4 or (len(year) == 2 and not 1 <= int(year) <= 31)):
        return When(_on(year, _month(month), "1").year, None)
    return None


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    return _ROMAN.index(word) + 1 if word in _ROMAN else _MONTHS[word[:3]]


def _on(year: str, month: int, day: str) -> When:
    """An archive holds nothing from the future, which settles the century of a short year."""
    full = int(year)
    if len(year) == 2:
        full += 2000 if 2000 + full <= datetime.date.today().year else 1900
    return When(full, datetime.date(full, month, int(day)))
