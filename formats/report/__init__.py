"""A report as plain blocks, written once and rendered as text, Word or (in `core`) PDF."""

from formats.report.blocks import (
    Block,
    Figure,
    Heading,
    Paragraph,
    Plate,
    Report,
    Table,
    block_to_json,
    day_text,
)
from formats.report.text import to_text
from formats.report.word import listing_to_docx, to_docx

__all__ = [
    "Block",
    "Figure",
    "Heading",
    "Paragraph",
    "Plate",
    "Report",
    "Table",
    "block_to_json",
    "day_text",
    "listing_to_docx",
    "to_docx",
    "to_text",
]
