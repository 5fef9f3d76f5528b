"""Where apps put their own things on the map, from their `mapping` modules.

A *scene* is drawn as a base map from stored files: a round, or all accepted deliveries. An *overlay*
is a list of items shown over it and beside it: findings, defects, control points. Addresses name
either by its key, followed by a record's id where it is about one record: `accepted`, `round-12`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeVar

import shapely
from django_stubs_ext import StrOrPromise
from shapely import Geometry

from maps.drawing.objects import Box
from projects.access import Access
from projects.models import Project

#: Each file's name, and the SHA-256 under which it is stored.
Files = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Recipe:
    """What a stored map is made from. When this changes, the map is made again."""

    #: GML or SWDE, or ZIPs of them.
    files: Files
    #: Earlier data to list the changes against, by a short name.
    baselines: Mapping[str, Files] = field(default_factory=dict)
    #: The system to transform it to; "" to leave it in its own.
    system: str = ""
    #: False if the files hold changes only, so that a baseline's object is removed only if they end it.
    whole: bool = True
    #: The ids of the obręby outside which a baseline's object is not missed. Empty for no such limit.
    obreby: Sequence[int] = ()
    #: Whether its file may be erased once the map is removed: see `core.services.temporary`.
    temporary: bool = False


class Source(NamedTuple):
    """One stored map of a scene."""

    #: Names the record that it draws, such as `round-12`.
    key: str
    label: str
    #: Asked only when a page opens, so it may query the database. Tiles do not ask.
    recipe: Callable[[], Recipe]


#: Gives the sources that the user may see, in few queries. The number is the record's id, or 0.
#: It raises `Http404` for a record that the user may not see.
Scene = Callable[[Access, int], list[Source]]


class Item(NamedTuple):
    """One row of an overlay's list, and its mark on the map. All texts are shown as text."""

    id: str
    title: str
    text: str = ""
    #: "bad", "warn", "good", "busy" or "idle", as badges have.
    tone: str = "busy"
    #: In the overlay's `system`; None if it has no place.
    geometry: Geometry | None = None
    #: The page that says more.
    url: str = ""
    #: Neighbours with the same group are listed under it as a heading, such as their parcel.
    group: str = ""
    #: A few characters to write on the map beside it.
    mark: str = ""
    #: The object of the base map to highlight and describe: its source's key and its gml:id.
    object: tuple[str, str] | None = None
    #: Its earlier shape, or the shape around it, drawn dashed.
    context: Geometry | None = None


class Choice(NamedTuple):
    """A drop-down list that narrows an overlay. The first option is the default."""

    name: str
    label: StrOrPromise
    options: Sequence[tuple[str, StrOrPromise]]


class Overlay:
    """A list of items on the map. A subclass gives `key`, `label` and `items`.

    `items` must start from `access.visible(...)`. For a list too long to build whole, override
    `count`, `page` and `within` in its place.
    """

    key: ClassVar[str]
    label: ClassVar[StrOrPromise]
    #: What its list says while it has no items.
    empty: ClassVar[StrOrPromise] = ""
    #: Its place among the lists of the project's map; None to be shown only where a page names it.
    order: ClassVar[int | None] = None

    def __init__(self, access: Access, pk: int, chosen: Mapping[str, str]) -> None:
        """`pk` is the id in its name, or 0. `chosen` holds the values of its `choices`."""
        self.access, self.pk, self.chosen = access, pk, chosen

    @property
    def system(self) -> str:
        """Of its items' geometries. They are transformed if the page is in another."""
        return self.access.project.system_2000

    def items(self) -> Sequence[Item]:
        raise NotImplementedError

    def choices(self) -> Sequence[Choice]:
        return ()

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        """Labels and addresses to offer under its list, such as exports."""
        return ()

    def detail(self, item_id: str) -> str:
        """Safe HTML to show under an item's title when it is chosen."""
        return ""

    @cached_property
    def _items(self) -> Sequence[Item]:
        return self.items()

    def count(self) -> int:
        return len(self._items)

    def page(self, start: int, stop: int) -> Sequence[Item]:
        return self._items[start:stop]

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        """The item with this id, and its position in the list if that is known."""
        items = enumerate(self.page(0, self.count()))
        return next(((at, item) for at, item in items if item.id == item_id), None)

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        """At most `limit` items that reach into the box, each with its position in the list."""
        inside = shapely.intersects([item.geometry for item in self._items], shapely.box(*box))
        return [(at, self._items[at]) for at in inside.nonzero()[0][:limit].tolist()]


#: Gives safe HTML to add to an object's panel, or "". It is told the key of the object's source,
#: and the object as a `maps.index.Record`.
ObjectSection = Callable[[Access, str, Any], str]

#: Gives at most so many maps of the project's land register, the latest first. They may be any
#: firm's, so they are for a job to read and never to show to a user.
Registers = Callable[[Project, int], list[Source]]

SCENES: dict[str, Scene] = {}
#: The scenes of the project's map: each one's key, its label, and whether it is on at first.
PROJECT_SCENES: list[tuple[str, StrOrPromise, bool]] = []
OVERLAYS: dict[str, type[Overlay]] = {}
OBJECT_SECTIONS: list[ObjectSection] = []
LAND_REGISTERS: list[Registers] = []

SomeOverlay = TypeVar("SomeOverlay", bound=type[Overlay])


def register_scene(key: str, scene: Scene, label: StrOrPromise = "", *, on: bool = True) -> None:
    """With a label, the project's map offers it too."""
    SCENES[key] = scene
    if label:
        PROJECT_SCENES.append((key, label, on))


def register_overlay(overlay: SomeOverlay) -> SomeOverlay:
    OVERLAYS[overlay.key] = overlay
    return overlay


def register_object_section(section: ObjectSection) -> ObjectSection:
    OBJECT_SECTIONS.append(section)
    return section
