"""Rows among or under the records that are no records: totals, footers and captions."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from formats.tables.model import Row
from formats.tables.values import figure_of, looks_like_date
from formats.text import fold
from formats.workbooks import cell_text

_COUNTED = r"(obreb|dzial|operat|material|punkt|pkt|reper|odcin|pozycj|wiersz|rekord|budyn|szkic)"
_IN_ALL = (
    r"(r ?a ?z ?e ?m|o ?g ?o ?l ?e ?m|laczn(ie|a|y)|podsumowanie|(do|z) przeniesienia|sub-?total"
    r"|grand total|σ|∑)"
)
_OF_WHAT = (
    rf"(\W*$|.*:$|\W+({_COUNTED}|stron|pow|kon|cal|cz|dl|d?h\b|wysok|rzedn|przewyz|odleg|ciag))"
)
#: A remark or a name that only begins like a total: "łącznie z dz. 151", "Razem Sp. z o.o.".
_BEGINS_LIKE_TOTAL = re.compile(
    rf"{_IN_ALL}(?!{_OF_WHAT}|\W+(\d|(w|we|za|dla|na|rok|gm\w*|ark\w*|obr|liczba|ilosc)\b))\W|w tym"
)
#: "Suma" and "Total" are names too, so they need a colon or a word that says of what.
_TOTAL = re.compile(
    rf"{_IN_ALL}(\W|$)|(suma|total|sum|sredni[ao]|liczba|ilosc|count){_OF_WHAT}"
    r"|(min|max|maks|minimum|maksimum)\W*$|slownie\b|w tym\b|znaleziono:? \d"
    r"|(pow|powierzchnia|pole|obwod|dlugosc)\b[a-z. ]*([:=]|\b(ogolem|razem|laczn(a|ie))\b)"
    rf"|wszystkich {_COUNTED}|(dzialek|operatow|punktow|reperow|budynkow|pozycji|rekordow):\s*\d*$"
    r"|.*\d\W+(suma|total|razem)\W*$"  # As Excel labels a subtotal.
)
_FOOTER = re.compile(
    r"(sporzadzil|sprawdzil|zatwierdzil|wykonal|opracowal|obliczyl|pomierzyl|wydrukowal)[aiy]?\b"
    r"|(sporzadzono|wydrukowano|wygenerowano|podpis|pieczec|legenda|objasnienia|stan na|wydruk z)\b"
    r"|(prepared|checked|approved|printed|generated) (by|on)\b|koniec (wykazu|wydruku|raportu)"
    r"|(data( \w+)?|uwag[ai]|zrodlo|wykonawca|geodeta( \w+)?|date)\s*:|data wydruku"
    r"|wydruk:|z up(\.|owaznienia)|[a-z -]+, (\d\d?\.\d\d?\.\d{4}|\d{4}-\d\d-\d\d)( ?r\.?)?$"
    r"|(strona|str\.|page) ?\d|[a-z -]+, (dnia|dn\.) |\*+\)?\s*[a-z]|[-_.…=*\s]{4,}$"
)
#: Alone in its row: a page's number, or the time of printing.
_PAGE_MARK = re.compile(r"- ?\d{1,4} ?-|(\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}),? \d\d?:\d\d(:\d\d)?")
_CAPTION = re.compile(
    r"(obreb|gmina|jednostka|powiat|arkusz|rok|rocznik|miejscowosc|ciag)\b.|\d{4} (r\.?|rok)$"
)
_YEAR = re.compile(r"(19|20)\d\d")
#: What a total may hold beside its label: a figure, with a unit or a word, or a mark for none.
_AMOUNT = re.compile(r"[-+]?\d[\d\s.,]*([^\W\d]+[2²]?\.?)?|[-–xX×]")
_LABEL_LENGTH = 200
_folded = lru_cache(maxsize=1024)(fold)


def _label(cell: Any) -> str:
    """The cell as the patterns see it; "" if it cannot be a label, which is quick to tell."""
    if type(cell) is not str or (cell[:1].isdigit() and " " not in cell):
        return ""
    text = cell[:_LABEL_LENGTH]
    return text.lower() if text.isascii() else _folded(text)


def _filled(cells: Sequence[Any]) -> list[int]:
    return [i for i, cell in enumerate(cells) if cell != ""]


def _is_amount(cell: Any) -> bool:
    return figure_of(cell) is not None or bool(_AMOUNT.fullmatch(cell_text(cell)))


def _has_digit(cell: Any) -> bool:
    return any(map(str.isdigit, cell_text(cell)))


def is_total(cells: Sequence[Any], keys: Collection[int] = ()) -> bool:
    """Whether the row is labelled as a total. `keys` are the columns that name a record."""
    filled = _filled(cells)
    for at in filled[:2]:
        if _TOTAL.match(_label(cells[at])):
            break
    else:
        return False
    others = [i for i in filled if i != at]
    if not keys:
        return all(_is_amount(cells[i]) for i in others if i > at) and (
            at == filled[0] or len(others) < 3
        )
    # A record's own number, with a remark beside it that begins like a total.
    if filled[0] != at and filled[0] in keys and at not in keys:
        return False
    label = _label(cells[at])
    if at in keys and label.startswith(("razem", "ogolem")):
        return True
    if _BEGINS_LIKE_TOTAL.match(label) and any(_has_digit(cells[i]) for i in others if i in keys):
        return False
    return all(_is_amount(cells[i]) or not _has_digit(cells[i]) for i in others if i in keys)


def is_footer(cells: Sequence[Any], keys: Collection[int] = ()) -> bool:
    """Whether the row is a signature, a page number or the like: "Sporządził: …"."""
    first = next((i for i, cell in enumerate(cells) if cell != ""), None)
    if first is None:
        return False
    label = _label(cells[first])
    if first == len(cells) - 1 and _PAGE_MARK.fullmatch(label):
        return True
    if label in ("strona", "rok") and len(_filled(cells)) == 2:
        return cell_text(cells[-1]).isdigit() and first in keys
    if not _FOOTER.match(label):
        return False
    if _has_digit(label) and any((figure_of(cell) or 0) % 1 for cell in cells):
        return False  # A point named "Str.1".
    others = [cells[i] for i in keys or range(len(cells)) if first < i < len(cells)]
    if not keys:
        return sum(figure_of(cell) is not None for cell in others) < 2
    return not any(
        _has_digit(cell) and not looks_like_date(cell) and not _FOOTER.match(_label(cell))
        for cell in others
    ) or (cell_text(cells[first]).endswith(":") and len(_filled(cells)) < 4)


def is_caption(cells: Sequence[Any]) -> bool:
    """Whether the row only names the group of rows below it: "Obręb 0007 Wola"."""
    filled = _filled(cells)
    label = _label(cells[filled[0]]) if filled else ""
    if len(filled) == 2:
        return label in ("obreb", "obreb nr") or (
            label.endswith(":") and bool(_CAPTION.match(label))
        )
    return len(filled) == 1 and bool(_CAPTION.match(label))


def is_year(cell: Any) -> bool:
    return bool(_YEAR.fullmatch(cell_text(cell)))


def is_prose(cells: Sequence[Any], keys: Collection[int] = ()) -> bool:
    """Whether the row is words, with no figure, and with no number where a record has its own."""
    texts = [cell for cell in cells if cell != ""]
    named = [cells[i] for i in keys if i < len(cells)] if keys else texts[:1]
    return (
        all(figure_of(cell) is None for cell in texts)
        and any(isinstance(cell, str) and re.search(r"[^\W\d]{3}", cell) for cell in texts)
        and not any(_has_digit(cell) and len(cell_text(cell).split()) < 4 for cell in named)
    )


def adds_up(cells: Sequence[Any], above: Sequence[Row]) -> bool:
    """Whether each figure of an unlabelled row is the sum or the count of its column above."""
    return bool(above) and all(
        _sums(cells[i], [row.cells[i] for row in above if i < len(row.cells)], len(above))
        for i in _filled(cells)
    )


def _sums(cell: Any, column: list[Any], rows: int) -> bool:
    if (figure := figure_of(cell)) is None:
        return False
    values = [value for value in column if value != ""]
    if figure in (rows, len(values), len(set(values))):
        return True
    decimals = len(cell_text(figure).partition(".")[2])
    total = sum(figure_of(value) or 0.0 for value in values)
    return abs(total - figure) <= min(0.5 * 10**-decimals, abs(figure) / 200) + 1e-9
