"""A report as plain text."""

import textwrap

from formats.report.blocks import Figure, Heading, Paragraph, Plate, Report, Table

_WIDTH = 100


def to_text(report: Report) -> str:
    parts = [report.title.upper(), textwrap.fill(report.subtitle, _WIDTH)]
    for block in report.blocks:
        match block:
            case Heading(text):
                parts.append(f"\n{text}\n{'=' * len(text)}")
            case Paragraph(text):
                parts.append(textwrap.fill(text, _WIDTH, break_on_hyphens=False))
            case Table():
                parts.append(_text_table(block))
            case Figure(_, caption):
                parts.append(textwrap.fill(f"[{caption} Rysunek: w wersji PDF i Word.]", _WIDTH))
            case Plate(_, _, title, paragraphs):
                parts += [textwrap.fill(text, _WIDTH) for text in (title, *paragraphs)]
    return "\n\n".join(parts) + "\n"


def _text_table(table: Table) -> str:
    rows = [table.header, *table.rows] if table.header else table.rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if table.header:
        rows.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            cell.rjust(width) if i in table.figures else cell.ljust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
