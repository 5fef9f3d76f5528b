"""A report as plain blocks, written once and rendered as text, Word or (in `core`) PDF."""

from formats.report.blocks import Block, Figure, Heading, Paragraph, Report, Table, day_text
from formats.report.text import to_text
from formats.report.word import listing_to_docx, to_docx

__all__ = [
    "Block",
    "Figure",
    "Heading",
    "Paragraph",
    "Report",
    "Table",
    "day_text",
    "listing_to_docx",
    "to_docx",
    "to_text",
]
