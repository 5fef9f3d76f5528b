"""Runs of whole members, parsed as documents of their own in a second thread.

libxml2 works without Python's lock, so one batch is parsed while the caller looks at the one before.
The two never share a document, a parser or a table of names: each batch has a new thread, which
is done with it before it is given out.

A batch is the file's head, some members and a closing tag. Whatever does not parse that way, such
as damage or a cut inside a comment, is left to the streaming parser with the rest of the file.

Indentation makes up half of a tree's nodes, so it is left out of batches that pass their pretest.
Any other batch keeps it, since it may be a part of the fault.
"""

import re
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.gml.elements import GML_NAMES, PARSING, Element
from formats.gml.source import MEMBER, Piece, count_lines, has_asides
from formats.messages import Refusal

#: In bytes. A batch ends at the first chance after the first size, and is given up at the second.
BATCH, LARGEST = 300_000, 1_500_000
#: Held by the second thread while it works. Hold it to compile a schema: lxml sets and resets
#: libxml2's one loader of imported files at every parse, whatever another thread is loading.
AT_WORK = threading.Lock()

#: Is shown a batch's collection, in the second thread. Returns the tests that all its members pass.
Pretest = Callable[[Element], Collection[object]]

_ASIDES = rb"(?:[^<]++|<!--.*?-->|<\?.*?\?>)*+"
#: All before the root's first child.
_HEAD = re.compile(
    rb"""%s<([^\s<>/!?]++)(?:[^>"']++|"[^"]*+"|'[^']*+')*+>%s(?=<[^!?/])""" % (_ASIDES, _ASIDES),
    re.DOTALL,
)


@contextmanager
def prompt_turns() -> Iterator[None]:
    """Let the second thread have Python's lock sooner, for the length of a check.

    It needs the lock several times for each batch. By default it would wait 5 ms each time, and the
    first thread would then wait for the batch.
    """
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0003)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


class Batch(NamedTuple):
    root: Element
    #: The lines of the root's descendants, in document order.
    lines: list[int]
    passed: Collection[object]
    #: The gml:id values within each object, by the object's own. Empty if that would be ambiguous.
    ids: dict[str, list[str]]


class Batches:
    """Iterate to get the batches. `rest` then has what they leave, as a file of its own."""

    def __init__(self, pieces: Iterator[Piece], pretest: Pretest) -> None:
        self._pieces = pieces
        self._pretest = pretest
        self._head: Piece = b"", []
        self._closing = b""
        #: Read, but in no batch that was given out.
        self._held: list[Piece] = []
        self._refusal: Refusal | None = None
        self._last_passed = False
        #: How many lines of the file `rest` lacks after its head.
        self.lines_taken = 0

    def __iter__(self) -> Iterator[Batch]:
        if not self._take_head():
            return
        count = self._gather(0)
        parsed = self._start(count) if count else None
        while parsed:
            following = self._gather(count)
            if (batch := parsed.result()) is None:
                return
            self._last_passed = bool(batch.passed)
            self.lines_taken += sum(count_lines(data) for data, _ in self._held[:count])
            del self._held[:count]
            count = following
            parsed = self._start(count) if count else None
            yield batch

    def rest(self) -> Iterator[Piece]:
        yield from (self._head, *self._held)
        if self._refusal:
            raise self._refusal
        yield from self._pieces

    def _read(self) -> bool:
        """A refusal waits for its turn, so that a file's first fault is the one reported."""
        try:
            piece = next(self._pieces, None)
        except Refusal as refusal:
            self._refusal, piece = refusal, None
        if piece:
            self._held.append(piece)
        return piece is not None

    def _take_head(self) -> bool:
        if not (self._read() and self._read()):
            return False
        (data, lines), (following, _) = self._held
        head = _HEAD.match(data + following[:2])
        if not head or head.end() > len(data):
            return False
        self._head, self._closing = (head[0], lines[:1]), b"</%s>" % head[1]
        self._held[0] = data[head.end() :], lines[1:]
        return True

    def _gather(self, start: int) -> int:
        """How many of the pieces held, from that one on, make a batch; 0 if none do."""
        # The first ones are small, as the caller waits for them and has no pretest for them yet.
        least = BATCH if self.lines_taken else BATCH // 3
        size, end = 0, start
        while size < LARGEST and (end < len(self._held) or self._read()):
            data = self._held[end][0]
            if size >= least and MEMBER.match(data):
                return end - start
            size, end = size + len(data), end + 1
        return 0

    def _start(self, count: int) -> Future[Batch | None]:
        thread = ThreadPoolExecutor(1)
        parsed = thread.submit(self._parse, self._held[:count])
        thread.shutdown(wait=False)
        return parsed

    def _parse(self, pieces: list[Piece]) -> Batch | None:
        text = b"".join([self._head[0], *(data for data, _ in pieces), self._closing])
        lines = list(chain.from_iterable(lines for _, lines in pieces))
        with AT_WORK:
            # libxml2 would take a value's own spaces for indentation if a comment followed them.
            if self._last_passed and not any(has_asides(data) for data, _ in pieces):
                batch = self._tested(text, lines, indented=False)
                if batch is None or batch.passed:
                    return batch
            return self._tested(text, lines, indented=True)

    def _tested(self, text: bytes, lines: list[int], indented: bool) -> Batch | None:
        parser = etree.XMLParser(remove_blank_text=not indented, **PARSING)
        try:
            root = etree.fromstring(text, parser)
        except etree.XMLSyntaxError:
            return None
        if parser.error_log.filter_from_errors():
            return None
        return Batch(root, lines, self._pretest(root), _ids_by_object(root))


def _ids_by_object(root: Element) -> dict[str, list[str]]:
    """One search of a batch, here, spares the first thread a search of each object."""
    find = partial(root.xpath, namespaces=GML_NAMES, smart_strings=False)
    every = find("descendant::*/@gml:id")
    position = {gml_id: index for index, gml_id in enumerate(every)}
    # An id is given to the object that precedes it, so all must be in objects that have their own.
    if len(position) < len(every) or find("boolean(*/@gml:id | */*[not(@gml:id)])"):
        return {}
    starts = [*map(position.__getitem__, find("*/*/@gml:id")), len(every)]
    return {every[start]: every[start:end] for start, end in pairwise(starts)}
