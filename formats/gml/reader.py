"""A FeatureCollection's features, one at a time, in flat memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import IO

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.gml.batches import Batch, Batches, Pretest
from formats.gml.elements import NAMES, PARSING, Element, local_name
from formats.gml.feature import Feature
from formats.gml.source import Piece, Source, cut_off, not_gml
from formats.messages import Message, Refusal, located, msg

MAX_FEATURE_BYTES = 50_000_000
MAX_FEATURE_ELEMENTS = 500_000

_WRAPPERS = {"featureMember", "featureMembers", "member"}


def read_features(
    file: IO[bytes],
    name: str,
    other: Callable[[Feature], None] = lambda _: None,
    aside: Callable[[str], None] = lambda _: None,
    pretest: Pretest | None = None,
) -> Iterator[Feature]:
    """Damage may be refused after features were given, so commit nothing before the end.

    `other` is shown the collection's children that hold no features, such as its boundedBy.
    `aside` is shown what belongs to no object: comments, instructions and text between objects.
    With a `pretest`, a large file is parsed ahead in a second thread: see `formats.gml.batches`.
    """
    source = Source(file, name, aside)
    tree = _Tree(other, aside)
    if pretest is None:
        yield from _streamed(source, source, name, tree, 0)
        return
    batches = Batches(iter(source), pretest)
    for batch in batches:
        yield from tree.take_batch(batch)
    yield from _streamed(batches.rest(), source, name, tree, batches.lines_taken)


def _streamed(
    pieces: Iterable[Piece], source: Source, name: str, tree: "_Tree", skipped: int
) -> Iterator[Feature]:
    """`skipped` is how many of the source's lines the pieces lack."""
    parser = etree.XMLPullParser(events=("start",), tag="{*}FeatureCollection", **PARSING)
    for piece, lines in pieces:
        tree.lines += lines
        tree.held_bytes += len(piece)
        if tree.held_bytes > MAX_FEATURE_BYTES or len(tree.lines) > MAX_FEATURE_ELEMENTS:
            cause = msg("one object is too large to be read.")
            raise Refusal(located(cause, name, source.line))
        try:
            parser.feed(piece)
        except etree.XMLSyntaxError as error:
            raise Refusal(located(_cause(error.code), name, error.lineno + skipped)) from None
        # libxml2 carries on after an undeclared prefix, and the object would pass as foreign.
        for entry in parser.feed_error_log.filter_from_errors():
            raise Refusal(located(_cause(entry.type), name, entry.line + skipped))
        for _, element in parser.read_events():
            if tree.root is None:
                tree.root = element
                del tree.lines[0]
        yield from tree.take(finished=False)
    try:
        parser.close()
    except etree.XMLSyntaxError as error:
        extra = error.code == etree.ErrorTypes.ERR_DOCUMENT_END
        raise Refusal(
            located(_cause(error.code) if extra else cut_off(), name, source.line)
        ) from None
    if tree.root is None:
        raise Refusal(located(not_gml(), name))
    yield from tree.take(finished=True)


def _cause(code: int) -> Message:
    """Our own words only: libxml2's may quote the content, and so an owner's data."""
    match etree.ErrorTypes._getName(code, ""):
        case "ERR_TAG_NAME_MISMATCH":
            return msg("a closing tag does not match its opening tag.")
        case "ERR_UNDECLARED_ENTITY" | "ERR_ENTITYREF_SEMICOL_MISSING":
            return msg("an unknown entity is used; “&” must be written as “&amp;”.")
        case "NS_ERR_UNDEFINED_NAMESPACE":
            return msg("a namespace prefix is used but not declared.")
        case "ERR_DOCUMENT_END":
            return msg("there is more text after the end of the FeatureCollection.")
        # The first is newer than lxml's table of names; older libxml2 reports the second.
        case name if code == 114 or name == "ERR_INTERNAL_ERROR":
            return msg("elements are nested too deeply, or a text is too long.")
    return msg("the XML is damaged here (parser error %(code)s).", code=code)


def _count_elements(element: Element) -> int:
    return len(list(element.iter()))


class _Tree:
    """What has been parsed and not yet given out."""

    def __init__(self, other: Callable[[Feature], None], aside: Callable[[str], None]) -> None:
        self._other, self._aside = other, aside
        self.root: Element = None
        #: The lines of those elements, in document order.
        self.lines: list[int] = []
        self.held_bytes = 0
        self._wrapper_counted = False

    def take(self, finished: bool) -> Iterator[Feature]:
        """The last child at each level may still be open, so it waits for the next piece."""
        if self.root is None:
            return
        if finished:
            self._stray(self.root.text)
        holders = list(self.root)
        for holder in holders:
            closed = finished or holder is not holders[-1]
            if local_name(holder) in _WRAPPERS:
                yield from self._features(holder, closed)
            elif closed:
                self._other(Feature(holder, self._lines_of(holder)))
            if closed:
                self._stray(holder.text, holder.tail)
                holder.clear()
                self.root.remove(holder)
                self._wrapper_counted = False

    def take_batch(self, batch: Batch) -> Iterator[Feature]:
        """Nothing in a batch is open, and it is freed as a whole."""
        root, lines, passed, ids = batch
        end = 0
        for holder in root:
            if NAMES[holder.tag] in _WRAPPERS:
                end += 1
                for element in holder:
                    # While these are held, lxml need not make them again for each rule.
                    parts = list(element.iter())
                    start, end = end, end + len(parts)
                    yield Feature(element, lines[start:end], passed, ids)
                    self._stray(element.tail)
            else:
                start, end = end, end + _count_elements(holder)
                self._other(Feature(holder, lines[start:end]))
            self._stray(holder.text, holder.tail)

    def _features(self, wrapper: Element, closed: bool) -> Iterator[Feature]:
        if not self._wrapper_counted:
            del self.lines[0]
            self._wrapper_counted = True
        for element in wrapper[:] if closed else wrapper[:-1]:
            yield Feature(element, self._lines_of(element))
            self._stray(element.tail)
            element.clear()
            wrapper.remove(element)

    def _stray(self, *texts: str | None) -> None:
        for text in texts:
            if text and not text.isspace():
                self._aside(text)

    def _lines_of(self, element: Element) -> list[int]:
        count = _count_elements(element)
        lines = self.lines[:count]
        del self.lines[:count]
        self.held_bytes = 0
        return lines
