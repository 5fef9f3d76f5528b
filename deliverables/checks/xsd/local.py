"""Schemas that are named on the command line, and not installed."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from deliverables.checks.packs import Pack
from deliverables.checks.xsd.advice import VALIDATOR, addresses, lacking
from deliverables.checks.xsd.gathering import Search, chosen
from deliverables.checks.xsd.library import Library, Outline
from deliverables.checks.xsd.places import STANDARDS, label_of
from formats.archives import Member
from formats.messages import Message, Refusal, listing, located, msg


@contextmanager
def schema_folder(paths: Sequence[Path], warn: Callable[..., None]) -> Iterator[Path | None]:
    """A folder of the usable schemas in these ZIPs, XSD files and folders, or None if none is.

    `warn` is given the messages that say what was passed over and what is missing.
    """
    if not paths or (len(paths) == 1 and _is_pack(paths[0])):
        yield paths[0] if paths else None
        return
    library, gathered = Library(), chosen(map(_search, paths))
    for found in gathered.found:
        library.add(found.file, found.source)
    warn(*gathered.notes, *_missing(library.outline))
    with tempfile.TemporaryDirectory(prefix="psip-schemas-") as folder:
        library.write(usable := library.outline.usable(), Path(folder))
        yield Path(folder) if usable else None


def _is_pack(path: Path) -> bool:
    """Whether it is a folder that can be used as it stands."""
    if not path.is_dir() or any(path.rglob("*.[zZ][iI][pP]")):
        return False
    try:
        pack = Pack(path)
    except Refusal:
        return False
    return any(map(pack.has_imports, pack.schemas))


def _search(path: Path) -> Search:
    search = Search(str(path))
    if path.is_dir():
        for file in sorted(path.rglob("*")):
            if file.is_file() and file.resolve().is_relative_to(path.resolve()):
                search.see(_member(file))
    elif path.exists():
        search.open(_member(path))
    else:
        raise Refusal(located(msg("there is no such folder or file."), str(path)))
    return search


def _member(path: Path) -> Member:
    return Member(str(path), path.stat().st_size, lambda: path.open("rb"))


def _missing(outline: Outline) -> list[Message]:
    if not outline.bases():
        none = msg("No schema of EGiB, BDOT500 or GESUT was given. See %(url)s", url=VALIDATOR)
        return [none]
    short = [key for key in outline.bases() if outline.lacks(key)]
    if not short:
        return []
    messages = [lacking(map(label_of, short), places := outline.lacks(*short))]
    if any(place.key in STANDARDS for place in places):
        found = addresses(outline.lacks(*short, *STANDARDS), outline.sets)
        messages.append(
            msg("Fetch these, and name them with --schemas too: %(urls)s", urls=listing(found))
        )
    return messages
