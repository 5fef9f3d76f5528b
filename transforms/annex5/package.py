"""Writes a transformation's documentation in the folders of Annex 5, § 4.3."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from core.pdf.forms import report_to_pdf
from core.version import PROGRAM
from formats.messages import Message
from formats.points import write_points
from formats.report import Report, listing_to_docx, to_docx, to_text
from transforms.annex5.compute import Outcome
from transforms.annex5.listings import Listings, in_ascii
from transforms.annex5.report import build_report
from transforms.annex5.scene import Scene
from transforms.annex5.task import Particulars
from transforms.geodesy.systems import System

BASE, USABLE = "ZASOB_BAZOWY", "ZASOB_UZYTKOWY"
RESULT, SUMMARY = "result.txt", "summary.json"
REPORT = f"{USABLE}/Sprawozdanie.pdf"
#: About 1,400 pages. A longer listing comes as text alone, which § 4.3 allows.
MAX_POINTS_IN_WORD = 100_000


def write_package(
    outcome: Outcome,
    particulars: Particulars,
    scene: Scene,
    folder: Path,
    progress: Callable[[float], None] = lambda share: None,
) -> Report:
    """Fill an empty folder, and return the report. `progress` hears the share of the work that is done."""
    listings, roles = Listings(outcome), outcome.roles
    source, target = _short_name(outcome.task.source), _short_name(outcome.task.target)
    (folder / BASE).mkdir()
    (folder / USABLE).mkdir()
    base_files = {
        f"Xy{source}": listings.source(),
        "xy1": listings.stage_one(),
        "xy2": listings.catalogue(roles.fit),
        "xyk": listings.catalogue(roles.control),
        "WYNIKI": listings.protocol(),
    }
    for done, (name, pieces) in enumerate(base_files.items(), 1):
        _write(folder / BASE / name, map(in_ascii, pieces))
        progress(done / 8)

    combined = folder / USABLE / f"Xy{source}_{target}.txt"
    _write(combined, listings.combined())
    if len(outcome.final) <= MAX_POINTS_IN_WORD:
        lines = combined.read_text("utf-8").splitlines()
        combined.with_suffix(".docx").write_bytes(listing_to_docx("Wykaz współrzędnych", lines))
    progress(6 / 8)

    report = build_report(outcome, particulars, scene)
    _write((folder / REPORT).with_suffix(".txt"), [to_text(report)])
    (folder / REPORT).with_suffix(".docx").write_bytes(to_docx(report))
    (folder / REPORT).write_bytes(report_to_pdf(report.to_json()))
    progress(7 / 8)

    final = outcome.final
    _write(folder / RESULT, write_points(outcome.task.points.numbers, final.real, final.imag), "\n")
    summary = outcome.summary()
    summary["warnings"] = [Message.from_json(warning).text() for warning in summary["warnings"]]
    text = json.dumps({**summary, "program": PROGRAM}, ensure_ascii=False, indent=2)
    _write(folder / SUMMARY, [text, "\n"], "\n")
    return report


def _short_name(system: System) -> str:
    """The annex names its files for "1965" or a local system, and for "2000"."""
    family = system.code.partition("/")[0]
    return "65" if system.corrected_zone or family == "1965m" else family


def _write(path: Path, pieces: Iterable[str], newline: str = "\r\n") -> None:
    """The annex's files end their lines as the Windows programs that read them do."""
    with path.open("w", encoding="utf-8", newline=newline) as file:
        file.writelines(pieces)
