"""A DXF's bytes to an ezdxf document and back, without the losses that ezdxf takes silently."""

import codecs
import io
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.const import DXF12, DXF2000
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.tags import group_tags
from ezdxf.lldxf.types import DXFTag

from formats.drawings.job import BINARY_DXF

BINARY = BINARY_DXF

_CODE_PAGE = "$DWGCODEPAGE"
_ELEVATION = 38
#: Old programs give a height as an elevation, which ezdxf turns into Z for other kinds only.
_ELEVATED = ("POINT", "LINE", "POLYLINE")


class StrayContent(Exception):
    """The file holds objects that ezdxf would pass over."""


class _Drawing(Drawing):
    """ezdxf keeps the bytes of a text in a code page that it does not know, but calls them 1252."""

    #: What the file declared, "" if nothing; None where the text is encoded anew.
    code_page: str | None = None

    def update_all(self) -> None:
        super().update_all()
        if self.code_page:
            self.header[_CODE_PAGE] = self.code_page
        elif self.code_page is not None:
            del self.header[_CODE_PAGE]


def load(data: bytes) -> Any:
    """Strictly: ezdxf's recovery would drop entities."""
    header: list[DXFTag] = []
    document: Any = _Drawing.load(_entity_tags(_tags(data), header))
    if not data.startswith(codecs.BOM_UTF8):
        declared = (header[i + 1] for i, tag in enumerate(header[:-1]) if tag == (9, _CODE_PAGE))
        document.code_page = next((tag.value for tag in declared), "")
    return document


def save(document: Any, *, binary: bool) -> bytes:
    # Simple exporters put newer entities in a file without a version, which is taken as R12.
    if document.dxfversion == DXF12 and any(
        entity.MIN_DXF_VERSION_FOR_EXPORT > DXF12 for block in document.blocks for entity in block
    ):
        document.dxfversion = DXF2000
    if binary:
        buffer = io.BytesIO()
        document.write(buffer, fmt="bin")
        return buffer.getvalue()
    text = io.StringIO(newline="\r\n")
    document.write(text)
    return document.encode(text.getvalue())


def _tags(data: bytes) -> Iterator[DXFTag]:
    if data.startswith(BINARY):
        yield from binary_tags_loader(data)
        return
    encoding = "utf-8-sig"
    if not data.startswith(codecs.BOM_UTF8):
        encoding = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore")).encoding
    text = io.TextIOWrapper(io.BytesIO(data), encoding, "surrogateescape")
    yield from ascii_tags_loader(text)
    if any(line.strip() == "SECTION" for line in text):  # Another drawing after this one's end.
        raise StrayContent


def _entity_tags(tags: Iterable[DXFTag], header: list[DXFTag]) -> Iterator[DXFTag]:
    """The tags to load, with the header's copied to `header`."""
    sections: set[str] = set()
    inside = False
    for entity in group_tags(tags):
        kind = entity[0].value
        if kind == "SECTION":
            name = entity[1].value
            if name in sections:  # ezdxf would keep the last of them.
                raise StrayContent
            sections.add(name)
            inside = True
            if name == "HEADER":
                header += entity
        elif kind == "ENDSEC":
            inside = False
        elif not inside and kind != "EOF":
            raise StrayContent
        yield from _with_z(entity) if kind in _ELEVATED else entity


def _with_z(entity: list[DXFTag]) -> Iterator[DXFTag]:
    codes = {tag.code: tag.value for tag in entity}
    if _ELEVATION not in codes or codes.keys() & {30, 31}:
        yield from entity
        return
    for tag in entity:
        if tag.code == _ELEVATION and 10 not in codes:  # A polyline may have no point of its own.
            yield from (DXFTag(10, 0), DXFTag(20, 0), DXFTag(30, tag.value))
        elif tag.code != _ELEVATION:
            yield tag
        if tag.code in (20, 21):
            yield DXFTag(tag.code + 10, codes[_ELEVATION])
