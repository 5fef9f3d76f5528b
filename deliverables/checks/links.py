"""Links that are empty or lead nowhere. The schemas accept both."""

import re

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import HREF, Item, name_of
from formats.gml import link_target
from formats.messages import excerpt, msg

_HREFS = etree.XPath("*/@xlink:href", namespaces={"xlink": "http://www.w3.org/1999/xlink"})
#: The links that the schemas of 2021 require.
_REQUIRED = re.compile(
    r"JRG2|lokalizacja[A-Z]\w+|punktGranicy\w+|dzialkaZabudowana|blokZBudynkiem|osobaFizyczna[23]"
    r"|budynekZ(Obiektami|BlokiemBud|ElementamiZwiazanymi|WyodrebnionymLokalem)|adresLokalu"
    r"|p(odmiot|rzedmiot)Udzialu\w+"
)
#: An extract carries its obręb and unit without their thousands of boundary points.
_LEFT_OUT = ("punktGranicyObrebu", "punktGranicyJednEwid")


class Links:
    def __init__(self, findings: Findings, targets: set[str]) -> None:
        self._findings = findings
        self._targets = targets
        #: Targets not met so far. They are joined, as a string apiece takes far more memory.
        self._open: list[tuple[Subject, str, int, str]] = []

    def see(self, item: Item) -> None:
        unmet: dict[str, list[str]] = {}
        for href in _HREFS(item.feature.element):
            target = link_target(href)
            # Addresses of other registers and of code lists cannot be followed offline.
            if target and target not in self._targets and not target.startswith("http"):
                unmet.setdefault(name_of(href.getparent().tag), []).append(target)
        for name, targets in unmet.items():
            self._open.append((item.subject, name, item.line(name), "\0".join(targets)))
        if item.feature.model == 2021:
            self._find_empty(item)

    def _find_empty(self, item: Item) -> None:
        for name in filter(_REQUIRED.fullmatch, item.parts):
            for part in item.feature.element.iterchildren(item.parts[name].tag):
                if not len(part) and not link_target(part.get(HREF, "")):
                    message = msg("The link %(name)s is empty. Point it at an object.", name=name)
                    line = item.feature.line_of(part)
                    self._findings.add(
                        "empty-link",
                        item.subject,
                        message,
                        name,
                        line=line,
                        doubtful=name in _LEFT_OUT,
                    )
                    break

    def finish(self) -> None:
        for subject, name, line, targets in self._open:
            if missing := [each for each in targets.split("\0") if each not in self._targets]:
                message = msg(
                    "The link %(name)s leads to “%(target)s”, which is not in the files (such links: "
                    "%(count)s). Add the object or correct the link.",
                    name=excerpt(name),
                    target=excerpt(missing[0], 200),
                    count=len(missing),
                )
                # A URN may name an object that the county holds; a gml:id must be delivered.
                elsewhere = all(each.startswith("urn:") for each in missing)
                self._findings.add(
                    "dangling-link", subject, message, name, line=line, doubtful=elsewhere
                )
