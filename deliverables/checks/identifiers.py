"""Identifiers that repeat or are malformed."""

import re

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, quotable
from formats.gml import Feature
from formats.messages import excerpt, msg

_OBREB = r"\d{6}_\d\.\d{4}"
_PARCEL = r"(AR_[\w-]+\.)?\d+(/\d+)?"
_BUILDING = rf"{_OBREB}\.({_PARCEL}\.|AR_[\w-]+\.)?\d+_BUD"
#: Annex 5 of the EGiB regulation, and the older forms with a sheet or a parcel's number.
_PATTERNS = {
    "EGB_DzialkaEwidencyjna": ("idDzialki", rf"{_OBREB}\.{_PARCEL}", "WWPPGG_R.XXXX.N/M"),
    "EGB_Budynek": ("idBudynku", _BUILDING, "WWPPGG_R.XXXX.N_BUD"),
    "EGB_LokalSamodzielny": ("idLokalu", rf"{_BUILDING}\.\w+_LOK", "WWPPGG_R.XXXX.N_BUD.N_LOK"),
}
_GML_IDS = etree.XPath(
    "descendant-or-self::*/@gml:id",
    namespaces={"gml": "http://www.opengis.net/gml/3.2"},
    smart_strings=False,
)


class Identifiers:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        #: What a link may name.
        self.targets: set[str] = set()
        self._lines: dict[str, int] = {}
        self._current: dict[str, tuple[Subject, str]] = {}
        self._numbers: dict[str, Subject] = {}
        self._repeated: Subject | None = None

    def start_file(self) -> None:
        """A gml:id has to be unique only within its file."""
        self._lines = {}

    def see_any(self, feature: Feature, subject: Subject) -> None:
        self.targets.add(feature.gml_id)
        for gml_id in _GML_IDS(feature.element):
            if gml_id not in self._lines:
                self._lines[gml_id] = feature.line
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
        if not item.current:
            return
        if subject.urn:
            first, version = self._current.setdefault(subject.urn, (subject, item.version))
            # Files cut by obręb each hold a copy of the objects that they share.
            if first is not subject and (first.file == subject.file or version != item.version):
                self._repeat(subject, first, "idIIP")
        if subject.type not in _PATTERNS:
            return
        name, pattern, form = _PATTERNS[subject.type]
        value = item.text(name)
        if not re.fullmatch(pattern, value, re.ASCII):
            message = msg(
                "The value “%(value)s” of %(name)s is malformed. Write it as %(form)s.",
                value=quotable(value),
                name=name,
                form=form,
            )
            self._findings.add("id-pattern", subject, message, line=item.line(name))
        elif (first := self._numbers.setdefault(value, subject)).urn != subject.urn:
            self._repeat(subject, first, name)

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
