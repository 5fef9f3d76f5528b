"""Links to objects of the issued data that the delivery ends."""

from collections.abc import Callable

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import HREF, Item
from formats.gml import link_target
from formats.messages import excerpt, msg


class IssuedLinks:
    """An object is known here by its key: its URN or, without an idIIP, its gml:id."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        #: The key of the object that each gml:id names. A delivery may use the county's ids anew.
        self._issued_keys: dict[str, str] = {}
        self._delivered_keys: dict[str, str] = {}
        #: Each object's targets are joined, as a string apiece takes far more memory.
        self._issued: list[tuple[str, Subject, str]] = []
        self._delivered: list[tuple[Subject, str]] = []

    def see_issued(self, item: Item, key: str) -> None:
        self._issued_keys[item.subject.gml_id] = key
        if targets := _targets(item):
            self._issued.append((key, item.subject, targets))

    def see(self, item: Item, key: str) -> None:
        self._delivered_keys[item.subject.gml_id] = key
        if item.current and (targets := _targets(item)):
            self._delivered.append((item.subject, targets))

    def finish(self, ended: set[str], stays: Callable[[str], bool]) -> None:
        """`stays` tells whether an issued object remains in the county's data as it was."""
        if not ended:
            return
        keys = self._issued_keys | self._delivered_keys
        for subject, targets in self._delivered:
            if dead := _among(ended, targets, keys):
                message = msg(
                    "A link leads to “%(target)s”, which this delivery ends. "
                    "Remove the link, or do not end that object.",
                    target=excerpt(dead[0], 200),
                )
                self._findings.add("link-to-ended", subject, message)
        for key, subject, targets in self._issued:
            if stays(key) and (dead := _among(ended, targets, self._issued_keys)):
                message = msg(
                    "This object of the issued data has a link to “%(target)s”, which the delivery "
                    "ends. Deliver a new version of it without that link.",
                    target=excerpt(dead[0], 200),
                )
                self._findings.add("link-to-ended", subject, message, doubtful=True)


def _among(ended: set[str], targets: str, keys: dict[str, str]) -> list[str]:
    return [each for each in targets.split("\0") if keys.get(each, each) in ended]


def _targets(item: Item) -> str:
    return "\0".join(link_target(href) for part in item.feature.element if (href := part.get(HREF)))
