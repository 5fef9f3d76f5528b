"""One schema tried on a file's objects, and the errors that it finds."""

import threading
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks import findings as limits
from deliverables.checks.declarations import Declarations
from deliverables.checks.findings import Subject
from deliverables.checks.packs import Validator
from deliverables.checks.schema_errors import element_at, explain, is_repeated_id
from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message

#: The only limits that the "tech" schemas add to the published ones.
_LABEL_STYLE = ("katObrotu", "justyfikacja")
#: libxml2 reports a bad number in a list twice: for itself, and then for the list.
_WHOLE_LIST = "SCHEMAV_CVC_DATATYPE_VALID_1_2_2"
_COLLECTION = (
    '<FeatureCollection xmlns="http://www.opengis.net/gml/3.2"><featureMember>'
    "<%s/></featureMember></FeatureCollection>"
)
#: After a batch with an error, so many are not tried whole: errors seldom come alone.
_PAUSE = 3
#: A validator has one log of errors, so the two threads must take turns.
_TURN = threading.Lock()


@dataclass
class Trial:
    #: As a report shows it.
    name: str
    validator: Validator
    declarations: Declarations
    #: Whether it has the limits of the "tech" schemas.
    limits_labels: bool = False
    counts: Counter[str] = field(default_factory=Counter)
    errors: list[tuple[str, Subject, Message, str, int]] = field(default_factory=list)
    _pause: int = field(default=0, init=False)

    def passes_whole(self, collection: Element) -> bool:
        """Whether a batch is valid, so that its members need no validation one by one."""
        if self._pause or not self._looks_into_members:
            self._pause = max(0, self._pause - 1)
            return False
        with _TURN:
            valid = bool(self.validator(collection))
        self._pause = 0 if valid else _PAUSE
        return valid

    @cached_property
    def _looks_into_members(self) -> bool:
        """The GML of a home-made pack may let any member pass."""
        with _TURN:
            known, unknown = (
                self.validator(etree.fromstring(_COLLECTION % member))
                for member in ("FeatureCollection", "Unknown")
            )
        return bool(known and not unknown)

    def validate(self, feature: Feature, subject: Subject, shell: Element | None = None) -> bool:
        """A `shell` stands in for the collection, which is never whole in memory."""
        root = feature.element if shell is None else shell
        with _TURN:
            if self.validator(root):
                return True
            entries = self.validator.error_log.filter_from_errors()
        previous = None
        for entry in entries:
            element = element_at(root, entry.path)
            echo, previous = entry.type_name == _WHOLE_LIST and element is previous, element
            if echo or is_repeated_id(entry, element):
                continue
            name = local_name(element)
            styled = name in _LABEL_STYLE and "[facet" in entry.message
            rule = "xsd-label" if styled and self.limits_labels else "xsd"
            if self.count(rule):
                line = feature.line_of(element) if shell is None else subject.line or 1
                message = explain(entry, element, feature, self.declarations)
                self.errors.append((rule, subject, message, f"{name} {entry.type_name}", line))
        return False

    def count(self, rule: str) -> bool:
        """Count an error. Returns whether it is still to be listed."""
        self.counts[rule] += 1
        return self.counts[rule] <= limits.MAX_LISTED
