"""Fitting a sheet's texts into their room. Sheets are Polish, whatever the user's language."""

from maps.drawing.lettering import printable
from maps.drawing.outputs.pdf import Document


def spaced(number: float) -> str:
    """A number as Polish writes it: `5 800 100`, `1000`, `2,5`."""
    text = f"{number:,.2f}" if abs(number) >= 10_000 else f"{number:.2f}"
    return text.rstrip("0").rstrip(".").replace(",", " ").replace(".", ",")


def wrap(
    document: Document, text: str, height: float, width: float, most: int, *, bold: bool = False
) -> list[str]:
    """Break the text into at most `most` lines. What does not fit is replaced by an ellipsis."""
    rest = printable(text)
    lines: list[str] = []
    while rest and len(lines) < most:
        room, end = width, 0
        while end < len(rest) and room >= 0:
            room -= document.text_width(rest[end], height, bold=bold)
            end += 1
        if room >= 0:
            return [*lines, rest]
        if len(lines) == most - 1:
            return [*lines, rest[: max(1, end - 4)].rstrip(" ,;") + "…"]
        space = rest.rfind(" ", 0, end)
        end = space if space > 0 else max(1, end - 1)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return lines
