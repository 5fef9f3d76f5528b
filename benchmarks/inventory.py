"""Importing the inventory, and printing the whole Annex 4 as a worker does.

python -m benchmarks.inventory
"""

import html
import json
import sys
import time
from typing import TYPE_CHECKING, Any

from django.core.files.base import ContentFile
from django.db import connection, transaction

from benchmarks.installation import empty_demo
from benchmarks.measure import Scorecard, run_for_peak_mb

if TYPE_CHECKING:
    from config.demo.project import Demo

ROWS = 3476
PLAIN = "import sys, weasyprint; weasyprint.HTML(sys.argv[1]).write_pdf(sys.argv[1] + '.pdf')"


def import_rows(demo: "Demo", count: int) -> tuple[float, int]:
    """Seconds and queries."""
    from config.demo.register import made_up_register
    from projects.importing import IMPORTERS
    from projects.services import imports

    user, file = demo.users["staff"], ContentFile(made_up_register(count), "rejestr.csv")
    batch = imports.upload(
        user=user, project=demo.project, importer=IMPORTERS["inventory"], file=file
    )
    queries = []

    def counted(execute: Any, *call: Any) -> Any:
        queries.append(1)
        return execute(*call)

    start = time.perf_counter()
    with connection.execute_wrapper(counted):
        imports.apply(user=user, batch=batch)
    return time.perf_counter() - start, len(queries)


def importing(card: Scorecard, demo: "Demo") -> None:
    results: dict[int, tuple[float, int]] = {}
    for count in (3500, 35_000, 3500, 35_000):
        with transaction.atomic():
            results[count] = min(results.get(count, (1e9, 0)), import_rows(demo, count))
            transaction.set_rollback(True)
    (small, few), (large, many) = results[3500], results[35_000]
    card.at_most(
        f"import, {large:.1f} s for 35,000 against {small:.2f} s for 3,500, per row",
        large / small / 10,
        1.3,
    )
    card.at_most(f"import, queries for 35,000 rows ({few} for 3,500)", many, 50)


def print_annex(demo: "Demo", count: int) -> tuple[float, float, list[list[str]]]:
    """Seconds and peak MB of the job's process and its children, and the rows printed."""
    from config.demo import inventory
    from core.forms import validated
    from core.services.files import read_stored
    from projects.access import Access
    from projects.kinds import KINDS
    from projects.services import documents

    import_rows(demo, count)
    inventory.analyse(demo)
    user, kind = demo.users["contractor"], KINDS["annex-4"]
    request = validated(kind.form({}, access=Access.of(user, demo.project))).request()
    draft = documents.make_draft(user=user, project=demo.project, kind=kind, request=request)
    start = time.perf_counter()
    peak = run_for_peak_mb([sys.executable, "-m", "django", "run_job", str(draft.job_id)])
    seconds = time.perf_counter() - start
    draft.refresh_from_db()
    assert draft.file, draft.job.errors
    return seconds, peak, json.loads(read_stored(draft.data))["rows"]


def printing(card: Scorecard, demo: "Demo") -> None:
    seconds, peak, rows = print_annex(demo, ROWS)
    body = "".join(
        "<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>" for row in rows
    )
    style = "@page{size:A4 landscape}table{border-collapse:collapse;font:8pt sans-serif}td{border:.5pt solid}"
    page = demo.samples / "plain.html"
    page.write_text(f"<meta charset=utf-8><style>{style}</style><table>{body}</table>", "utf-8")
    start = time.perf_counter()
    plain_peak = run_for_peak_mb([sys.executable, "-c", PLAIN, page])
    plain = time.perf_counter() - start
    card.at_most(
        f"Annex 4, {seconds:.1f} s against one plain table's {plain:.1f} s, ratio",
        seconds / plain,
        0.6,
    )
    card.at_most(f"Annex 4, peak MB of a process (plain: {plain_peak:.0f})", peak, 500)
    longer, tenfold, _ = print_annex(demo, 10 * ROWS)
    card.at_most(
        f"ten times the rows, {longer:.0f} s and {tenfold:.0f} MB, ratio of peaks",
        tenfold / peak,
        1.3,
    )


def main() -> int:
    card, demo = Scorecard(), empty_demo()
    importing(card, demo)
    printing(card, demo)
    return card.status


if __name__ == "__main__":
    sys.exit(main())
