"""Links that are empty, lead nowhere, or name an object of the wrong class. The schemas accept all."""

from collections.abc import Mapping
from functools import lru_cache

from deliverables.checks import gugik
from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import HREF, Item, name_of
from formats.datamodel.links import LINKS
from formats.gml import link_target
from formats.messages import Message, excerpt, msg

#: An extract carries its obręb and unit without their thousands of boundary points.
_LEFT_OUT = ("punktGranicyObrebu", "punktGranicyJednEwid")
#: The one link that GUGiK's validator follows, and how many of it a parcel needs.
_CORNER, _FEWEST_CORNERS = "punktGranicyDzialki", 3


@lru_cache(maxsize=512)
def _declared(type_name: str, model: int) -> tuple[dict[str, str], tuple[str, ...]]:
    """The class that each link of a type must name, and the links that are required."""
    links = LINKS.get(type_name, {}) if model == 2021 else {}
    classes = {name: link.target for name, link in links.items() if link.target}
    return classes, tuple(name for name, link in links.items() if link.required)


class Links:
    def __init__(
        self, findings: Findings, targets: set[str], types: Mapping[str, str] | None = None
    ) -> None:
        """`targets` is what a link may name, and `types` their classes. Both grow until `finish`."""
        self._findings = findings
        self._targets = targets
        self._types = {} if types is None else types
        #: Each link's name, line and class, and its targets that are not found good so far.
        #: They are joined, as a string apiece takes far more memory.
        self._open: list[tuple[Subject, str, int, str, str]] = []

    def see(self, item: Item) -> None:
        classes, required = _declared(item.subject.type, item.feature.model)
        unmet: dict[str, list[str]] = {}
        for part in item.feature.element:
            if not (href := part.get(HREF)) or not (target := link_target(href)):
                continue
            name = name_of(part.tag)
            if target in self._targets and not self._wrong_class(target, classes.get(name, "")):
                continue
            # Addresses of other registers and of code lists cannot be followed offline.
            if not target.startswith("http") or (name == _CORNER and classes):
                unmet.setdefault(name, []).append(target)
        for name, targets in unmet.items():
            wanted = classes.get(name, "")
            self._open.append((item.subject, name, item.line(name), wanted, "\0".join(targets)))
        for name in required:
            if name in item.parts:  # If it is not, the schema says so.
                self._find_empty(item, name)

    def _wrong_class(self, target: str, wanted: str) -> bool:
        return bool(wanted) and self._types.get(target, "") not in ("", wanted)

    def _find_empty(self, item: Item, name: str) -> None:
        parts = list(item.feature.element.iterchildren(item.parts[name].tag))
        empty = [part for part in parts if not len(part) and not link_target(part.get(HREF, ""))]
        if empty:
            message = msg("The link %(name)s is empty. Point it at an object.", name=name)
        elif name == _CORNER and len(parts) < _FEWEST_CORNERS:
            message = msg("The parcel links to fewer than three boundary points. Add the rest.")
        else:
            return
        line = item.feature.line_of((empty or parts)[0])
        self._findings.add(
            "empty-link",
            item.subject,
            message,
            name,
            line=line,
            doubtful=name in _LEFT_OUT,
            gugik=gugik.tests_of("empty-link") if name == _CORNER else (),
        )

    def finish(self) -> None:
        for subject, name, line, wanted, joined in self._open:
            targets = joined.split("\0")
            tests = gugik.tests_of("dangling-link") if name == _CORNER and wanted else ()
            if missing := [each for each in targets if each not in self._targets]:
                # A URN may name an object that the county holds; a gml:id must be delivered.
                elsewhere = all(each.startswith(("urn:", "http")) for each in missing)
                message = _leads_nowhere(name, missing)
                self._findings.add(
                    "dangling-link",
                    subject,
                    message,
                    name,
                    line=line,
                    doubtful=elsewhere,
                    gugik=tests,
                )
            if wrong := [each for each in targets if self._wrong_class(each, wanted)]:
                message = msg(
                    "The link %(name)s leads to “%(target)s”, an object of the class %(found)s. "
                    "Point it at one of the class %(wanted)s.",
                    name=name,
                    target=excerpt(wrong[0], 200),
                    found=excerpt(self._types[wrong[0]]),
                    wanted=wanted,
                )
                detail = f"{name} class"
                self._findings.add(
                    "dangling-link",
                    subject,
                    message,
                    detail,
                    line=line,
                    doubtful=not tests,
                    gugik=tests,
                )


def _leads_nowhere(name: str, missing: list[str]) -> Message:
    return msg(
        "The link %(name)s leads to “%(target)s”, which is not in the files (such links: "
        "%(count)s). Add the object or correct the link.",
        name=excerpt(name),
        target=excerpt(missing[0], 200),
        count=len(missing),
    )
