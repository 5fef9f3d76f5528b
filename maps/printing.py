"""A part of a project's map as a sheet to print. It is made while the user waits, so it is bounded."""

import threading
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import shapely
from django.utils import timezone, translation

from formats import datamodel
from formats.messages import Refusal, msg
from maps.drawing import legend
from maps.drawing.colours import NO_SOURCE, SOURCE_COLOURS
from maps.drawing.marks import highlight
from maps.drawing.objects import Box, MapObject
from maps.drawing.picture import Picture
from maps.drawing.sheet import Caption, Layout, Listed, print_sheet
from maps.drawing.symbols import look_up
from maps.index import MapIndex, picture_of
from maps.registry import Overlay
from maps.services import open_scenes
from maps.systems import moved
from projects.access import Access

MOST_OBJECTS, MOST_VERTICES = 30_000, 1_000_000
MOST_ITEMS = 200
#: A web process makes one sheet at a time, so that its other threads go on serving pages.
_PRESS = threading.Lock()
_PATIENCE_SECONDS = 10


@dataclass(frozen=True)
class Order:
    """What a user wants printed."""

    title: str
    layout: Layout
    scale: int
    #: East + north·j, in `system`.
    centre: complex
    system: str
    scenes: Sequence[str]
    #: None for all of them.
    layers: Collection[str] | None = None
    by_source: bool = False
    overlay: Overlay | None = None


def print_map(access: Access, order: Order) -> bytes:
    """The PDF, in Polish. A sheet that would be empty, or hold too much, is refused."""
    box = order.layout.ground(order.centre, order.scale)
    with (
        _turn(),
        translation.override("pl"),
        open_scenes(access, order.scenes, order.system) as maps,
    ):
        indexes = [opened.index for opened in maps]
        _check_load(indexes, box, order)
        held = [(opened.source, _on_sheet(opened.index, box, order)) for opened in maps]
        objects = [item for _, found in held for item in found]
        picture = picture_of(
            indexes, box, order.scale, order.layers, by_source=order.by_source, extract=True
        )
        list_title, listed = _mark_items(picture, order)
        if not objects and not listed:
            raise Refusal(
                msg("Nothing would be on this sheet. Check its centre, or choose a smaller scale.")
            )
        shown = [str(source.label) for source, found in held if found]
        shown += [str(order.overlay.label)] if order.overlay and listed else []
        caption = Caption(
            order.title, access.project.name, "; ".join(shown), order.system, timezone.localdate()
        )
        return print_sheet(
            order.layout,
            picture,
            caption,
            _legend(objects),
            colours=_source_colours(objects) if order.by_source else (),
            list_title=list_title,
            listed=listed,
        )


@contextmanager
def _turn() -> Iterator[None]:
    if not _PRESS.acquire(timeout=_PATIENCE_SECONDS):
        raise Refusal(msg("Other sheets are being printed just now. Try again in a moment."))
    try:
        yield
    finally:
        _PRESS.release()


def _check_load(indexes: Sequence[MapIndex], box: Box, order: Order) -> None:
    """Counts before anything is read, and stops counting at the limit."""
    objects = vertices = 0
    for index in indexes:
        more = index.load(box, order.scale, order.layers, MOST_OBJECTS + 1)
        objects, vertices = objects + more[0], vertices + more[1]
        if objects > MOST_OBJECTS or vertices > MOST_VERTICES:
            raise Refusal(
                msg(
                    "This sheet would hold too much. Choose smaller paper, a larger scale or "
                    "fewer layers."
                )
            )


def _on_sheet(index: MapIndex, box: Box, order: Order) -> list[MapObject]:
    near = index.objects(box, order.scale, order.layers)
    inside = shapely.intersects([item.geometry for item in near], shapely.box(*box))
    return [item for item, keep in zip(near, inside, strict=True) if keep]


def _mark_items(picture: Picture, order: Order) -> tuple[str, list[Listed]]:
    """Highlight the overlay's items on the picture. Returns their list's heading, and the list."""
    if not (overlay := order.overlay):
        return "", []
    # Where either system is not known, they are taken for the same, as on the screen.
    own, sheet = (overlay.system, order.system) if overlay.system and order.system else ("", "")
    if not (window := moved(shapely.box(*picture.box), sheet, own)):
        return "", []
    found = overlay.within(Box(*window.bounds), MOST_ITEMS + 1)
    if len(found) > MOST_ITEMS:
        raise Refusal(
            msg(
                "This sheet would mark more than %(count)s items of the list. Choose smaller paper "
                "or a larger scale, or print it without the list.",
                count=MOST_ITEMS,
            )
        )
    listed = []
    for position, item in found:
        if geometry := moved(item.geometry, own, sheet):
            mark = item.mark or str(position + 1)
            highlight(picture, geometry, item.tone, mark)
            listed.append(Listed(mark, item.tone, str(item.title), str(item.text)))
    return str(overlay.label), listed


def _legend(objects: Sequence[MapObject]) -> list[legend.Entry]:
    """The objects' symbols, without the variants that none of them takes, such as a planned pipe."""
    present, offered, taken = set(), set(), set()
    for item in objects:
        present.add((item.type, item.kind, int(shapely.get_dimensions(item.geometry))))
        for variant in look_up(item.type, item.kind)[1].variants:
            name = f"{datamodel.title(item.type, item.kind)}, {variant.title}"
            offered.add(name)
            if variant.fits(item.values):
                taken.add(name)
    absent = offered - taken
    return [
        entry
        for entry in legend.entries(sorted(present))
        # A title may end in its form, such as " (linia)".
        if absent.isdisjoint((entry.title, entry.title.rpartition(" (")[0]))
    ]


def _source_colours(objects: Sequence[MapObject]) -> list[tuple[str, str]]:
    codes = {item.values.get("zrodlo", "") for item in objects}
    named = [
        (colour, datamodel.describe("GES_Rzedna", {"zrodlo": code})[0][1])
        for code, colour in SOURCE_COLOURS.items()
        if code in codes
    ]
    return named + ([(NO_SOURCE, "nie podano")] if codes - SOURCE_COLOURS.keys() else [])
