"""The operaty that objects cite, against the verdicts of Annex 4."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, quotable
from deliverables.checks.result import Operat
from formats.job_numbers import split_job_numbers, without_label
from formats.messages import excerpt, msg

_CITING = ("numerOperatu", "numerOperatuTechnicznego", "identyfikatorOperatuWgPZGIK")


@lru_cache(maxsize=4096)
def _plain(number: str) -> str:
    """Without the spaces, case and leading zeros in which programs differ."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", "".join(number.split()).upper())


def _numbers(operat: Operat) -> set[str]:
    """Every number by which an object may cite it."""
    kergs = split_job_numbers(operat.kerg)
    return set(map(_plain, (operat.identifier, *kergs, *map(without_label, kergs)))) - {""}


def _citations(item: Item) -> Iterator[str]:
    for name in _CITING:
        yield from filter(None, map(str.strip, re.split("[,;]", item.text(name))))
    for material in item.feature.element.iter("{*}BT_IdMaterialu"):
        if len(material):
            yield ".".join((part.text or "").strip() for part in material)


class Operaty:
    def __init__(self, findings: Findings, operaty: Sequence[Operat]) -> None:
        self._findings = findings
        self._operaty = operaty
        #: One job's KERG number may cover several operaty.
        self._known: dict[str, list[Operat]] = {}
        for operat in operaty:
            for number in _numbers(operat):
                self._known.setdefault(number, []).append(operat)
        self._cited: Counter[str] = Counter()
        self._unknown: dict[str, tuple[Subject, str]] = {}

    def see(self, item: Item) -> None:
        for number, written in {_plain(each): each for each in _citations(item)}.items():
            self._cited[number] += 1
            named = self._known.get(number)
            if named is None:
                if number not in self._unknown:
                    shown = quotable(written) if item.feature.base == "EGiB" else excerpt(written)
                    self._unknown[number] = item.subject, shown
            elif all(operat.verdict == "unusable" for operat in named):
                message = msg(
                    "The object cites the operat %(operat)s, which Annex 4 judges unusable. "
                    "Use another source.",
                    operat=named[0].identifier or named[0].kerg,
                )
                self._findings.add("operat-unusable", item.subject, message, number)

    def finish(self) -> None:
        for number, (subject, shown) in self._unknown.items():
            message = msg(
                "The operat “%(operat)s” is not in the inventory (objects citing it: %(count)s). "
                "Correct the number or add the operat.",
                operat=shown,
                count=self._cited[number],
            )
            # The fault is the number's, whichever object happens to cite it first.
            self._findings.add("operat-unknown", replace(subject, urn=number), message)
        for operat in self._operaty:
            cited = any(self._cited[number] for number in _numbers(operat))
            if operat.expected and operat.verdict in ("usable", "partly") and not cited:
                name = operat.identifier or operat.kerg
                message = msg(
                    "Annex 4 judges the operat %(operat)s usable, but no object cites it. "
                    "Use it or explain why not.",
                    operat=name,
                )
                self._findings.add("operat-uncited", Subject(), message, name)
