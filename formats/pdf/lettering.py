"""A few lines of text, fitted into a box and drawn in an embedded font, without a layout engine."""

import hashlib
import logging
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from typing import NamedTuple

import pikepdf
from fontTools import subset
from fontTools.ttLib import TTFont
from pikepdf import Dictionary, Name

from formats.fonts import polish_font

logging.getLogger("fontTools").setLevel(logging.ERROR)  # It names each font table that it drops.

_LEADING, _PADDING = 1.2, 2.5
_INK = "0.05 0.15 0.4"
_SYMBOLIC = 4


class Line(NamedTuple):
    text: str
    #: The size of type. All lines shrink alike if they do not fit.
    points: float


@dataclass(frozen=True)
class _Glyph:
    number: int
    #: In thousandths of the size of type.
    width: int


def lettering(lines: Sequence[Line], width: float, height: float) -> pikepdf.Pdf:
    """A PDF of one page of that size, in points, with the lines centred on it."""
    lines = [Line(_printable(text), points) for text, points in lines]
    rows = _fitted(lines, width - 2 * _PADDING, height - 2 * _PADDING)
    top = (height + _height(rows)) / 2
    commands = [f"{_INK} rg BT"]
    for row in rows:
        left, baseline = (width - _width(row)) / 2, top - 0.92 * row.points
        codes = "".join(f"{_glyphs()[letter].number:04x}" for letter in row.text)
        commands.append(f"/F {row.points:.2f} Tf 1 0 0 1 {left:.2f} {baseline:.2f} Tm <{codes}> Tj")
        top -= _LEADING * row.points
    pdf = pikepdf.new()
    page = pdf.add_blank_page()
    page.MediaBox = pikepdf.Array([0, 0, width, height])
    page.Contents = pdf.make_stream("\n".join([*commands, "ET"]).encode())
    letters = sorted({letter for row in rows for letter in row.text})
    page.Resources = Dictionary(Font=Dictionary(F=_font(pdf, letters)))
    return pdf


def _printable(text: str) -> str:
    """PDF/A forbids the font's mark for a missing letter, so a question mark stands for one."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    seen = (letter for letter in spaced if unicodedata.category(letter)[0] != "C")
    return "".join(letter if letter in _glyphs() else "?" for letter in seen)


def _fitted(lines: Sequence[Line], width: float, height: float) -> list[Line]:
    scale = 1.0
    while True:
        rows = [row for text, points in lines for row in _wrapped(text, points * scale, width)]
        if _height(rows) <= height or scale < 0.05:
            return rows
        scale *= 0.95


def _wrapped(text: str, points: float, width: float) -> list[Line]:
    """Broken after a space or a hyphen, and within a word only if that is wider than the box."""
    rows = []
    while text:
        end = 1
        while end < len(text) and _width(Line(text[: end + 1].rstrip(), points)) <= width:
            end += 1
        if end < len(text):
            end = max(text.rfind(" ", 0, end), text.rfind("-", 0, end)) + 1 or end
        rows.append(Line(text[:end].rstrip(), points))
        text = text[end:].lstrip()
    return rows


def _width(line: Line) -> float:
    glyphs = _glyphs()
    return sum(glyphs[letter].width for letter in line.text) * line.points / 1000


def _height(rows: Sequence[Line]) -> float:
    return _LEADING * sum(row.points for row in rows)


@cache
def _glyphs() -> dict[str, _Glyph]:
    with TTFont(polish_font(), fontNumber=0) as font:
        widths, em = font["hmtx"], font["head"].unitsPerEm
        return {
            chr(code): _Glyph(font.getGlyphID(name), round(widths[name][0] * 1000 / em))
            for code, name in font.getBestCmap().items()
            if font.getGlyphID(name)
        }


def _font(pdf: pikepdf.Pdf, letters: Sequence[str]) -> pikepdf.Object:
    """A composite font with only these letters, in which a letter's code is its glyph's number."""
    glyphs = {_glyphs()[letter]: letter for letter in letters}
    tag = "".join(chr(65 + byte % 26) for byte in hashlib.sha256(ascii(letters).encode()).digest())
    name = Name(f"/{tag[:6]}+Lettering")
    descriptor = _descriptor(pdf, name, letters)
    outlines = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType0,
        BaseFont=name,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor),
        W=[item for glyph in glyphs for item in (glyph.number, [glyph.width])],
    )
    if "/FontFile2" in descriptor:
        outlines.Subtype, outlines.CIDToGIDMap = Name.CIDFontType2, Name.Identity
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=name,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(outlines)],
        ToUnicode=pdf.make_stream(_to_unicode(glyphs)),
    )
    return pdf.make_indirect(font)


def _descriptor(pdf: pikepdf.Pdf, name: Name, letters: Sequence[str]) -> Dictionary:
    options = subset.Options(retain_gids=True, hinting=False, notdef_outline=True)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "kern"]
    subsetter, program = subset.Subsetter(options), BytesIO()
    subsetter.populate(text="".join(letters))
    with TTFont(polish_font(), fontNumber=0, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.save(program)
        head, heights, true_type = font["head"], font["hhea"], "glyf" in font
    units = (head.xMin, head.yMin, head.xMax, head.yMax, heights.ascent, heights.descent)
    *bounds, ascent, descent = (round(length * 1000 / head.unitsPerEm) for length in units)
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=name,
        Flags=_SYMBOLIC,
        FontBBox=bounds,
        ItalicAngle=0,
        Ascent=ascent,
        Descent=descent,
        CapHeight=ascent,
        StemV=80,
    )
    if true_type:
        descriptor.FontFile2 = pdf.make_stream(program.getvalue(), Length1=len(program.getvalue()))
    else:
        descriptor.FontFile3 = pdf.make_stream(program.getvalue(), Subtype=Name.OpenType)
    return descriptor


def _to_unicode(glyphs: dict[_Glyph, str]) -> bytes:
    """The map by which the text can be copied, searched and read aloud."""
    pairs = (
        f"1 beginbfchar <{glyph.number:04x}> <{letter.encode('utf-16-be').hex()}> endbfchar"
        for glyph, letter in glyphs.items()
    )
    return "\n".join(
        [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <ffff> endcodespacerange",
            *pairs,
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
    ).encode()
