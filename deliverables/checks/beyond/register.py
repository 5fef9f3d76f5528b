"""The constraints in annex 6 of the EGiB regulation that GUGiK's validator does not test."""

import re
import sys
from datetime import datetime, time

from deliverables.checks.beyond.family import Family
from deliverables.checks.dates import moment_of
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import HREF, Item
from deliverables.checks.result import Settings
from formats.gml import Feature, link_target
from formats.gml.elements import local_name
from formats.messages import msg

_WITH_KW = ("EGB_DzialkaEwidencyjna", "EGB_Budynek", "EGB_LokalSamodzielny")
_KW = re.compile(r"[A-Z]{2}[1-9][A-Z]/[0-9]{8}/[0-9]")
#: A court's code and a number, however spelled. A paper book's number, such as "KW 1234", has none.
_MEANT_AS_ELECTRONIC = re.compile(
    r"(?<![^\W_])[^\W\d_]{2}\d[^\W\d_]\W{0,3}\d|\w{3,5}\s*/\s*\d{7,9}\s*/|^[^\W\d_]\w{3}/\d+/\w$"
)
_MEMBERS = ("instytucja", "osobaFizyczna4", "malzenstwo3")
_GROUNDS = ("dokument1", "operatTechniczny1", "operatTechniczny")
_TO_CHANGE = ("podstawaUtworzeniaWersjiObiektu", "podstawaPrawnaUtworzeniaWersjiObiektu")


def _linked(item: Item, names: tuple[str, ...]) -> set[object]:
    """What those properties link to, or hold inside them."""
    parts = item.feature.element.iterchildren(*("{*}" + name for name in names))
    return {part if len(part) else link_target(part.get(HREF, "")) for part in parts} - {""}


class Register(Family):
    """The 2015 model's regulation is repealed, so its objects get only warnings."""

    rules = ("kw-number", "group-members", "change-basis")
    placed_only = False

    def concerns(self, feature: Feature) -> bool:
        return feature.type in (*_WITH_KW, "EGB_PodmiotGrupowy", "EGB_Zmiana")

    def see(self, item: Item) -> None:
        subject, old = item.subject, item.feature.model != 2021
        if subject.type in _WITH_KW:
            self._check_kw(item, old)
        elif subject.type == "EGB_Zmiana":
            if not _linked(item, _GROUNDS):
                message = msg("The change names neither a document nor an operat. Link it to one.")
                self.findings.add("change-basis", subject, message)
        elif len(members := _linked(item, _MEMBERS)) < 2:
            message = msg(
                "The group has fewer than two members. Link the others, or record the owner as "
                "a person or an institution."
            )
            # An extract may leave the members out altogether, and a marriage is two people.
            unsure = old or not members or bool(_linked(item, ("malzenstwo3",)))
            self.findings.add("group-members", subject, message, doubtful=unsure)

    def _check_kw(self, item: Item, old: bool) -> None:
        """The number leads to the owners' names, so it is neither quoted nor put in the key."""
        parts = item.feature.element.iterchildren("{*}numerKW", "{*}numerElektronicznejKW")
        for position, part in enumerate(parts):
            text = (part.text or "").strip()
            electronic = local_name(part) != "numerKW" or _MEANT_AS_ELECTRONIC.search(text)
            if text and electronic and not _KW.fullmatch(text):
                message = msg(
                    "The number of the electronic land register is malformed. Write one number "
                    "alone, as the court's code, eight digits and a check digit: AB1C/00012345/6."
                )
                line = item.feature.line_of(part)
                self.findings.add(
                    "kw-number", item.subject, message, str(position), line=line, doubtful=old
                )


class ChangeDates(Family):
    rules = ("change-date",)
    placed_only = False

    def __init__(self, findings: Findings, settings: Settings) -> None:
        super().__init__(findings, settings)
        #: When each change was accepted, by each name that a link may use.
        self._accepted: dict[str, datetime] = {}
        self._versions: list[tuple[Subject, datetime, str]] = []

    def concerns(self, feature: Feature) -> bool:
        return feature.base == "EGiB"

    def see(self, item: Item) -> None:
        subject = item.subject
        if subject.type == "EGB_Zmiana":
            if accepted := moment_of(item.text("dataAkceptacjiZmiany")):
                self._accepted[subject.gml_id] = self._accepted[subject.urn] = accepted
            return
        for name in _TO_CHANGE:
            change = link_target(item.parts[name].get(HREF, "")) if name in item.parts else ""
            if change and (start := moment_of(item.text("startWersjaObiekt"))):
                self._versions.append((subject, start, sys.intern(change)))

    def finish(self) -> None:
        for subject, start, change in self._versions:
            accepted = self._accepted.get(change, start)
            # Some schemas give the acceptance as a day, without its time.
            by_day = accepted.time() == time.min
            if start.date() != accepted.date() if by_day else start != accepted:
                message = msg(
                    "The version starts at %(start)s, but the change that made it was accepted at "
                    "%(accepted)s. Make the two the same, or link the right change.",
                    start=str(start),
                    accepted=str(accepted),
                )
                self.findings.add("change-date", subject, message, f"{start} {accepted}")
