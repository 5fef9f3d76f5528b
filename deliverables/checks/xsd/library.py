"""The sets of schemas at hand, and which files they still lack."""

import io
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO

from deliverables.checks.packs import Pack
from deliverables.checks.xsd.places import STANDARDS, Place, base_of, entry_of
from deliverables.checks.xsd.reading import SchemaFile

#: For each file of a set, by its path, the files that it imports or includes. It is plain JSON.
Links = dict[str, list[list[str]]]


class Outline:
    """Which files there are and what each asks for, without their content."""

    def __init__(self, sets: dict[str, Links]) -> None:
        self.sets = sets

    def lacks(self, *keys: str) -> list[Place]:
        """The files that these sets need, directly or through others, and that are not here."""
        seen, missing = set(), []
        waiting = [entry_of(key) for key in keys]
        while waiting:
            place = waiting.pop()
            if (place.path or place.name) in seen:
                continue
            seen.add(place.path or place.name)
            links = self.sets.get(place.key, {}).get(place.path)
            if links is None:
                missing.append(place)
            else:
                waiting += (Place(*link) for link in links)
        return sorted(missing)

    def bases(self) -> list[str]:
        """The keys of the bases' own sets."""
        return sorted(key for key in self.sets if base_of(key))

    def usable(self) -> list[str]:
        """The keys of the sets to check with: the bases that lack nothing, and what they import."""
        whole = [key for key in self.bases() if not self.lacks(key)]
        return whole and [*whole, *(key for key in self.sets if not base_of(key))]


class Library:
    """Sets with their content. A file that is added replaces only the one in its own place."""

    def __init__(self) -> None:
        self.outline = Outline({})
        #: The sets that were added to, each with where its latest file came from.
        self.changed: dict[str, str] = {}
        self._files: dict[str, dict[str, bytes]] = {}

    def add(self, file: SchemaFile, source: str) -> None:
        key, path, _ = file.place
        self._files.setdefault(key, {})[path] = file.data
        self.outline.sets.setdefault(key, {})[path] = [list(link) for link in file.links]
        self.changed[key] = source

    def complete(
        self, keys: Iterable[str], supply: Callable[[Place], tuple[SchemaFile, str] | None]
    ) -> None:
        """Follow the imports of these sets, asking `supply` once for each standard's missing file.

        It returns the file with its source, or None if it does not have it.
        """
        keys, asked = list(keys), set[Place]()
        while wanted := [
            place
            for place in self.outline.lacks(*keys)
            if place.key in STANDARDS and place not in asked
        ]:
            asked.update(wanted)
            for place in wanted:
                if supplied := supply(place):
                    self.add(*supplied)

    def packed(self, key: str) -> bytes:
        """A set as a ZIP. Equal sets give equal bytes."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for path, data in sorted(self._files[key].items()):
                archive.writestr(zipfile.ZipInfo(path), data)
        return buffer.getvalue()

    def load(self, key: str, packed: IO[bytes], links: Links) -> None:
        """Take back a set that `packed` gave."""
        with zipfile.ZipFile(packed) as archive:
            self._files[key] = {path: archive.read(path) for path in archive.namelist()}
        self.outline.sets[key] = dict(links)

    def write(self, keys: Iterable[str], folder: Path) -> None:
        """Lay sets out in a folder that `Pack` can read."""
        for key in keys:
            for path, data in self._files[key].items():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(data)

    def verify(self, scratch: Path) -> None:
        """Compile every base that lacks nothing. Refuses if one of them is damaged."""
        if keys := self.outline.usable():
            self.write(keys, scratch)
            pack = Pack(scratch)
            for schema in pack.schemas:
                pack.compile(schema)
