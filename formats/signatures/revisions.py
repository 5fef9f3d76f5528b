"""A PDF as it stood after each of its updates, in plain values that can be compared by meaning."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.reader import PdfFileReader

Dictionary = dict[str, Any]


class Unrecognised(Exception):
    """An update does something that signing does not explain."""


def require(condition: object, what: str) -> None:
    """`what` names the rule for a developer. It is not shown to users."""
    if not condition:
        raise Unrecognised(what)


class Ref(NamedTuple):
    """A reference to a numbered object."""

    number: int
    generation: int


@dataclass(frozen=True)
class Stream:
    entries: Dictionary
    source: generic.StreamObject = field(compare=False)

    @property
    def raw(self) -> bytes:
        return self.source.encoded_data


class Revision:
    """Names are `str`, strings `bytes` and numbers `Decimal`; null entries are left out."""

    def __init__(self, reader: PdfFileReader, index: int, parsed: dict[object, Any]) -> None:
        """`parsed` is shared by a file's revisions, so that an object is parsed only once."""
        self._reader, self._index, self._parsed = reader, index, parsed
        self._objects: dict[Ref, Any] = {}
        self._resolver = reader.get_historical_resolver(index)
        trailer = self._resolver.trailer_view
        self.trailer = {
            key: _plain(trailer.raw_get(key)) for key in ("/Root", "/Info") if key in trailer
        }
        self.catalogue = self.dictionary(self.trailer["/Root"])
        #: What this update defines, anew or again.
        self.written = {_ref(one) for one in self._resolver.explicit_refs_in_revision()}
        self.freed = {_ref(one) for one in self._resolver.refs_freed_in_revision()}
        self.object_streams = {_ref(one) for one in self._resolver.object_streams_used()}

    def get(self, value: Any) -> Any:
        """The value itself, or the object that it refers to."""
        if not isinstance(value, Ref):
            return value
        if value not in self._objects:
            self._objects[value] = self._read(value)
        return self._objects[value]

    def _read(self, ref: Ref) -> Any:
        reference = generic.Reference(*ref, pdf=self._reader)
        place = self._reader.xrefs.get_historical_ref(reference, self._index)
        if place is None:
            return None
        if (ref, place) not in self._parsed:
            self._parsed[ref, place] = _plain(self._resolver.get_object(reference))
        found = self._parsed[ref, place]
        require(not isinstance(found, Ref), "an object is only a reference")
        return found

    def dictionary(self, value: Any) -> Dictionary:
        """Empty if the value is absent."""
        found = self.get(value)
        require(found is None or isinstance(found, dict), "a dictionary is expected")
        return found or {}

    def array(self, value: Any) -> list[Any]:
        """Empty if the value is absent."""
        found = self.get(value)
        require(found is None or isinstance(found, list), "an array is expected")
        return found or []

    def within(self, value: Any, stop: Collection[Ref] = ()) -> Iterator[Any]:
        """The value and all that it leads to, references included, short of those in `stop`."""
        pending, seen = [value], set(stop)
        while pending:
            one = pending.pop()
            if isinstance(one, Ref):
                if one in seen:
                    continue
                seen.add(one)
                pending.append(self.get(one))
            elif isinstance(one, Stream):
                pending.extend(one.entries.values())
            elif isinstance(one, dict | list):
                pending.extend(one.values() if isinstance(one, dict) else one)
            yield one

    def is_direct(self, entries: Dictionary, but: Collection[str] = ()) -> bool:
        """Whether the entries refer to no other object, but for those named."""
        values = [one for key, one in entries.items() if key not in but]
        return not any(isinstance(one, Ref) for one in self.within(values))


class Comparison:
    """Whether a value means the same in two revisions, however its objects are numbered.

    `anchors` are objects that signing may change, such as pages and fields. A reference to one must
    stay that reference, and the caller compares the object by its own rules.
    """

    def __init__(self, old: Revision, new: Revision, anchors: Collection[Ref]) -> None:
        self.old, self.new, self.anchors = old, new, anchors
        self._equal: set[object] = set()

    def unchanged(
        self, before: Any, after: Any, view: Callable[[Revision, Any], Any] | None = None
    ) -> None:
        """Raises Unrecognised. `view` gives the part of each object that is to be compared."""
        pending = [(before, after)]
        while pending:
            old, new = pending.pop()
            if isinstance(old, Ref) and old in self.anchors:
                require(old == new, "a reference leads elsewhere")
                continue
            numbered = isinstance(old, Ref) or isinstance(new, Ref)
            old, new = self.old.get(old), self.new.get(new)
            if numbered:
                # The revisions keep their objects alive, so identities are not reused.
                if (pair := (id(old), id(new), view)) in self._equal:
                    continue
                self._equal.add(pair)
            if view:
                old, new = view(self.old, old), view(self.new, new)
            pending.extend(_parts(old, new))

    def unchanged_but(self, before: Dictionary, after: Dictionary, free: Collection[str]) -> None:
        for key in (before.keys() | after.keys()).difference(free):
            self.unchanged(before.get(key), after.get(key))


def _parts(old: Any, new: Any) -> list[tuple[Any, Any]]:
    """The pairs that must be the same for these two values to be."""
    require(type(old) is type(new), "a value is of another type")
    if isinstance(old, Stream):
        require(old is new or old.raw == new.raw, "a stream differs")
        return [(old.entries, new.entries)]
    if isinstance(old, dict):
        require(old.keys() == new.keys(), "a dictionary has other keys")
        return [(old[key], new[key]) for key in old]
    if isinstance(old, list):
        require(len(old) == len(new), "an array has another length")
        return list(zip(old, new, strict=True))
    require(old == new, "a value differs")
    return []


def _ref(reference: generic.Reference) -> Ref:
    return Ref(reference.idnum, reference.generation)


def _plain(value: Any) -> Any:
    if isinstance(value, generic.IndirectObject):
        return _ref(value.reference)
    if isinstance(value, generic.DictionaryObject):
        pairs = ((str(key), _plain(value.raw_get(key))) for key in value)
        entries = {key: one for key, one in pairs if one is not None}
        return Stream(entries, value) if isinstance(value, generic.StreamObject) else entries
    if isinstance(value, generic.ArrayObject):
        return [_plain(one) for one in list.__iter__(value)]
    if isinstance(value, generic.NameObject):
        return str(value)
    if isinstance(value, generic.TextStringObject | generic.ByteStringObject):
        return bytes(value.original_bytes)
    if isinstance(value, generic.BooleanObject):
        return bool(value)
    return None if isinstance(value, generic.NullObject) else Decimal(value)
