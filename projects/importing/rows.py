"""Where a row stands in its file, and what is wrong with it."""

from typing import Any, NamedTuple

from formats.messages import Message, msg


class Place(NamedTuple):
    """A row of a file."""

    #: "" unless the file has several sheets.
    sheet: str
    line: int

    @property
    def brief(self) -> "Place | int":
        """For `Plan.faults`: the bare line where there is no sheet to name."""
        return self if self.sheet else self.line

    def seen_from(self, other: "Place") -> int | Message:
        """The line's number for a message about another row, with the sheet if that differs."""
        if self.sheet == other.sheet:
            return self.line
        return msg("%(line)s of the sheet “%(sheet)s”", line=self.line, sheet=self.sheet)


class BadLine(NamedTuple):
    """A row that cannot be imported, with the cause."""

    place: Place
    cause: Message

    def to_json(self) -> dict[str, Any]:
        return {**self.place._asdict(), "cause": self.cause.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "BadLine":
        return cls(Place(data["sheet"], data["line"]), Message.from_json(data["cause"]))


def place_of(where: Place | int) -> Place:
    """A bare line number is a line of the only sheet."""
    return where if isinstance(where, Place) else Place("", int(where))


def grouped(rows: list[BadLine]) -> list[Message]:
    """Each cause once for each sheet, with all the lines that share it."""
    groups: dict[tuple[str, str], list[BadLine]] = {}
    for row in rows:
        groups.setdefault((row.place.sheet, row.cause.text()), []).append(row)
    return [_at_lines(group) for group in groups.values()]


def _at_lines(rows: list[BadLine]) -> Message:
    (sheet, line), cause = rows[0]
    lines = ", ".join(str(row.place.line) for row in rows)
    said = (
        msg("Lines %(lines)s: %(cause)s", lines=lines, cause=cause)
        if rows[1:]
        else msg("Line %(line)s: %(cause)s", line=line, cause=cause)
    )
    return msg("Sheet “%(sheet)s”. %(cause)s", sheet=sheet, cause=said) if sheet else said
