"""Identifiers that repeat or are malformed."""

import re
import sys

from deliverables.checks import gugik
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, quotable
from formats.gml import Feature
from formats.messages import Message, excerpt, msg

_OBREB = r"\d{6}_\d\.\d{4}"
_PARCEL = r"(AR_[\w-]+\.)?\d+(/\d+)?"
_BUILDING = rf"{_OBREB}\.({_PARCEL}\.|AR_[\w-]+\.)?\d+_BUD"
#: Annex 5 of the EGiB regulation, and the older forms with a sheet or a parcel's number.
_PATTERNS = {
    "EGB_DzialkaEwidencyjna": ("idDzialki", rf"{_OBREB}\.{_PARCEL}", "WWPPGG_R.XXXX.N/M"),
    "EGB_Budynek": ("idBudynku", _BUILDING, "WWPPGG_R.XXXX.N_BUD"),
    "EGB_LokalSamodzielny": ("idLokalu", rf"{_BUILDING}\.\w+_LOK", "WWPPGG_R.XXXX.N_BUD.N_LOK"),
}
#: A voivodeship's code, the county and commune, and the type of commune.
_TERYT = re.compile(r"(0[2468]|[12][02468]|3[02])\d{4}_[1-9]")
#: After the obręb's four digits, a number of a building's or premises' identifier that begins with 0.
_LEADING_ZERO = re.compile(r"\.\d{4}(\..*)?[./]0.*(?<=_BUD|_LOK)$")


class Identifiers:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        #: What a link may name.
        self.targets: set[str] = set()
        #: The class of each of those that is of the 2021 model; "" if files differ on it.
        self.types: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        self._current: dict[str, tuple[Subject, str]] = {}
        self._numbers: dict[str, Subject] = {}
        self._repeated: Subject | None = None

    def start_file(self) -> None:
        """A gml:id has to be unique only within its file."""
        self._lines = {}

    def finish(self) -> None:
        """Let go of all but what links need, to make room for the rules of topology."""
        self._lines, self._current, self._numbers = {}, {}, {}

    def see_any(self, feature: Feature, subject: Subject) -> None:
        self.targets.add(feature.gml_id)
        if feature.model == 2021:
            self._note_type(feature.gml_id, subject)
        own, lines = feature.gml_id, self._lines
        for gml_id in feature.gml_ids:
            if gml_id not in lines:
                # The object's own id is kept anyway, so its copy is let go.
                lines[own if gml_id == own else gml_id] = feature.line
            elif self._repeated is not subject:  # A copied object repeats its geometry's ids too.
                self._repeated = subject
                message = msg(
                    "The gml:id “%(id)s” is already used by the object at line %(line)s. Make it unique.",
                    id=excerpt(gml_id, 200),
                    line=self._lines[gml_id],
                )
                self._findings.add("duplicate-id", subject, message, "gml:id")

    def see(self, item: Item) -> None:
        subject = item.subject
        self.targets.add(subject.urn)
        if item.feature.model == 2021:
            self._note_type(subject.urn, subject)
        if not item.current:
            return
        if subject.urn:
            own = subject, sys.intern(item.version)
            first, version = self._current.setdefault(subject.urn, own)
            # Files cut by obręb each hold a copy of the objects that they share.
            if first is not subject and (first.file == subject.file or version != item.version):
                self._repeat(subject, first, "idIIP")
        if subject.type in _PATTERNS:
            self._number(item)

    def _note_type(self, key: str, subject: Subject) -> None:
        if self.types.setdefault(key, subject.type) != subject.type:
            self.types[key] = ""

    def _number(self, item: Item) -> None:
        subject = item.subject
        name, pattern, form = _PATTERNS[subject.type]
        value = item.text(name)
        if not re.fullmatch(pattern, value, re.ASCII):
            message = msg(
                "The value “%(value)s” of %(name)s is malformed. Write it as %(form)s.",
                value=quotable(value),
                name=name,
                form=form,
            )
            self._malformed(item, name, message)
            return
        if fault := _impossible(value, name):
            self._malformed(item, name, fault)
        if (first := self._numbers.setdefault(value, subject)).urn != subject.urn:
            self._repeat(subject, first, name)

    def _malformed(self, item: Item, name: str, message: Message) -> None:
        tests = gugik.tests_for("id-pattern", item.subject.type, "", item.feature.model)
        self._findings.add("id-pattern", item.subject, message, line=item.line(name), gugik=tests)

    def _repeat(self, subject: Subject, first: Subject, name: str) -> None:
        if self._repeated is subject:
            return
        message = msg(
            "The current object in %(file)s, line %(line)s, has the same %(name)s. "
            "End one of them or change the identifier.",
            file=first.file,
            line=first.line or 0,
            name=name,
        )
        self._findings.add("duplicate-id", subject, message, name)


def _impossible(value: str, name: str) -> Message | None:
    """What is wrong with the numbers of an identifier that has the right form."""
    if not _TERYT.match(value):
        return msg(
            "The value “%(value)s” of %(name)s does not begin with a commune's TERYT code. The first "
            "two digits are an even number from 02 to 32, and the digit after “_” is not 0.",
            value=quotable(value),
            name=name,
        )
    if _LEADING_ZERO.search(value):
        return msg(
            "A number in the value “%(value)s” of %(name)s begins with 0. "
            "Number from 1, without leading zeros.",
            value=quotable(value),
            name=name,
        )
    return None
