"""Forms that are one long table: printed in parts, side by side, and joined.

WeasyPrint needs about 150 kB for each row of a table. Each part has a process of its own, so
memory stays flat however long the form is.
"""

import io
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from math import ceil
from pathlib import Path
from typing import Any

from core.pdf.forms import Stamp, render_html
from core.pdf.pagination import Cells, paginate
from core.pdf.printer import print_html

#: A4 landscape less its margins and a little to spare, in millimetres.
_PAGE_HEIGHT = 174
_MAX_PART_ROWS = 1000
_MIN_PART_PAGES = 8
_MAX_PROCESSES = 4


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

    def render(
        self,
        rows: Sequence[Sequence[str]],
        context: dict[str, Any],
        stamp: Stamp | None,
        scratch: Path,
        progress: Callable[[float], None] = lambda share: None,
    ) -> bytes:
        room = _PAGE_HEIGHT - self.header
        layout = (rows, self.widths, room - self.opening, room, self.closing)
        total = sum(1 for _ in paginate(*layout))
        processes = min(os.cpu_count() or 1, _MAX_PROCESSES)
        rounds = ceil(max(len(rows), 1) / _MAX_PART_ROWS / processes)
        size = max(ceil(total / (rounds * processes)), _MIN_PART_PAGES)
        pages, paths = paginate(*layout), []
        for start in range(0, total, size):
            paths.append(scratch / f"part-{start}.html")
            html = self._html(list(islice(pages, size)), start, total, context, stamp)
            paths[-1].write_text(html, "utf-8")
        if len(paths) == 1:
            paths[0].with_suffix(".pdf").write_bytes(print_html(paths[0].read_text("utf-8")))
        else:
            with ThreadPoolExecutor(processes) as pool:
                for done, _ in enumerate(pool.map(_print_apart, paths), 1):
                    progress(done / len(paths))
        return _joined([path.with_suffix(".pdf") for path in paths], total)

    def _html(
        self,
        pages: list[list[Cells]],
        start: int,
        total: int,
        context: dict[str, Any],
        stamp: Stamp | None,
    ) -> str:
        sheets = [
            {"rows": [list(map("\n".join, cells)) for cells in page], "number": number}
            for number, page in enumerate(pages, start + 1)
        ]
        frame = {"register": self, "sheets": sheets, "first_page": start + 1, "page_count": total}
        return render_html(self.template, context | frame, stamp)


def _print_apart(html: Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "core.pdf.printer", html, html.with_suffix(".pdf")], check=True
    )


def _joined(parts: list[Path], expected_pages: int) -> bytes:
    """The first part gives the PDF/A metadata and colour profile."""
    import pikepdf

    with ExitStack() as stack:
        whole, *others = (stack.enter_context(pikepdf.open(part)) for part in parts)
        for other in others:
            whole.pages.extend(other.pages)
        if len(whole.pages) != expected_pages:
            raise RuntimeError(f"Laid out {expected_pages} pages, but printed {len(whole.pages)}")
        buffer = io.BytesIO()
        whole.save(buffer)
    return buffer.getvalue()
