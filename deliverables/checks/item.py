"""A feature as the rules see it: its properties looked up once, for all of them."""

import re
import sys
from functools import lru_cache

import shapely
from shapely import Geometry

from deliverables.checks.findings import Subject
from formats.gml import Feature
from formats.gml.elements import Element
from formats.messages import excerpt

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
    return Subject(file, feature.line, feature.gml_id, sys.intern(feature.type))


class Item:
    """Valid only until the next feature is read; `subject` may be kept."""

    def __init__(self, feature: Feature, subject: Subject) -> None:
        self.feature = feature
        self.subject = subject
        self.parts: dict[str, Element] = {name_of(part.tag): part for part in feature.element}
        #: The code that says which kind of its type the object is.
        self.kind = self.text(_kind_property(tuple(self.parts)))
        self.current = feature.current
        self.version = ""
        if identity := feature.identity:
            subject.urn, self.version = identity.urn, identity.version
        self.built = feature.geometry() if "geometria" in self.parts else None
        self.geometry: Geometry | None = self.built.geometry if self.built else None
        #: Rows of east, north. Most objects are points, which the rules settle from these alone.
        self.points = shapely.get_coordinates(self.geometry)

    def text(self, name: str) -> str:
        part = self.parts.get(name)
        return "" if part is None else (part.text or "").strip()

    def has(self, name: str) -> bool:
        part = self.parts.get(name)
        return part is not None and bool(len(part) or self.text(name))

    def line(self, name: str) -> int:
        return self.feature.line_of(self.parts.get(name, self.feature.element))
