"""Job numbers (KERG). They have no national pattern, and one operat may have several."""

import re
from collections.abc import Iterable

_LABEL = re.compile(r"^(?:nr\.?\s*)?kerg[\s:.]*(?:nr\.?\s*)?(?=.*\d)", re.IGNORECASE)
_PERHAPS_A_LIST = re.compile(r"[;|,\s]")
_COMPOUND = re.compile(r".*\d[./-].*\d.*")
_WITH_YEAR = re.compile(r"\S*\d(?:/\d\d|[./](?:19|20)\d\d)")


def split_job_numbers(text: str) -> list[str]:
    """The numbers in a text such as `15/2012; 19/2012`, as written and without repeats.

    A semicolon or a line break always parts them. A comma, an “i” or a space does so only between
    whole numbers: `12,13/87` and `KERG 15/2012` stay as they are.
    """
    if not _PERHAPS_A_LIST.search(text):
        return [text] if text else []
    pieces = (" ".join(piece.split()).strip(", ") for piece in re.split(r"[;|\n]", text))
    return _distinct(number for piece in pieces if piece for number in _whole_numbers(piece))


def join_job_numbers(*texts: str) -> str:
    """All the numbers in these texts, as one text that `split_job_numbers` reads back."""
    return "; ".join(_distinct(number for text in texts for number in split_job_numbers(text)))


def without_label(number: str) -> str:
    """`15/2012` for `KERG 15/2012`."""
    return _LABEL.sub("", number)


def job_number_key(number: str) -> str:
    """The number without the label, case and spaces that people vary."""
    return "".join(without_label(number).lower().split())


def _whole_numbers(text: str) -> list[str]:
    for separator, is_whole in (
        (r" ?, ?| i | oraz ", _COMPOUND.fullmatch),
        (r" ?, | i | oraz ", str.isdigit),
        (r" ", _WITH_YEAR.fullmatch),
    ):
        parts = re.split(separator, text)
        if parts[1:] and all(is_whole(without_label(part)) for part in parts):
            return [number for part in parts for number in _whole_numbers(part)]
    return [text]


def _distinct(numbers: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for number in numbers:
        first.setdefault(job_number_key(number), number)
    return list(first.values())
