"""Splitting a line of a point list into cells, and telling points from prose."""

import csv
import re

from formats.numbers import DEGREE_MARK, MINUTE_MARK, SECOND_MARK, parse_decimal, parse_degrees
from formats.tables.values import trimmed_row

SPACES = " "
#: In order of preference where several split a file equally well.
SEPARATORS = (";", "\t", "|", ", ", ",", SPACES)

_TOKEN = re.compile(r'"(?:[^"]|"")*"(?=\s|$)|\S+')
_DIGIT_GROUP_SPACE = re.compile(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?![0-9]{1,9}[.,]))")
_COORDINATE_LIKE = re.compile(
    r"[-+\u2212]?(?:[\dOoIl]{3,}[.,][\dOoIl]+|\d{5,}|\d[.,]\d+[eE][-+]?\d+|nan|inf(?:inity)?)|#[A-Z/]\S*",
    re.IGNORECASE,
)
_FRACTION = re.compile(r"-?\d+[.,]\d+")
_LOCAL_COORDINATE = re.compile(r"-?[1-9]\d{2,3}(?:[.,]\d+)?")
_FULL_COORDINATE = re.compile(r"(?<![\w./])(?:\d{4,7}[.,]\d+(?![\d/]|\.\d)|[3-8]\d{6}(?![\w/]))")
_OBREB = re.compile(r"\d{6}_\d(?:\.\d{4})?")
_DATE = re.compile(r"\d{4}[-./]\d\d[-./]\d\d|\d\d?[-./]\d\d[-./]\d{4}")
_WORD = re.compile(r"[^\W\d_]{2,}[.:,]?")
_DMS = (
    rf"[NE]?(\d{{2}})(?:\s*{DEGREE_MARK}\s*|\s+)(\d{{1,2}})(?:\s*{MINUTE_MARK}\s*|\s+)"
    rf"(\d{{1,2}}(?:[.,]\d+)?){SECOND_MARK}?(?: ?[NE](?![^\s;,|]))?"
)
_DMS_PAIR = re.compile(rf"(?<![^\s;,|]){_DMS}([\s;,|]+){_DMS}(?=$|[\s;,|])")
_DMS_CELL = re.compile(_DMS)
_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/[AD]|#{4,}\s*[;,|\t]?\s*\d)")
_QUOTED_CELL = re.compile(r'(?<![^;,|\t\n])"(?:[^"]|""){0,2000}"(?![^;,|\t\n])')
_BROKEN_LINE = re.compile(r"^[^\n\x00]*\x00.*", re.MULTILINE)


class Quoted(str):
    """A cell that stood in quotes among unquoted ones: text, whatever it looks like."""


def split(line: str, separator: str) -> list[str]:
    """The line's cells, trimmed and unquoted, without empty ones at the end."""
    if separator == SPACES:
        if not line.isascii():
            line = _DIGIT_GROUP_SPACE.sub("'", line)
        return [_unquote(token) for token in _TOKEN.findall(line)] if '"' in line else line.split()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator[0], skipinitialspace=True))
    else:
        cells = line.split(separator)
    if '="' in line or not line.isascii():
        cells = trimmed_row(0, cells).cells
    return trimmed(cells)


def trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquote(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] == '"':
        return Quoted(token[1:-1].replace('""', '"').strip())
    return token


def join_broken_cells(text: str) -> str:
    """Put each row on one line, where a quoted cell holds line breaks. No row changes its line.

    A quote that would swallow a point is a slip, and is left as it is.
    """

    def mark_breaks(cell: re.Match[str]) -> str:
        if "\n" not in cell[0] or any(map(holds_point, cell[0].split("\n")[1:])):
            return cell[0]
        return cell[0].replace("\n", "\x00")  # Decoded text never holds it.

    if '"' not in text or "\x00" not in (marked := _QUOTED_CELL.sub(mark_breaks, text)):
        return text
    return _BROKEN_LINE.sub(
        lambda row: row[0].replace("\x00", " ") + "\n" * row[0].count("\x00"), marked
    )


def holds_point(line: str) -> bool:
    """Whether the line has coordinates, whatever separates its cells."""
    return has_coordinates(re.split(r"[\s;|]+|,(?=-?\d+\.)", line))


def has_coordinates(cells: list[str]) -> bool:
    """Whether two neighbouring cells are numbers, one of them the size of a coordinate."""
    previous = None
    for cell in cells:
        value = parse_decimal(cell)
        if value is not None and previous is not None:
            larger = max(abs(value), abs(previous))
            if larger >= 2100 or not (value.is_integer() and previous.is_integer()):
                return True
        previous = value
    return False


def is_prose(line: str) -> bool:
    """Whether a line can be passed over as a title, header or footer.

    A damaged point must never pass, so doubt says no: the user then gets an error, not a gap.
    """
    tokens = [token for token in re.split(r"""[\s;|"]+|,(?!\d)|(?<!\d),""", line) if token]
    if _FULL_COORDINATE.search(line) or _DMS_PAIR.search(line):
        return False
    if len(tokens) > 2 and all(map(_FRACTION.fullmatch, tokens[1:3])):
        return False  # A point named in letters, with small coordinates such as B and L.
    if (
        len(tokens) > 2
        and len(tokens[0]) < 3
        and all(map(_LOCAL_COORDINATE.fullmatch, tokens[1:3]))
    ):
        return False  # `A 500 600` is a point in a local system, but `Godło 164 323` is a title.
    if not any(c.isalnum() for c in line):
        return True
    if _OBREB.fullmatch(tokens[0]) or (
        len(tokens) > 2 and tokens == [str(n + 1) for n in range(len(tokens))]
    ):
        return True  # An obręb's identifier, or the row that numbers the columns.
    if not any(c.isalpha() for c in line):
        return len(tokens) <= 2 and bool(_DATE.fullmatch(tokens[0]))
    for position, token in enumerate(tokens):
        if _COORDINATE_LIKE.fullmatch(token) or token.count(",") > 1:
            words = sum(bool(_WORD.fullmatch(earlier)) for earlier in tokens[:position])
            labelled = any(earlier.endswith((":", "=")) for earlier in tokens[:position])
            return (words > 1 or labelled) and not _two_coordinates(tokens)
    starts_like_a_number = any(c.isdigit() for c in tokens[0]) and not _DATE.fullmatch(tokens[0])
    return not (starts_like_a_number and len(tokens) <= 5 and len(tokens[0]) <= 12)


def _two_coordinates(tokens: list[str]) -> bool:
    return sum(bool(_COORDINATE_LIKE.fullmatch(token)) for token in tokens) > 1


def is_error(line: str) -> bool:
    """Whether the line begins with a spreadsheet's error, such as `#REF!`, and so is no comment."""
    return bool(_ERROR.match(line))


def is_comment(line: str) -> bool:
    start = line.lstrip()
    if start.startswith("#") and is_error(start):
        return False
    return start.startswith(("#", "//")) or (start[:1] in ";*!%'" and is_prose(start[1:]))


def degrees_cell(cell: str) -> str:
    """A latitude or longitude as decimal degrees. Any other cell is left as it is."""
    parts = _DMS_CELL.fullmatch(cell)
    degrees = parse_degrees("{}°{}'{}".format(*parts.groups()) if parts else cell.strip("NE "))
    return cell if degrees is None else f"{degrees:.13f}"


def decimal_degrees(line: str) -> str:
    """Rewrite a latitude and longitude in degrees, minutes and seconds as decimal degrees."""

    def angle(degrees: str, minutes: str, seconds: str) -> str:
        second = float(seconds.replace(",", "."))
        if int(minutes) >= 60 or second > 60:
            return f"{degrees}°{minutes}'{seconds}"  # Not a number, so the line is reported.
        return f"{int(degrees) + int(minutes) / 60 + second / 3600:.13f}"

    return _DMS_PAIR.sub(lambda m: angle(*m.group(1, 2, 3)) + m[4] + angle(*m.group(5, 6, 7)), line)
