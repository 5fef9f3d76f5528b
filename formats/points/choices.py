"""A user's choices in reading a point list, each of which is said, for work that goes on record.

The user may choose the sheets and the header's line, and may skip bad rows that were shown to them.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from formats.messages import Message, Problems, Refusal, excerpt, listing, located, msg
from formats.points.from_sheet import refuse_versions
from formats.points.model import Fault, PointList, ReadOptions
from formats.points.reader import read_points
from formats.workbooks import is_workbook, read_sheets


def as_chosen(points: PointList, options: ReadOptions, skipped: Sequence[Fault] = ()) -> PointList:
    """A list just read with `options`, less the `skipped` rows, with the choices in its description.

    To skip rows, read it with `list_faults`. Any other bad row then refuses the file, and so does
    a skipped one that is bad for another cause.
    """
    if options.sheets and not points.sheets:
        cause = msg("there is no sheet “%(sheet)s”.", sheet=excerpt(options.sheets[0]))
        raise Refusal(located(cause, points.name))
    if skipped:
        points = _without(points, skipped)
        _refuse_unchosen_versions(points, options)
    points.description += describe_choices(options.sheets, options.header_line)
    return points


def describe_choices(sheets: Sequence[str], header_line: int | None) -> list[Message]:
    said = []
    if sheets:
        names = listing(sheets, len(sheets))
        said.append(msg("sheets chosen on request: %(sheets)s", sheets=names))
    if header_line:
        said.append(msg("header taken from line %(line)s on request", line=header_line))
    elif header_line == 0:
        said.append(msg("read without a header on request"))
    return said


def choices_after(
    refusal: Refusal, data: bytes, name: str, options: ReadOptions
) -> tuple[list[str], list[Fault]]:
    """What a user can do about a refused file: its sheets to choose from, and its bad rows."""
    # A refusal that was cut short may stand for millions of rows, which are not worth collecting.
    few = len(refusal.messages) <= Problems.LIMIT
    if few and any("line" in message.values for message in refusal.messages):
        with suppress(Refusal):
            points = read_points(data, name, replace(options, list_faults=True))
            rows = [fault for fault in points.faults if fault.line]
            return [*points.sheets], rows if len(points) else []
    with suppress(Refusal):
        if is_workbook(data):
            return [sheet.name for sheet in read_sheets(data, name)], []
    return [], []


def _without(points: PointList, skipped: Sequence[Fault]) -> PointList:
    """A skipped row stays out even if it reads as a point, as one outside its system does."""
    causes = {row.place: row.cause.text() for row in skipped}
    problems = Problems(points.name)
    for fault in points.faults:
        if causes.get(fault.place) != fault.cause.text():
            problems.add(fault.line or None, fault.cause_on_sheet)
    problems.refuse_if_any()
    lines = {row.line for row in skipped}
    points = points.only(
        [
            index
            for index, line in enumerate(points.lines.tolist())
            if line not in lines or (points.sheet_of(index), line) not in causes
        ]
    )
    if not len(points):
        raise Refusal(located(msg("every row is skipped, so no point is left."), points.name))
    note = msg("bad rows skipped on request: %(count)s.", count=len(skipped))
    notes = [*points.notes, located(note, points.name)]
    return replace(points, faults=[], skipped=list(skipped), notes=notes)


def _refuse_unchosen_versions(points: PointList, options: ReadOptions) -> None:
    """The reader leaves this check out when it lists faults, but a skip chooses no sheet."""
    starts = [start for start, _ in points.sheet_starts]
    parts = [points.only([*range(*span)]) for span in pairwise([*starts, len(points)])]
    strict = replace(options, list_faults=False)
    refuse_versions(parts, [title for _, title in points.sheet_starts], strict)
