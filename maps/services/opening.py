"""From the names in an address to the maps and overlays that the user may see."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple, TypeVar

from django.http import Http404

from core.models import StoredFile
from core.services import files
from maps.drawing.objects import Box
from maps.index import FORMAT, MapIndex
from maps.models import StoredMap
from maps.registry import OVERLAYS, SCENES, Overlay, Source
from projects.access import Access

_NAME = re.compile(r"([a-z][a-z_-]*?)(?:-([0-9]{1,18}))?")
_MOST_SCENES = 8

T = TypeVar("T")


class OpenMap(NamedTuple):
    """A source, and its index ready to be read."""

    source: Source
    index: MapIndex  # type: ignore[assignment]  # It hides the tuple's own `index`.


def _named(registered: Mapping[str, T], name: str) -> tuple[T, int]:
    match = _NAME.fullmatch(name)
    if not match or match[1] not in registered:
        raise Http404
    return registered[match[1]], int(match[2] or 0)


def sources_of(access: Access, names: Sequence[str]) -> list[Source]:
    """The sources of these scenes, each once. A scene that the user may not see is a 404."""
    found: dict[str, Source] = {}
    for name in names[:_MOST_SCENES]:
        scene, pk = _named(SCENES, name)
        for source in scene(access, pk):
            found.setdefault(source.key, source)
    return list(found.values())


def overlay_named(access: Access, name: str, chosen: Mapping[str, str]) -> Overlay:
    overlay, pk = _named(OVERLAYS, name)
    return overlay(access, pk, chosen)


@contextmanager
def open_scenes(
    access: Access, names: Sequence[str], system: str = "", near: Box | None = None
) -> Iterator[list[OpenMap]]:
    """The scenes' maps that are ready and in one system: the given, or else that of the first.

    With `near`, those that draw nothing there are not opened: a county has hundreds.
    """
    sources = sources_of(access, names)
    made = StoredMap.objects.filter(
        project=access.project, key__in=[source.key for source in sources], format=FORMAT
    ).exclude(file=None)
    rows = made.values_list("key", "file", "contents__system", "contents__bounds")
    # JSON's "1992" comes back from SQLite as a number.
    stored = {key: (digest, str(own or ""), bounds) for key, digest, own, bounds in rows}
    ready = [(source, *stored[source.key]) for source in sources if source.key in stored]
    system = system or (ready[0][2] if ready else "")
    with ExitStack() as stack:
        yield [
            OpenMap(source, stack.enter_context(MapIndex(_path_of(digest))))
            for source, digest, own, bounds in ready
            if own == system and (near is None or (bounds and near.meets(Box(*bounds))))
        ]


def _path_of(digest: str) -> Path:
    try:
        return files.local_path(StoredFile(sha256=digest))
    except files.DamagedFile:  # No format is 0, so the next page that shows it has it made again.
        StoredMap.objects.filter(file=digest).update(format=0)
        raise
