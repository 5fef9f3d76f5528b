"""Two independently typed copies of a point list must be identical (Annex 5, § 3.1.2)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from formats.messages import listing, msg
from formats.points import PointList
from formats.report import Block, Heading, Paragraph
from transforms.tools.outcome import Outcome
from transforms.tools.survey_points import limit_size, reader_notes
from transforms.tools.survey_tables import Cell, fixed, long_table, small_table

#: A coordinate that more points than this share says nothing about which of them is meant.
_MAX_RIVALS = 20


class _Entry(NamedTuple):
    number: str
    line: int
    x: float
    y: float
    h: float | None
    rest: str


_Pair = tuple[_Entry, _Entry]


def compare_lists(first: PointList, second: PointList) -> Outcome:
    """Points are matched by number, in any order. Heights and remarks are compared too."""
    limit_size(first, second)
    ones, twos = _by_number(first), _by_number(second)
    pairs, only_first, only_second = _match(ones, twos)
    differing = [(a, b) for a, b in pairs if a[2:] != b[2:]]
    mistyped = _mistyped(only_first, only_second, differing)
    repeats: list[list[Cell]] = [
        [number, side, len(entries), listing(entry.line for entry in entries)]
        for side, numbers in ((1, ones), (2, twos))
        for number, entries in numbers.items()
        if len(entries) > 1
    ]
    counts = {
        "first": ("Punkty wykazu 1", len(first)),
        "second": ("Punkty wykazu 2", len(second)),
        "identical": ("Punkty identyczne", len(pairs) - len(differing)),
        "differing": ("Punkty z różnicami", len(differing)),
        "only_first": ("Tylko w wykazie 1", len(only_first)),
        "only_second": ("Tylko w wykazie 2", len(only_second)),
        "repeated": ("Powtórzone numery", len(repeats)),
        "mistyped_numbers": ("Prawdopodobne pomyłki w numerach", len(mistyped)),
    }
    files: dict[str, bytes] = {}
    blocks: list[Block] = [
        Paragraph(
            f"Porównano wykaz 1 ({first.name}) z wykazem 2 ({second.name}). Załącznik nr 5, "
            "pkt 3.1.2, wymaga ich identyczności. Program nie stwierdza, czy powstały niezależnie."
        ),
        small_table([], list(counts.values())),
        *reader_notes(first, second),
        *_differences(files, differing),
    ]
    typos: list[list[Cell]] = [
        [
            a.number,
            a.line,
            b.number,
            b.line,
            "te same X i Y" if a[2:4] == b[2:4] else "podobny numer",
        ]
        for a, b in mistyped
    ]
    lone: list[list[Cell]] = [
        [entry.number, side, entry.line, _digits(entry.x), _digits(entry.y)]
        for side, entries in ((1, only_first), (2, only_second))
        for entry in entries
    ]
    for title, name, header, rows in (
        (
            "Prawdopodobne pomyłki w numerach",
            "pomylki_numerow.csv",
            ["Nr w wykazie 1", "Wiersz 1", "Nr w wykazie 2", "Wiersz 2", "Przesłanka"],
            typos,
        ),
        ("Punkty bez pary", "bez_pary.csv", ["Nr", "Wykaz", "Wiersz", "X", "Y"], lone),
        ("Powtórzone numery", "powtorzenia.csv", ["Nr", "Wykaz", "Ile razy", "Wiersze"], repeats),
    ):
        if rows:
            blocks += [Heading(title), *long_table(files, name, header, rows)]
    passed = not (differing or lone or repeats)
    if passed:
        verdict = msg("The two lists are identical. Points compared: %(count)s.", count=len(pairs))
    else:
        verdict = msg(
            "The lists need correcting. Differing points: %(differing)s, points in one list only: "
            "%(lone)s, repeated numbers: %(repeated)s.",
            differing=len(differing),
            lone=len(lone),
            repeated=len(repeats),
        )
    return Outcome(passed, verdict, blocks, {key: n for key, (_, n) in counts.items()}, files)


def bracket_digits(first: float, second: float) -> tuple[str, str]:
    """Both figures aligned at the decimal mark, with the digits that differ in brackets."""
    parts = [_digits(value).split(",") for value in (first, second)]
    before, after = (max(len(part[i]) for part in parts) for i in (0, 1))
    a, b = (f"{whole.rjust(before, '_')},{rest.ljust(after, '0')}" for whole, rest in parts)

    def marked(text: str, other: str) -> str:
        signs = (c if c == o else f"[{c}]" for c, o in zip(text, other, strict=True))
        return "".join(signs).replace("][", "")

    return marked(a, b), marked(b, a)


def _digits(value: float) -> str:
    return np.format_float_positional(value + 0.0, min_digits=2).replace(".", ",")


def _by_number(points: PointList) -> dict[str, list[_Entry]]:
    entries = defaultdict(list)
    figures = (column.tolist() for column in (points.lines, points.x, points.y, points.h))
    for number, rest, line, x, y, h in zip(points.numbers, points.rest, *figures, strict=True):
        height = None if math.isnan(h) else h
        entries[number].append(_Entry(number, line, x, y, height, " ".join(rest.split())))
    return dict(entries)


def _match(
    ones: dict[str, list[_Entry]], twos: dict[str, list[_Entry]]
) -> tuple[list[_Pair], list[_Entry], list[_Entry]]:
    """Pairs, and what is left of each list. Of a repeated number, equal entries pair first."""
    pairs, only_first, only_second = [], [], []
    for number in ones | twos:
        mine, theirs = ones.get(number, []), twos.get(number, [])
        if len(mine) > 1 or len(theirs) > 1:
            mine, theirs = _shared_first(mine, theirs), _shared_first(theirs, mine)
        for a, b in zip_longest(mine, theirs):
            if a and b:
                pairs.append((a, b))
            elif a:
                only_first.append(a)
            else:
                only_second.append(b)
    return pairs, only_first, only_second


def _shared_first(entries: list[_Entry], others: list[_Entry]) -> list[_Entry]:
    available = Counter(entry[2:] for entry in others)
    shared: list[_Entry] = []
    rest: list[_Entry] = []
    for entry in entries:
        available[entry[2:]] -= 1
        (shared if available[entry[2:]] >= 0 else rest).append(entry)
    return sorted(shared, key=lambda entry: repr(entry[2:])) + rest


def _mistyped(
    only_first: list[_Entry], only_second: list[_Entry], differing: list[_Pair]
) -> list[_Pair]:
    """Unmatched entries in one place, or with one coordinate in common and numbers a slip apart."""
    moved = [(a, b) for a, b in differing if a[2:4] != b[2:4]]
    by_coordinate = defaultdict(list)
    for b in only_second + [b for _, b in moved]:
        for key in ((b.x, b.y), (b.x, None), (None, b.y)):
            by_coordinate[key].append(b)
    found = []
    for a in only_first + [a for a, _ in moved]:
        same, *halves = (
            rivals if len(rivals := by_coordinate.get(key, [])) <= _MAX_RIVALS else []
            for key in ((a.x, a.y), (a.x, None), (None, a.y))
        )
        similar = [b for half in halves for b in half if _one_slip(a.number, b.number)]
        found += [(a, b) for b in same or similar if b.number != a.number][:1]
    return found


def _one_slip(a: str, b: str) -> bool:
    """Whether leaving out at most one character of each makes them equal."""

    def shortened(text: str) -> set[str]:
        return {text[:i] + text[i + 1 :] for i in range(len(text) + 1)}

    return bool(shortened(a) & shortened(b))


def _fields(a: _Entry, b: _Entry) -> Iterator[tuple[str, str, str, float | None]]:
    for field, one, two in (("X", a.x, b.x), ("Y", a.y, b.y), ("H", a.h, b.h)):
        if one is not None and two is not None:
            if one != two:
                yield field, *bracket_digits(one, two), two - one
        elif one != two:
            left, right = ("brak" if h is None else _digits(h) for h in (one, two))
            yield field, left, right, None
    if a.rest != b.rest:
        yield "opis", a.rest or "brak", b.rest or "brak", None


def _differences(files: dict[str, bytes], differing: list[_Pair]) -> list[Block]:
    if not differing:
        return []
    rows: list[list[Cell]] = []
    sizes = []
    for a, b in differing:
        for field, one, two, step in _fields(a, b):
            metres = None if step is None else fixed(step, 4)
            rows.append([a.number, f"{a.line} / {b.line}", field, one, two, metres])
            sizes.append(abs(step or 0))
    header = ["Nr", "Wiersze", "Pole", "Wykaz 1", "Wykaz 2", "Różnica [m]"]
    return [
        Heading("Różnice"),
        Paragraph("Cyfry, które się różnią, ujęto w nawiasy; znak _ oznacza brak cyfry."),
        *long_table(files, "roznice.csv", header, rows, sizes),
    ]
