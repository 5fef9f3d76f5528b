"""A report or a listing as a Word document."""

import io
import re
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

from formats.report.blocks import Figure, Heading, Paragraph, Plate, Report, Table

if TYPE_CHECKING:
    from docx.document import Document

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_docx(report: Report) -> bytes:
    from docx.shared import Cm

    document = _new_document(report.title, "Calibri", 10.5)
    document.add_heading(_clean(report.title), 0)
    document.add_paragraph(_clean(report.subtitle), "Subtitle")
    for block in report.blocks:
        match block:
            case Heading(text):
                document.add_heading(_clean(text), 1)
            case Paragraph(text, strong):
                document.add_paragraph().add_run(_clean(text)).bold = strong
            case Table():
                _add_table(document, block)
            case Figure(png, caption):
                document.add_picture(io.BytesIO(png), width=Cm(16.5))
                document.add_paragraph(_clean(caption), "Caption")
            case Plate(png, caption, title, paragraphs):
                picture, words = document.add_table(1, 2).rows[0].cells
                picture.paragraphs[0].add_run().add_picture(io.BytesIO(png), width=Cm(8))
                picture.add_paragraph(_clean(caption), "Caption")
                words.paragraphs[0].add_run(_clean(title)).bold = True
                for text in paragraphs:
                    words.add_paragraph(_clean(text))
    return _saved(document)


def listing_to_docx(title: str, lines: Iterable[str]) -> bytes:
    """Fixed-width lines in Courier New, without a table."""
    document = _new_document(title, "Courier New", 8.5)
    document.styles["Normal"].paragraph_format.space_after = 0
    document.styles["Normal"].paragraph_format.line_spacing = 1
    remaining = iter(lines)
    while batch := list(islice(remaining, 500)):  # A paragraph a line would take quadratic time.
        run = document.add_paragraph().add_run()
        for position, line in enumerate(batch):
            if position:
                run.add_break()
            run.add_text(_clean(line))
    return _saved(document)


def _add_table(document: "Document", table: Table) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import OxmlElement
    from docx.shared import Cm, Pt

    rows = [table.header, *table.rows] if table.header else table.rows
    shares = [min(max(map(len, column)), 50) + 4 for column in zip(*rows, strict=True)]
    grid = document.add_table(0, len(shares), "Table Grid")
    for column, share in zip(grid.columns, shares, strict=True):
        column.width = Cm(17 * share / sum(shares))
    for row in rows:
        added = grid.add_row()
        if row is table.header:
            added._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for position, (cell, text) in enumerate(zip(added.cells, row, strict=True)):
            run = cell.paragraphs[0].add_run(_clean(text))
            run.bold, run.font.size = row is table.header, Pt(9)
            if position in table.figures:
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
    document.add_paragraph()


def _new_document(title: str, font: str, size: float) -> "Document":
    import docx
    from docx.oxml.ns import qn
    from docx.shared import Cm, Pt

    document = docx.Document()
    properties = document.core_properties
    properties.title, properties.author, properties.comments = _clean(title)[:250], "PSIP", ""
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
    normal = document.styles["Normal"].font
    normal.name, normal.size = font, Pt(size)
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "pl-PL")
    return document


def _saved(document: "Document") -> bytes:
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
