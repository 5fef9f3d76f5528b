"""The collection around a file's objects: its attributes, its other children and their order."""

import copy

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from deliverables.checks.findings import Subject
from deliverables.checks.schema_errors import stray_text
from deliverables.checks.schema_trial import Trial
from formats.gml import Feature
from formats.gml.elements import Element, local_name
from formats.messages import Message, excerpt, msg

_GML = "{http://www.opengis.net/gml/3.2}"
_MEMBER = _GML + "featureMember"
#: How many children are kept while no schema is known yet, and how many kinds of wrapper are tried.
_KEPT = 100


class Frame:
    """Each child is validated in an empty collection, after the last child that was in order."""

    def __init__(self, file: str) -> None:
        #: None until an object shows which schema applies.
        self.trial: Trial | None = None
        self._file = file
        self._early: list[Feature] = []
        self._last_good: Element | None = None
        self._wrapper: Element | None = None
        self._tried: set[tuple[object, ...]] = set()

    def start(self, like: Trial, first: Feature) -> None:
        if self.trial:
            return
        self.trial = Trial(like.name, like.validator, like.declarations)
        root = first.element.getroottree().getroot()
        bare = etree.Element(root.tag, root.attrib, root.nsmap)
        self.trial.validate(first, Subject(self._file, 1), bare)
        self._text(root.text, root, 1)
        for part in self._early:
            self.see_other(part)

    def see_other(self, part: Feature) -> None:
        if self.trial:
            self._child(copy.deepcopy(part.element), part)
            self._text(part.element.tail, None, part.line)
        elif len(self._early) < _KEPT:
            self._early.append(Feature(copy.deepcopy(part.element), [part.line]))

    def see_member(self, feature: Feature) -> None:
        wrapper = feature.element.getparent()
        if self.trial is None or wrapper is None:
            return
        self._text(feature.element.tail, wrapper, feature.line)
        is_new, self._wrapper = wrapper is not self._wrapper, wrapper
        if is_new:
            self._see_wrapper(wrapper, feature)
        elif wrapper.tag == _MEMBER:
            message = msg("One featureMember holds several objects. Give each its own.")
            self._add(message, "featureMember shared", feature.line)

    def _see_wrapper(self, wrapper: Element, feature: Feature) -> None:
        """Wrappers that look alike are tried once, so a fault in all of them is one finding."""
        self._text(wrapper.text, wrapper, feature.line)
        self._text(wrapper.tail, None, feature.line)
        after = "" if self._last_good is None else self._last_good.tag
        look = (after, wrapper.tag, *wrapper.items())
        if look not in self._tried:
            if len(self._tried) < _KEPT:
                self._tried.add(look)
            self._child(etree.Element(wrapper.tag, wrapper.attrib), feature)

    def _child(self, child: Element, near: Feature) -> None:
        shell = etree.Element(_GML + "FeatureCollection", {_GML + "id": "psip-collection"})
        child.tail = None
        shell.extend([child] if self._last_good is None else [self._last_good, child])
        if self.trial and self.trial.validate(near, Subject(self._file, near.line), shell):
            self._last_good = child

    def _text(self, text: str | None, holder: Element | None, line: int) -> None:
        """`holder` is None for the collection itself."""
        if text and text.strip(" \t\r\n"):
            name = "FeatureCollection" if holder is None else excerpt(local_name(holder))
            self._add(stray_text(name), f"{name} text", line)

    def _add(self, message: Message, detail: str, line: int) -> None:
        if self.trial and self.trial.count("xsd"):
            self.trial.errors.append(("xsd", Subject(self._file, line), message, detail, line))
