"""A feature as the rules see it: its properties looked up once, for all of them."""

import re
from functools import lru_cache

import numpy as np
import shapely
from shapely import Geometry

from deliverables.checks.findings import Subject
from formats.datamodel import CLASSES
from formats.gml import Built, Feature
from formats.gml.elements import NAMES, Element
from formats.gml.feature import geometry_in, identity_of
from formats.gml.positions import lone_position
from formats.messages import Message, excerpt

HREF = "{http://www.w3.org/1999/xlink}href"
_KIND = re.compile(
    r"[rR]odzaj(Obiektu\w*|Bud\w+|Urz\w+|Ob[A-Z]\w+|Umocn|Slup|Rowu|Bloku|Ogrodzenia|Rzednej"
    r"|Punktu|Ciagu|TerLesn|Upraw|Skarpy)"
)
#: Three letters in a row may be a name, and nine digits a REGON or a PESEL.
_PERSONAL = re.compile(r"[^\W\d_]{3}|\d{9}")


@lru_cache(maxsize=4096)
def name_of(tag: str) -> str:
    return tag.rpartition("}")[2]


@lru_cache(maxsize=1024)
def _kind_property(names: tuple[str, ...]) -> str:
    return next((name for name in names if _KIND.fullmatch(name)), "")


def quotable(value: str) -> str:
    """An EGiB value for a finding. A shifted column can put an owner's data in any field."""
    return "…" if _PERSONAL.search(re.sub("_BUD|_LOK", "", value)) else excerpt(value)


def subject_of(feature: Feature, file: str) -> Subject:
    return Subject(file, feature.line, feature.gml_id, feature.type)


class Item:
    """Valid only until the next feature is read; `subject` may be kept."""

    def __init__(self, feature: Feature, subject: Subject) -> None:
        self.feature = feature
        self.subject = subject
        named = [(NAMES[part.tag], part) for part in feature.element]
        #: The properties by name. Of one that is repeated, the last.
        self.parts: dict[str, Element] = dict(named)
        first = self.parts if len(self.parts) == len(named) else dict(reversed(named))
        #: The code that says which kind of its type the object is.
        self.kind = self.text(_kind_property(tuple(self.parts)))
        self.current = feature.current if "koniecObiekt" in first else not feature.ended
        self.version = ""
        if identity := identity_of(first.get("idIIP")):
            subject.urn, self.version = identity.urn, identity.version
        #: East and north, if the geometry is one plain point. Most are, and the rules settle them
        #: from these two numbers: `geometry` and `built` are made only if they are asked for.
        self.spot: tuple[float, float] | None = None
        self.srs_name = ""
        #: Why the geometry cannot be built.
        self.fault: Message | None = None
        self._built: Built | None = None
        self._read_geometry(first.get("geometria"))
        #: Rows of east, north.
        self.points = np.array([self.spot]) if self.spot else shapely.get_coordinates(self.geometry)

    def _read_geometry(self, holder: Element | None) -> None:
        if holder is not None and len(holder) and (name := (shape := holder[0]).get("srsName")):
            self.spot, self.srs_name = lone_position(shape), name
        if not self.spot and (built := geometry_in(holder)):
            self._built, self.fault, self.srs_name = built, built.fault, built.srs_name

    @property
    def built(self) -> Built | None:
        """None if the object has no geometry, not even a broken one."""
        if self._built is None and self.spot:
            self._built = Built(shapely.points(self.spot), None, self.srs_name)
        return self._built

    @property
    def geometry(self) -> Geometry | None:
        return built.geometry if (built := self.built) else None

    def text(self, name: str) -> str:
        part = self.parts.get(name)
        return "" if part is None else (part.text or "").strip()

    def has(self, name: str) -> bool:
        part = self.parts.get(name)
        return part is not None and bool(len(part) or self.text(name))

    def line(self, name: str) -> int:
        return self.feature.line_of(self.parts.get(name, self.feature.element))


def kind_in_words(item: Item) -> str:
    """The kind's code with its Polish name, where the model has one: "w – zasuwa lub zawór"."""
    known = CLASSES.get(item.subject.type)
    name = known.kinds.get(item.kind) if known else None
    return f"{item.kind} – {name}" if name else item.kind
