"""A row of an office's register as a material's values."""

import re
from functools import cache
from typing import Any

from formats.dates import parse_date
from formats.messages import Message, excerpt, msg
from formats.numbers import is_scientific, parse_decimal
from formats.text import fold
from materials.lookup import ObrebNames
from projects.importing import BadCell, Record
from projects.models import Obreb

BASES = ("bdot500", "gesut", "egib")

_NOTHING = {"", "-", "–", "—", "brak", "n/a", "b/d", "bd", "nd", "null"}
_YES = {"1", "tak", "t", "x", "+", "yes", "y", "true", "prawda", "✓"}
_NO = {"0", "nie", "n", "no", "false", "falsz"}
_TOTAL = re.compile(r"(razem|suma|ogolem|lacznie|total)\b.*")
_SENTENCE = re.compile(r"[^\W\d]{5,}:? ")
_ERROR = re.compile(r"#[A-ZŁ/0]+[!?]|#N/[AD]|#+")
_BASE_NAMES = {"bdot500": r"bdot(\s?500)?", "gesut": "gesut", "egib": "egib"}


def numbers(record: Record) -> tuple[str, str]:
    """The identifier and the KERG number."""
    identifier, kerg = (_number(record.words(name, 100)) for name in ("identifier", "kerg"))
    if not (identifier or kerg):
        raise BadCell(msg("the row has neither an identifier nor a KERG number."))
    alone = sum(cell != "" for cell in record.cells.values()) == 1
    for text in filter(None, (identifier, kerg)):
        if not any(c.isdigit() for c in text) or (alone and _SENTENCE.search(text)):
            raise BadCell(
                msg(
                    "“%(text)s” is no material's number. Remove titles and footers from among the rows.",
                    text=excerpt(text),
                )
            )
    return identifier, kerg


def is_total(record: Record) -> bool:
    first = next((str(cell) for cell in record.cells.values() if cell != ""), "")
    return bool(_TOTAL.fullmatch(fold(first)))


def _number(text: str) -> str:
    if _ERROR.fullmatch(text) or ("+" in text and is_scientific(text)):
        raise BadCell(msg("the spreadsheet has spoilt a number: “%(text)s”.", text=text))
    return "" if text.lower() in _NOTHING else text


class RowReader:
    def __init__(self, obreby: list[Obreb], kinds: list[str], date_order: str | None) -> None:
        self.obreb_names, self.date_order = ObrebNames(obreby), date_order
        self.kinds = {fold(kind): kind for kind in reversed(kinds)}
        # Few distinct texts stand in these columns.
        self.kind, self.obreby, self.bases = cache(self._kind), cache(self._obreby), cache(_bases)

    def values(self, record: Record) -> dict[str, Any]:
        """Only what the row fills in: an empty cell erases nothing."""
        identifier, kerg = numbers(record)
        values: dict[str, Any] = {
            "identifier": identifier,
            "kerg": kerg,
            "kind": self.kind(record.words("kind", 150)),
            "obreby": self.obreby(record.text("obreby", 4000)),
            "parcels": record.words("parcels", 4000),
            "sketches": _count(record.text("sketches", 30)),
            "system": record.words("system", 60),
            "remarks": record.text("remarks", 2000),
            **self.bases(record.text("bases", 200)),
        }
        values |= {
            name: flag for name in BASES if (flag := _flag(record.text(name, 30))) is not None
        }
        values = {name: value for name, value in values.items() if value not in ("", None, ())}
        cell = record.cells.get("date", "")
        if str(cell).lower() not in _NOTHING:
            when = parse_date(cell, self.date_order)
            if isinstance(when, Message):
                raise BadCell(when)
            values["year"], values["date"] = when
        return values

    def _kind(self, text: str) -> str:
        return self.kinds.setdefault(fold(text), text)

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
