"""Tables of the survey checks: cut short for the report, whole for download."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from core.catalogue import translator
from formats.exports import to_csv
from formats.messages import Message, listing
from formats.records import NotedRecords
from formats.report import Block, Paragraph, Table

MAX_ROWS = 300

Cell = str | int | Decimal | None


def fixed(value: float, decimals: int) -> Decimal:
    return Decimal(f"{value:z.{decimals}f}")


def shown(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}".replace(".", ",")
    return "–" if cell is None else str(cell)


def mark(passed: bool) -> str:
    return "tak" if passed else "NIE"


def small_table(header: list[str], rows: Sequence[Sequence[Cell]]) -> Table:
    figures = {i for row in rows for i, cell in enumerate(row) if isinstance(cell, int | Decimal)}
    return Table(header, [list(map(shown, row)) for row in rows], tuple(sorted(figures)))


def long_table(
    files: dict[str, bytes],
    name: str,
    header: list[str],
    rows: Sequence[Sequence[Cell]],
    badness: Sequence[float] | None = None,
    most: int = MAX_ROWS,
) -> list[Block]:
    """The worst rows, worst first, or without `badness` the first ones.

    All of them, in their given order, go into `files[name]`.
    """
    if not rows:
        return []
    files[name] = to_csv(header, rows)
    order = sorted(range(len(rows)), key=lambda i: 0 if badness is None else -badness[i])
    blocks: list[Block] = [small_table(header, [rows[i] for i in order[:most]])]
    if len(rows) > most:
        which = f"pierwsze {most}" if badness is None else f"{most} najgorszych"
        blocks.append(Paragraph(f"Pokazano {which} z {len(rows)} wierszy. Całość: plik {name}."))
    return blocks


def in_polish(notes: Iterable[Message]) -> list[Block]:
    return [Paragraph(note.text(translator("pl"))) for note in notes]


def record_notes(name: str, records: NotedRecords) -> list[Block]:
    """How a file of records was read, and what was passed over."""
    return in_polish(records.notes) + skipped_lines(name, records.skipped)


def skipped_lines(name: str, skipped: list[tuple[int, str]]) -> list[Block]:
    if not skipped:
        return []
    lines = listing(f"{line} („{text}”)" for line, text in skipped)
    return [Paragraph(f"W pliku {name} pominięto jako tekst lub komentarz wiersze: {lines}.")]
