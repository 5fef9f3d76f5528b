"""A row of an office's register as a material's values."""

import datetime
import re
from functools import cache
from typing import Any

from formats import tables
from formats.dates import When, parse_date, year_shown_as
from formats.job_numbers import join_job_numbers
from formats.messages import Message, excerpt, msg
from formats.numbers import is_scientific, parse_decimal
from formats.text import fold
from materials.lookup import ObrebNames
from materials.models.inventory import KERG_LENGTH, KINDS
from projects.importing import BadCell, Record
from projects.models import Obreb

BASES = ("bdot500", "gesut", "egib")

_NOTHING = {"", "-", "–", "—", "brak", "n/a", "b/d", "bd", "nd", "null"}
_YES = {"1", "tak", "t", "x", "+", "yes", "y", "true", "prawda", "✓"}
_NO = {"0", "nie", "n", "no", "false", "falsz"}
_FRACTION = re.compile(r"\d+\.\d+")
_SENTENCE = re.compile(r"[^\W\d]{5,}:? ")
_YEAR = re.compile(r"(19|20)\d\d")
#: "1/3" or "2 z 15" alone in a row. An operat's "3/12" ends in a year of two digits.
_PAGE_MARK = re.compile(r"[1-9] ?/ ?[1-9]|\d{1,3} (z|of) \d{1,3}")
#: The days of 2000 to 2039 as a spreadsheet counts them.
_SERIAL_DAYS = range(36_526, 51_136)
_ERROR = re.compile(r"#[A-ZŁ/0]+[!?]|#N/[AD]|#+")
_BASE_NAMES = {"bdot500": r"bdot(\s?500)?", "gesut": "gesut", "egib": "egib"}


def numbers(record: Record) -> tuple[str, str]:
    """The identifier and the KERG numbers, which semicolons part."""
    identifier = " ".join(_number(record, "identifier", 100).split())
    kerg = join_job_numbers(_number(record, "kerg", KERG_LENGTH))
    if not (identifier or kerg):
        raise BadCell(msg("the row has neither an identifier nor a KERG number."))
    alone = sum(cell != "" for cell in record.cells.values()) == 1
    for text in filter(None, (identifier, kerg)):
        margin = len(record.cells) > 2 and (
            (text == identifier and _YEAR.fullmatch(text)) or _PAGE_MARK.fullmatch(text)
        )
        if not any(c.isdigit() for c in text) or (alone and (margin or _SENTENCE.search(text))):
            raise BadCell(
                msg(
                    "“%(text)s” is no material's number. Remove titles and footers from among the rows.",
                    text=excerpt(text),
                )
            )
    return identifier, kerg


def is_total(record: Record) -> bool:
    """Whether the row is labelled as a total. The table's reader has passed such rows over."""
    return tables.is_total(list(record.cells.values()))


def _number(record: Record, name: str, limit: int) -> str:
    written = str(record.cells.get(name, ""))
    if _ERROR.fullmatch(written) or ("+" in written and is_scientific(written)):
        raise BadCell(msg("the spreadsheet has spoilt a number: “%(text)s”.", text=written))
    return "" if written.lower() in _NOTHING else record.number(name, limit)


def _parcels(record: Record) -> str:
    text = " ".join(record.number("parcels", 4000).split())
    if _FRACTION.fullmatch(text):
        raise BadCell(
            msg(
                "“%(text)s” is a fraction, not a parcel's number: a spreadsheet may have made it of "
                "a list. Write parcels as 100, 110 or 12/3.",
                text=excerpt(text),
            )
        )
    return text


class RowReader:
    """Reads rows as materials' values, and keeps what the preview must say of them.

    `standard_kinds` gives the kind to save for each of the office's own, keyed by its `fold`.
    """

    def __init__(
        self,
        obreby: list[Obreb],
        kinds: list[str],
        date_order: str | None,
        standard_kinds: dict[str, str] | None = None,
    ) -> None:
        self.obreb_names, self.date_order = ObrebNames(obreby), date_order
        self.kinds = {fold(kind): kind for kind in reversed(kinds)}
        self._standard_kinds = standard_kinds or {}
        self._own_spellings: dict[str, str] = {}
        #: The kinds met that are not standard, each with the standard one that it becomes, or "".
        self.own_kinds: dict[str, str] = {}
        #: The days of 1905 that were read as years.
        self.years_as_dates: dict[datetime.date, int] = {}
        #: Lone parcels that may be dates, each with the day and month that it would stand for.
        self.parcels_like_dates: dict[str, str] = {}
        # Few distinct texts stand in these columns.
        self.kind, self.obreby, self.bases = cache(self._kind), cache(self._obreby), cache(_bases)

    def values(self, record: Record) -> dict[str, Any]:
        """Only what the row fills in: an empty cell erases nothing."""
        identifier, kerg = numbers(record)
        values: dict[str, Any] = {
            "identifier": identifier,
            "kerg": kerg,
            "kind": self.kind(record.words("kind", 150)),
            "obreby": self.obreby(record.number("obreby", 4000)),
            "parcels": self._noting_dates(_parcels(record)),
            "sketches": _count(record.text("sketches", 30)),
            "system": record.words("system", 60),
            "remarks": record.text("remarks", 2000),
            **self.bases(record.text("bases", 200)),
        }
        values |= {
            name: flag for name in BASES if (flag := _flag(record.text(name, 30))) is not None
        }
        values = {name: value for name, value in values.items() if value not in ("", None, ())}
        if when := self._when(record, "date") or self._when(record, "year"):
            values["year"], values["date"] = when
        return values

    def _noting_dates(self, parcels: str) -> str:
        """A spreadsheet makes a date of 12/3, and shows it as 45363 once the format is cleared."""
        if len(parcels) == 5 and parcels.isdecimal() and int(parcels) in _SERIAL_DAYS:
            day = datetime.date(1899, 12, 30) + datetime.timedelta(int(parcels))
            self.parcels_like_dates[parcels] = f"{day.day}/{day.month}"
        return parcels

    def _when(self, record: Record, name: str) -> When | None:
        cell = record.cells.get(name, "")
        if str(cell).lower() in _NOTHING:
            return None
        when = parse_date(cell, self.date_order)
        if isinstance(when, Message):
            raise BadCell(when)
        if not when.date or not (year := year_shown_as(when.date)):
            return when
        if any(
            str(when.year) in str(record.cells.get(n))
            for n in {"identifier", "kerg", "year"} - {name}
        ):
            return when  # The material really is that old.
        if isinstance(cell, datetime.date):
            self.years_as_dates[when.date] = year
            return When(year, None)
        if any(map(str.isalpha, str(cell))):
            return when
        raise BadCell(
            msg(
                "“%(text)s” is how a spreadsheet shows the year %(year)s in a cell formatted as a "
                "date. Write the year alone or, if that day is meant, the month in words.",
                text=excerpt(str(cell)),
                year=year,
            )
        )

    def _kind(self, text: str) -> str:
        key = fold(text)
        if not text or self.kinds.get(key) in KINDS:
            return self.kinds.get(key, "")
        standard = self._standard_kinds.get(key, "")
        self.own_kinds[self._own_spellings.setdefault(key, text)] = standard
        return standard or self.kinds.setdefault(key, text)

    def _obreby(self, text: str) -> tuple[Obreb, ...]:
        if text.lower() in _NOTHING:
            return ()
        found: list[Obreb] = []
        for name in (
            [text]
            if self.obreb_names.named(text)
            else filter(str.strip, re.split(r"[;,/|\n]", text))
        ):
            matches = self.obreb_names.named(name.strip())
            if not matches:
                raise BadCell(
                    msg(
                        "the project has no obręb “%(name)s”. The manager can add it.",
                        name=excerpt(name),
                    )
                )
            if len(matches) > 1:
                raise BadCell(
                    msg(
                        "several units have an obręb “%(name)s”. Write it as 180404_2.0007.",
                        name=excerpt(name),
                    )
                )
            found += matches
        return tuple(sorted(set(found), key=lambda obreb: obreb.pk))


def _bases(text: str) -> dict[str, bool]:
    folded = fold(text)
    if folded in _NOTHING:
        return {}
    if folded in ("obie", "oba", "obie bazy", "both"):
        folded = "bdot gesut"
    if re.sub(
        "|".join([*_BASE_NAMES.values(), r"\b(i|oraz|and|tylko|baza)\b", r"[\W_]"]), "", folded
    ):
        raise BadCell(
            msg("“%(text)s” is not a list of BDOT500, GESUT and EGiB.", text=excerpt(text))
        )
    return {name: bool(re.search(pattern, folded)) for name, pattern in _BASE_NAMES.items()}


def _flag(text: str) -> bool | None:
    folded = fold(text) if text else ""
    if folded in _NOTHING:
        return None
    if folded not in _YES | _NO:
        raise BadCell(msg("“%(text)s” is neither yes nor no.", text=text))
    return folded in _YES


def _count(text: str) -> int | None:
    if text.lower() in _NOTHING:
        return None
    number = float(text.replace(",", ".")) if is_scientific(text) else parse_decimal(text)
    if (
        number is None
        or not number.is_integer()
        or not 0 <= number <= 10_000
        or re.search(r"[.,]\d{3}$", text)
    ):
        raise BadCell(msg("“%(text)s” is not a number of sketches.", text=text))
    return int(number)
