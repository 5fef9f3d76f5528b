"""How pyHanko is made to show a signature in its box, and to leave the file PDF/A-2."""

from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from typing import Any
from zoneinfo import ZoneInfo

from pyhanko.pdf_utils.extensions import DeveloperExtension
from pyhanko.pdf_utils.generic import ArrayObject, DictionaryObject, NameObject, NumberObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.stamp import TextStampStyle

from formats.pdf.lettering import Line, lettering

#: For each rotation of a page, the matrix that keeps a drawing upright on it.
_UPRIGHT = {
    0: (1, 0, 0, 1, 0, 0),
    90: (0, 1, -1, 0, 0, 0),
    180: (-1, 0, 0, -1, 0, 0),
    270: (0, -1, 1, 0, 0, 0),
}


class ArchivalWriter(IncrementalPdfFileWriter):
    """Appends to a PDF/A-2 file, which allows nothing later than PDF 1.7.

    pyHanko declares PDF 2.0 for an elliptic-curve key, though PAdES allows one in PDF 1.7.
    """

    def ensure_output_version(self, version: tuple[int, int]) -> None:
        super().ensure_output_version(min(version, (1, 7)))

    def register_extension(self, ext: DeveloperExtension) -> None:
        if ext.base_version == "/2.0":
            return
        # PDFBox turns listed extensions into references, which pyHanko refuses.
        known: Any = self.root.get("/Extensions")
        listed = known.get_object().get(ext.prefix_name) if known is not None else None
        if listed is not None and isinstance(listed := listed.get_object(), list):
            listed[:] = [one.get_object() for one in listed]
        super().register_extension(ext)

    def _update_meta(self) -> None:
        """Nothing: pyHanko would name one producer in the XMP and another in /Info."""


@dataclass(frozen=True)
class BoxStyle(TextStampStyle):
    """pyHanko gives a text style the very time that it writes into the signature."""

    name: str = ""
    role: str = ""
    zone: str = "UTC"
    timestamp_format: str = "%Y-%m-%dT%H:%M:%S%z"

    def create_stamp(self, writer: Any, box: Any, text_params: dict[str, str]) -> Any:
        time = datetime.fromisoformat(text_params["ts"]).astimezone(ZoneInfo(self.zone))
        lines = [
            Line("Podpisano elektronicznie", 7),
            Line(self.name, 11),
            Line(self.role, 8),
            Line(f"{time:%d.%m.%Y %H:%M %Z}", 8),
        ]
        return _Stamp(writer, lines, float(box.width), float(box.height))


@dataclass(frozen=True)
class _Stamp:
    writer: IncrementalPdfFileWriter
    lines: list[Line]
    width: float
    height: float

    def apply_appearance(self, widget: DictionaryObject) -> None:
        rotation = int(widget["/MK"].get("/R", 0)) if "/MK" in widget else 0
        size = (self.height, self.width) if rotation % 180 else (self.width, self.height)
        drawn = BytesIO()
        lettering(self.lines, *size).save(drawn)
        form = self.writer.import_page_as_xobject(PdfFileReader(drawn))
        form.get_object()["/Matrix"] = ArrayObject(map(NumberObject, _UPRIGHT[rotation % 360]))
        widget["/AP"] = DictionaryObject({NameObject("/N"): form})
        widget.pop("/AS", None)
