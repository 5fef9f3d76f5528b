"""What a feature says, read in one pass, and a digest of it that ignores how it is spelled."""

import hashlib
import re
from collections.abc import Iterable
from functools import lru_cache

import shapely

from formats.gml.elements import NAMES as NAMES
from formats.gml.elements import Element
from formats.gml.feature import HREF, link_target

#: A property's name and value. A link's value is its target, and a compound one's is its texts.
Pair = tuple[str, str]

#: Properties that say which version this is, or where, and not what the object is like.
_NOT_CONTENT = frozenset(
    {"idIIP", "identifier", "boundedBy", "geometria", "cyklZyciaObiektu"}
    | {"startWersjaObiekt", "koniecWersjaObiekt", "koniecObiekt"}
)
#: A link by gml:id changes with its target's version, though it names the same object.
_VERSION_SUFFIX = re.compile(r"_\d{4}-?\d\d-?\d\dT[\w.:+-]*$")
_NUMBERS = re.compile(r"(?<!\S)([-+]?\d+)(?:(\.\d*?[1-9])0+|\.0+)(?!\S)")
_SECOND_FRACTION = re.compile(r"(?<=:\d\d)\.0+\b")


class Content:
    """A feature's properties. Its elements are valid only until the next feature is read."""

    __slots__ = ("began", "compound", "ended", "geometry", "identity", "pairs")

    def __init__(self, element: Element) -> None:
        self.pairs: list[Pair] = []
        #: The properties in `pairs` that have elements or a position inside, by their place in it.
        self.compound: dict[int, Element] = {}
        #: The element inside `geometria`.
        self.geometry: Element | None = None
        #: lokalnyId, przestrzenNazw and wersjaId.
        self.identity = ("", "", "")
        #: When this version began, and when it or the whole object ended.
        self.began = self.ended = ""
        pairs = self.pairs
        for part in element:
            name = NAMES[part.tag]
            if name in _NOT_CONTENT:
                self._note(name, part)
            elif len(part) or name.endswith("Skarpy"):  # 2015 has bare positions in these.
                if value := " ".join(filter(None, map(_value, part.iter()))):
                    self.compound[len(pairs)] = part
                    pairs.append((name, value))
            elif value := (part.text or "").strip() or link_target(part.get(HREF, "")):
                pairs.append((name, value))

    def _note(self, name: str, part: Element) -> None:
        if name == "geometria":
            if self.geometry is None and len(part):
                self.geometry = part[0]
        elif name == "idIIP":
            self.identity = identity_in(part)
        elif name == "startWersjaObiekt":
            self.began = (part.text or "").strip()
        elif name == "cyklZyciaObiektu":
            dates = texts_in(part)
            self.began = dates.get("poczatekWersjiObiektu", "").strip()
            self.ended = dates.get("koniecWersjiObiektu", "").strip() or self.ended
        elif name in ("koniecWersjaObiekt", "koniecObiekt"):
            self.ended = self.ended or (part.text or "").strip()


def texts_in(holder: Element) -> dict[str, str]:
    """The untrimmed texts of an element's descendants, by their names."""
    return {NAMES[part.tag]: part.text or "" for part in holder.iterdescendants()}


def identity_in(holder: Element) -> tuple[str, str, str]:
    """The lokalnyId, przestrzenNazw and wersjaId anywhere inside an element."""
    local_id = namespace = version = ""
    for part in holder.iterdescendants():
        name = NAMES[part.tag]
        if name == "lokalnyId":
            local_id = part.text or ""
        elif name == "przestrzenNazw":
            namespace = part.text or ""
        elif name == "wersjaId":
            version = part.text or ""
    return local_id.strip(), namespace.strip(), version.strip()


def _value(part: Element) -> str:
    return (part.text or "").strip() or link_target(part.get(HREF, ""))


@lru_cache(maxsize=4096)
def comparable(value: str) -> str:
    """A value without what programs differ in: spacing, trailing zeros, a link's version."""
    value = _VERSION_SUFFIX.sub("", " ".join(value.split()))
    return _SECOND_FRACTION.sub("", _NUMBERS.sub(r"\1\2", value)) if "." in value else value


def outline_of(geometry: shapely.Geometry | None) -> bytes:
    """The same for the same vertices, to a millimetre, wherever a ring starts or however it runs."""
    if geometry is None:
        return b""
    return shapely.get_coordinates(shapely.normalize(geometry)).round(3).tobytes()


def digest(type_name: str, pairs: Iterable[Pair], geometry: shapely.Geometry | None) -> bytes:
    """The same however another program spells the same object."""
    values = sorted(f"{name}={comparable(value)}" for name, value in pairs)
    text = "\0".join([type_name, *values]).encode()
    return hashlib.blake2b(text + outline_of(geometry), digest_size=16).digest()
