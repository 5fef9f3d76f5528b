"""Annex 4 as a spreadsheet to fill in offline. It is Polish, as the form is."""

import re
import zlib
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import translation

from formats.exports import to_xlsx
from materials.models import Analysis

WORDS = {
    Analysis.Verdict.USABLE.value: "tak",
    Analysis.Verdict.PARTLY.value: "w części",
    Analysis.Verdict.UNUSABLE.value: "nie",
}
HEADER = (
    "Identyfikator",
    "KERG",
    "Rodzaj",
    "Obręby",
    "Nadaje się",
    "Zakres wykorzystania lub uzasadnienie",
    "Stan",
    "Uwaga Geodety Powiatowego",
    "Wersja (nie zmieniać)",
)


class Version(NamedTuple):
    """What a row held when it was exported: tells rows left alone from rows edited on stale data."""

    seen: int
    fingerprint: str

    @classmethod
    def parse(cls, text: str) -> "Version | None":
        match = re.fullmatch(r"w([0-9]{1,18})-([0-9a-f]{8})", text)
        return cls(int(match[1]), match[2]) if match else None


def fingerprint(verdict: str | None, justification: str | None) -> str:
    words = " ".join((justification or "").split())
    return format(zlib.crc32(f"{verdict or ''} {words}".encode()), "08x")


def write_worksheet(materials: QuerySet[Any], seen: int) -> bytes:
    """`materials` come from `queries.analysed`."""
    with translation.override("pl"):
        states = {value: str(label) for value, label in Analysis.State.choices}
    rows = (
        (
            row.identifier,
            row.kerg,
            row.kind,
            row.obreby_text,
            WORDS.get(row.verdict),
            row.justification,
            states.get(row.state),
            row.remark,
            f"w{seen}-{fingerprint(row.verdict, row.justification)}",
        )
        for row in materials.iterator()
    )
    return to_xlsx(HEADER, rows, {HEADER.index("Nadaje się"): list(WORDS.values())})
