"""The machine's font inside a PDF: its measures, and the part of it that the document uses."""

import hashlib
import io
import logging
from functools import cache
from typing import NamedTuple

from fontTools.ttLib import TTFont
from pikepdf import Dictionary, Name, Object, Pdf

from core.fonts import polish_font

logging.getLogger("fontTools").setLevel(logging.ERROR)  # It names each table that it drops.

#: The width of a digit in Arial and in its bold, for which the map's labels are placed.
_ARIAL_DIGIT = 0.556
_KEPT_TABLES = {"cmap", "cvt ", "fpgm", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "prep"}
_KEPT_TABLES |= {"CFF ", "GlyphOrder", "OS/2", "name", "post"}
_UNICODE_MAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


class Glyph(NamedTuple):
    id: int
    #: As a part of the font's size.
    width: float


@cache
def _glyphs(path: str) -> dict[str, Glyph]:
    with TTFont(path, fontNumber=0, lazy=True) as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {
            chr(code): Glyph(font.getGlyphID(name), metrics[name][0] / em)
            for code, name in font.getBestCmap().items()
        }


class Font:
    """One face in one document. A character that it lacks is written as a question mark."""

    def __init__(self, *, bold: bool = False) -> None:
        self.path = polish_font(bold=bold)
        self.glyphs = _glyphs(self.path)
        #: A font wider than Arial is narrowed by this factor, so that labels keep apart.
        self.narrowing = min(1, _ARIAL_DIGIT / self.glyphs["0"].width)
        self.used: set[str] = set()

    def width(self, text: str) -> float:
        """As a part of the font's size."""
        return sum(self.glyphs[letter].width for letter in self._known(text)) * self.narrowing

    def encode(self, text: str) -> str:
        """The text as a PDF string."""
        letters = self._known(text)
        self.used.update(letters)
        return "<" + "".join(f"{self.glyphs[letter].id:04x}" for letter in letters) + ">"

    def _known(self, text: str) -> list[str]:
        return [letter if letter in self.glyphs else "?" for letter in text]

    def embed(self, pdf: Pdf) -> Object:
        """Add the glyphs used so far to the document, with the map that lets its text be copied."""
        letters = {self.glyphs[letter].id: letter for letter in sorted(self.used, reverse=True)}
        with TTFont(self.path, fontNumber=0, recalcTimestamp=False) as font:
            descriptor = _descriptor(pdf, font, sorted(letters))
        face = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType0,
            BaseFont=descriptor.FontName,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=pdf.make_indirect(descriptor),
            W=[
                item
                for glyph, letter in sorted(letters.items())
                for item in (glyph, [round(self.glyphs[letter].width * 1000)])
            ],
        )
        if Name.FontFile2 in descriptor:
            face.Subtype, face.CIDToGIDMap = Name.CIDFontType2, Name.Identity
        meanings = "\n".join(
            f"1 beginbfchar <{glyph:04x}> <{letter.encode('utf-16-be').hex()}> endbfchar"
            for glyph, letter in sorted(letters.items())
        )
        return pdf.make_indirect(
            Dictionary(
                Type=Name.Font,
                Subtype=Name.Type0,
                BaseFont=descriptor.FontName,
                Encoding=Name("/Identity-H"),
                DescendantFonts=[pdf.make_indirect(face)],
                ToUnicode=pdf.make_stream(_UNICODE_MAP.format(meanings).encode()),
            )
        )


def _descriptor(pdf: Pdf, font: TTFont, glyphs: list[int]) -> Dictionary:
    """Cuts `font` down to those glyphs, which keep their numbers."""
    from fontTools import subset  # Slow to load, and most web processes never print.

    head, lines = font["head"], font["hhea"]
    unit = 1000 / head.unitsPerEm
    # A subset's name begins with six capitals of its own.
    tag = "".join(
        chr(65 + byte % 26) for byte in hashlib.sha256(repr(glyphs).encode()).digest()[:6]
    )
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=Name(f"/{tag}+{font['name'].getDebugName(6)}"),
        Flags=4,
        FontBBox=[round(side * unit) for side in (head.xMin, head.yMin, head.xMax, head.yMax)],
        ItalicAngle=0,
        Ascent=round(lines.ascent * unit),
        Descent=round(lines.descent * unit),
        CapHeight=720,
        StemV=80,
    )
    dropped = sorted(set(font.keys()) - _KEPT_TABLES)
    cutter = subset.Subsetter(
        subset.Options(retain_gids=True, hinting=False, drop_tables=dropped, notdef_outline=True)
    )
    cutter.populate(gids=glyphs)
    cutter.subset(font)
    file = io.BytesIO()
    font.save(file)
    if "glyf" in font:
        descriptor.FontFile2 = pdf.make_stream(file.getvalue(), Length1=len(file.getvalue()))
    else:
        descriptor.FontFile3 = pdf.make_stream(file.getvalue(), Subtype=Name.OpenType)
    return descriptor
