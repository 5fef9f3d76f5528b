"""The features of a GeoJSON file, one at a time, so that a voivodeship's fit in memory."""

import io
import json
import re
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import shapely
import shapely.geometry
from shapely import Geometry

from formats.districts.model import Declared, Row
from formats.messages import Refusal, located, msg
from formats.text import marked_encoding

_CHUNK = 1 << 20
_NOT_BLANK = re.compile(r"[^\s\ufeff\x1a\x1e]")


def rows(file: IO[bytes], name: str, declared: Declared) -> Iterator[Row]:
    """Takes a FeatureCollection, a list of features, or features one after another."""
    stream = _Stream(file, name)
    while stream.peek():
        for feature in stream.items() if stream.peek() == "[" else _features(stream, declared):
            if not isinstance(feature, dict) or "type" not in feature:
                raise Refusal(located(msg("this is JSON, but not GeoJSON."), name))
            attributes = feature.get("properties")
            attributes = attributes if isinstance(attributes, dict) else {}
            yield Row({"id": feature.get("id")} | attributes, partial(_geometry, feature))


def _features(stream: "_Stream", declared: Declared) -> Iterator[Any]:
    """Those of the object that begins here, or that object itself."""
    members: dict[str, Any] = {}
    listed = False
    for _ in stream.parts("{", "}"):
        key = str(stream.value())
        stream.expect(":")
        if key == "features" and stream.peek() == "[":
            listed = True
            yield from stream.items()
        else:
            members[key] = stream.value()
    match members.get("crs"):
        case {"properties": {"name": str(crs)}}:
            declared.crs = crs
        case {"properties": {"code": int(code)}}:
            declared.crs = f"EPSG:{code}"
    if not listed:
        yield members


def _geometry(feature: dict[str, Any]) -> Geometry | None:
    if not feature.get("geometry"):
        return None
    try:
        return shapely.geometry.shape(feature["geometry"])
    except (AttributeError, LookupError, TypeError, OverflowError, shapely.errors.ShapelyError):
        raise ValueError from None


class _Stream:
    """JSON text, of which only the value being read is held."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        encoding = marked_encoding(file.read(400)) or "utf-8"
        file.seek(0)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        self._file, self._name = io.TextIOWrapper(file, encoding, errors), name
        self._decoder = json.JSONDecoder(strict=False)
        self._text, self._at, self._line = "", 0, 1

    def peek(self) -> str:
        """The next character that is not blank; "" at the end."""
        while not (found := _NOT_BLANK.search(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def expect(self, character: str) -> None:
        if self.peek() != character:
            raise self._damaged(self._at)
        self._at += 1

    def parts(self, opening: str, closing: str) -> Iterator[None]:
        """Stops before each member of an object or a list, for the caller to read it."""
        self.expect(opening)
        while self.peek() != closing:
            yield
            if self.peek() != closing:
                self.expect(",")
        self._at += 1

    def items(self) -> Iterator[Any]:
        return (self.value() for _ in self.parts("[", "]"))

    def value(self) -> Any:
        self.peek()
        if len(self._text) - self._at < _CHUNK // 2:  # A number cut in two would pass for whole.
            self._read_more()
        while True:
            try:
                value, self._at = self._decoder.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                cut = error.pos > len(self._text) - 30 or error.msg.startswith("Unterminated")
                if not (cut and self._read_more()):
                    raise self._damaged(error.pos) from None
            except (RecursionError, ValueError):
                raise self._damaged(self._at) from None
            else:
                return value

    def _read_more(self) -> bool:
        if more := self._file.read(max(_CHUNK, len(self._text) - self._at)):
            self._line += self._text.count("\n", 0, self._at)
            self._text, self._at = self._text[self._at :] + more, 0
        return bool(more)

    def _damaged(self, at: int) -> Refusal:
        cause = msg("this is not valid %(format)s: it is damaged or cut off.", format="GeoJSON")
        return Refusal(located(cause, self._name, self._line + self._text.count("\n", 0, at)))
