"""Forms that are one long table: printed in parts, side by side, and joined.

WeasyPrint needs about 150 kB for each row of a table. Each part has a process of its own, so
memory stays flat however long the form is.
"""

import io
import os
import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, islice
from math import ceil
from pathlib import Path
from typing import Any

from django.utils.html import format_html_join

from core.launcher import module_command
from core.pdf.forms import Stamp, render_html
from core.pdf.pagination import LINE, Cells, paginate
from core.pdf.printer import MAX_TAGGED_CELLS, print_html

#: A4 landscape less its margins and a little to spare, in millimetres.
_PAGE_HEIGHT = 174
#: Kept free on a last page beyond its `closing`, for the signature boxes and their note.
_BOX_ROOM = 18
_MAX_PART_ROWS = 1000
_MIN_PART_PAGES = 8
_MAX_PROCESSES = 4

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Register:
    """The template extends `core/pdf/register.html`. Lengths are in millimetres."""

    template: str
    #: Of the columns; 269 in all.
    widths: Sequence[float]
    #: The heights of the template's blocks: above the table, its header, and below it.
    opening: int
    header: int
    closing: int
    centred: Sequence[int] = ()

    def pages(self, rows: Rows) -> Iterator[list[Cells]]:
        room = _PAGE_HEIGHT - self.header
        return paginate(rows, self.widths, room - self.opening, room, self.closing + _BOX_ROOM)


def render_registers(
    tables: Sequence[tuple[Register, Rows]],
    context: dict[str, Any],
    stamp: Stamp | None,
    scratch: Path,
    progress: Callable[[float], None] = lambda share: None,
) -> bytes:
    """One PDF of the tables, each beginning on a new page."""
    lengths = [sum(1 for _ in register.pages(rows)) for register, rows in tables]
    total, processes = sum(lengths), min(os.cpu_count() or 1, _MAX_PROCESSES)
    rounds = ceil(max(sum(len(rows) for _, rows in tables), 1) / _MAX_PART_ROWS / processes)
    size = max(ceil(total / (rounds * processes)), _MIN_PART_PAGES)
    tagged = sum(len(form.widths) * len(rows) for form, rows in tables) <= MAX_TAGGED_CELLS
    paths: list[Path] = []
    for (register, rows), length, last in zip(tables, lengths, accumulate(lengths), strict=True):
        first, pages = last - length + 1, register.pages(rows)
        for start in range(first, last + 1, size):
            sheets = [
                {"rows": _html(page, tagged), "opens": number == first, "closes": number == last}
                for number, page in enumerate(islice(pages, size), start)
            ]
            frame = {"sheets": sheets, "first_page": start, "page_count": total, **_grid(register)}
            paths.append(scratch / f"part-{start}.html")
            paths[-1].write_text(render_html(register.template, context | frame, stamp), "utf-8")
    with ThreadPoolExecutor(processes) as pool:
        printing = (
            pool.map(partial(_print_apart, tagged=tagged), paths)
            if total > _MIN_PART_PAGES
            else map(partial(_print_here, tagged=tagged), paths)
        )
        for done, _ in enumerate(printing, 1):
            progress(done / len(paths))
    return _joined([path.with_suffix(".pdf") for path in paths], total)


def _grid(register: Register) -> dict[str, Any]:
    rules = [0, *accumulate(register.widths)]
    return {
        "register": register,
        "rules": [f"{left - 0.1:.1f}" for left in rules],
        "columns": list(zip(rules, register.widths, strict=False)),
        "heights": [(lines, lines * LINE) for lines in range(1, int(_PAGE_HEIGHT / LINE) + 1)],
    }


def _html(page: list[Cells], tagged: bool) -> str:
    return format_html_join("", '<div class="h{}">{}</div>', (_row(row, tagged) for row in page))


def _row(cells: Cells, tagged: bool) -> tuple[int, str]:
    """An empty cell prints nothing, but a screen reader needs it to count the columns."""
    filled = ((column, "\n".join(lines)) for column, lines in enumerate(cells) if lines or tagged)
    return max(1, *map(len, cells)), format_html_join("", '<p class="c{}">{}</p>', filled)


def _print_here(html: Path, tagged: bool) -> None:
    html.with_suffix(".pdf").write_bytes(print_html(html.read_text("utf-8"), tagged))


def _print_apart(html: Path, tagged: bool) -> None:
    arguments = [str(html), str(html.with_suffix(".pdf")), *(["--tagged"] if tagged else [])]
    subprocess.run(module_command("core.pdf.printer", *arguments), check=True)


def _joined(parts: list[Path], expected_pages: int) -> bytes:
    """The first part gives the PDF/A metadata and colour profile."""
    import pikepdf

    from formats.pdf.structure import append_pages

    with ExitStack() as stack:
        whole, *others = (stack.enter_context(pikepdf.open(part)) for part in parts)
        for other in others:
            append_pages(whole, other)
        if len(whole.pages) != expected_pages:
            raise RuntimeError(f"Laid out {expected_pages} pages, but printed {len(whole.pages)}")
        buffer = io.BytesIO()
        whole.save(buffer, fix_metadata_version=False)
    return buffer.getvalue()
