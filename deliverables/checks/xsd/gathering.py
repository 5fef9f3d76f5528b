"""Finding the schemas in files as their publishers give them: ZIPs full of other things."""

import io
import posixpath
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from deliverables.checks.packs import MAX_SCHEMA_BYTES
from deliverables.checks.xsd.places import CORE_KEY, base_of
from deliverables.checks.xsd.reading import (
    Foreign,
    NoSchema,
    OldGml,
    SchemaFile,
    Unusable,
    read_schema,
)
from formats.archives import MAX_DEPTH, Member, members
from formats.limits import too_large
from formats.messages import Message, Refusal, excerpt, listing, located, msg

#: Limits on one upload, at all depths together: its files, their size, and the schemas kept.
MAX_MEMBERS, MAX_UNPACKED, MAX_KEPT = 60_000, 2_000_000_000, 50_000_000
#: An inner ZIP is held in memory.
MAX_INNER_BYTES = 150_000_000
_MAX_NOTES = 10


class Found(NamedTuple):
    file: SchemaFile
    #: As in "a.zip/folder/x.xsd".
    name: str
    #: The upload that held it.
    source: str


@dataclass
class Gathered:
    #: One for each place.
    found: list[Found] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def gather(uploads: Iterable[Member]) -> Gathered:
    """The schemas in ZIPs and single files. An upload that holds none is refused with the cause."""
    searches = []
    for upload in uploads:
        search = Search(upload.name)
        search.open(upload)
        searches.append(search)
    return chosen(searches)


def chosen(searches: Iterable["Search"]) -> Gathered:
    """Where searches found different files for one place, choose one and say so."""
    copies: dict[str, list[Found]] = defaultdict(list)
    result = Gathered()
    for search in searches:
        for found in search.finish():
            copies[found.file.place.path].append(found)
        result.notes += search.notes()
    disputed = []
    for rivals in copies.values():
        result.found.append(best := max(rivals, key=_merit))
        if len({rival.file.data for rival in rivals}) > 1:
            disputed.append(excerpt(best.name, 300))
    if disputed:
        note = msg("Of differing copies, these were taken: %(names)s.", names=listing(disputed, 5))
        result.notes.append(note)
    return result


def _merit(found: Found) -> tuple[bool, int, str]:
    """The copy in the publisher's own folder comes first, and then the one nearest the top."""
    tail = "/".join(found.file.place.path.split("/")[-3:])
    return found.name.lower().endswith(tail), -found.name.count("/"), found.name


class Search:
    """Goes through one upload or folder."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._found: list[Found] = []
        self._rejected: list[tuple[str, Unusable]] = []
        self._count = self._bytes = self._kept = 0

    def open(self, upload: Member) -> None:
        """Take a file that a person chose, whatever its name."""
        with upload.open() as file:
            self._unpack(file, upload.name, 1)

    def see(self, member: Member, depth: int = 1) -> None:
        """Take one file of many, if its name gives a reason to look into it."""
        extension = posixpath.splitext(member.name.lower())[1]
        if extension == ".zip":
            if member.size > MAX_INNER_BYTES or depth == MAX_DEPTH:
                cause = msg("this inner ZIP is too large or lies too deep. Add it by itself.")
                self._rejected.append((member.name, Unusable(cause)))
                return
            with member.open() as file:
                self._unpack(io.BytesIO(file.read()), member.name, depth + 1)
        elif extension in (".xsd", ".xml", ".txt", "") and member.size <= MAX_SCHEMA_BYTES:
            self._read(member, wanted=extension == ".xsd")

    def _unpack(self, file: IO[bytes], name: str, depth: int) -> None:
        with members(file, name, max_unpacked=MAX_UNPACKED, max_members=MAX_MEMBERS) as inside:
            self._count += len(inside)
            self._bytes += sum(member.size for member in inside)
            if self._count > MAX_MEMBERS or self._bytes > MAX_UNPACKED:
                raise too_large(self._source, MAX_UNPACKED)
            for member in inside:
                if member.name == name:  # It was no ZIP.
                    self._read(member, wanted=True)
                else:
                    self.see(member, depth)

    def _read(self, member: Member, *, wanted: bool) -> None:
        try:
            file = read_schema(member.head(MAX_SCHEMA_BYTES), member.name)
        except Unusable as error:
            if wanted or not isinstance(error, NoSchema):
                # A new error, since the raised one would keep the file's bytes in memory.
                self._rejected.append((member.name, type(error)(error.cause)))
            return
        self._kept += len(file.data)
        if self._kept > MAX_KEPT:
            raise too_large(self._source, MAX_KEPT)
        self._found.append(Found(file, member.name, self._source))

    def finish(self) -> list[Found]:
        """The usable schemas. Refuses if there are none."""
        old, foreign = self._folders(OldGml), self._folders(Foreign)
        foreign -= {
            posixpath.dirname(found.name)
            for found in self._found
            if found.file.place.key.endswith("-2015") and base_of(found.file.place.key)
        }
        # The rest of an old GML is old too; and other bases have their own BT_ModelPodstawowy.
        unfit = {"gml": old, CORE_KEY: foreign}
        usable = [
            found
            for found in self._found
            if posixpath.dirname(found.name) not in unfit.get(found.file.place.key, ())
        ]
        if usable:
            return usable
        if [name for name, _ in self._rejected] == [self._source]:
            raise Refusal(located(self._rejected[0][1].cause, self._source))
        none = msg("it holds no XSD file of EGiB, BDOT500 or GESUT, and none that they import.")
        raise Refusal(located(none, self._source), *self.notes())

    def notes(self) -> list[Message]:
        """What was passed over, although it looked like a schema."""
        foreign = [name for name, error in self._rejected if isinstance(error, Foreign)]
        faults = {
            posixpath.dirname(name) if isinstance(error, OldGml) else name: error.cause
            for name, error in self._rejected
            if not isinstance(error, Foreign)
        }
        notes = [
            msg("Passed over %(file)s: %(cause)s", file=excerpt(name, 300), cause=cause)
            for name, cause in list(faults.items())[:_MAX_NOTES]
        ]
        if foreign:
            names = listing((excerpt(posixpath.basename(name)) for name in foreign), 5)
            notes.append(msg("Schemas of other data were passed over: %(names)s.", names=names))
        return notes

    def _folders(self, fault: type[Unusable]) -> set[str]:
        return {posixpath.dirname(name) for name, why in self._rejected if isinstance(why, fault)}
