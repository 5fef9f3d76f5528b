"""The headings of a point list, and what each of them names."""

import re
from collections.abc import Iterator

from formats.numbers import parse_decimal
from formats.tables import Vocabulary, guess_columns, heading_key
from formats.text import fold

_POINT = r"(p|pk?t|pktu|punkt(u|ow)?|pikiet[ay]?|reperu?|znaku|osnowy|granicznika|point|pt)"
_NUMBER = r"(nr|numer|no|number|num|oznaczenie)"
_NAME = r"(id|ident|identyfikator|nazwa|name)"
_OF_POINT = r"(graniczn|osnow|pomiar|dostos|kontrol|now|star|w|z|\d).*"
_SYSTEM = r"(w?ukl.*|pl.*|puwg.*|lok.*|local|coord.*|wgs.*|grs.*|etr.*|utm.*|m|\d.*)?"
#: Adjusted, measured, computed, from the catalogue, designed, mean; or just "of the point".
_OBTAINED = r"(wyr|pom|obl|kat|proj|sr).*|p"
_COORDINATE = r"(wsp(olrzedn[ae])?|coord(inate)?|point|pos(ition)?)?"
_DATUM = r"(kr(on|\d|$)|evrf|amst|m?npm|norm|orto|elips|ell|ter|punkt|pkt|rzedna|wysokosc|pl|\d).*"

#: For `heading_key`. Where two patterns fit a heading, the first wins.
VOCABULARY: Vocabulary = {
    "ordinal": r"lp|liczbaporzadkowa|(nr|numer)(porzadkowy|kolejny|wiersza)|fid|objectid|poz",
    "other": rf"({_NUMBER}|{_NAME})?(kod|code|opis|desc|uwag|remark|note|rodzaj|typ|stabiliz|warstw"
    r"|layer|symbol|klas|dzial[ek]|dz$|obreb|operat|arkusz|sekcj|godl|szkic|kerg|stanowisk|dat[aey]"
    r"|czas|zrd|bpp|stb|rzg|m[pxyhz]m?$|blad|[phv]dop|rms).*"
    r"|(wys|wysokosc|h)(ant|tyczk|lustr|instr|celu|sygn|drzew|slup|budyn).*",
    "number": rf"({_NUMBER}|{_NAME})({_POINT}({_OF_POINT})?)?|{_POINT}({_NUMBER}|{_NAME}|{_OF_POINT})?"
    rf"|(now|star)y{_NUMBER}{_POINT}?|{_NUMBER}(nowy|stary|roboczy|katalogowy)",
    "x": rf"{_COORDINATE}(x(polnoc|north|n|{_OBTAINED})?|odcietax|north(ing)?x?|polnoc(na)?x?){_SYSTEM}|n|nm",
    "y": rf"{_COORDINATE}(y(wschod|east|e|{_OBTAINED})?|rzednay|east(ing)?y?|wschod(nia)?y?){_SYSTEM}|e|em",
    "h": rf"{_COORDINATE}([hz](n|m|{_DATUM})?|h({_OBTAINED}|geoid.*|niw.*))|niwelacja|mnpm"
    r"|(wysokos|rzedn|kota|height|elev|altitude).*"
    rf"|(wys|rz)([hz]|{_DATUM}|wlazu|dna)?|alt|(ortho|normal).*height",
}
_ANGULAR_VOCABULARY: Vocabulary = {
    **VOCABULARY,
    "x": rf"{VOCABULARY['x']}|(b|fi|lat|latitude){_SYSTEM}|szer(okosc)?(geo.*|b)?",
    "y": rf"{VOCABULARY['y']}|(l|lambda|long?|longitude){_SYSTEM}|dl(ugosc)?(geo.*|l)?",
}
#: Over "X" or "H" in a header of two rows, these make it something else.
_DERIVED = re.compile(r"\b(blad|bledy|odchyl|popraw|roznic|przyrost|sigma|error)|[δ∆σ]")
_NAMES_POINT = re.compile(rf"({_NUMBER}|{_NAME}){_POINT}.*")
_WORD = re.compile(r"\[[^\]]*\]|\([^)]*\)|\S+")
_FILLERS = re.compile(r"\[.*|\(.*|\d+|punktu|pkt\.?|pktu")
_PREFIXES = re.compile(r"wsp\.?|wspolrzedna")


def vocabulary(*, angular: bool) -> Vocabulary:
    return _ANGULAR_VOCABULARY if angular else VOCABULARY


def role_of(heading: str, *, angular: bool) -> str:
    """The key of `VOCABULARY` that the heading means, or ""."""
    if _DERIVED.search(fold(heading)):
        return "other"
    return next(iter(guess_columns([heading], vocabulary(angular=angular))), "")


def number_rank(heading: str) -> int:
    """Lower for a surer heading of the point's number: "Nr punktu", then "Nr", then "ID"."""
    key = heading_key(heading)
    return 0 if _NAMES_POINT.fullmatch(key) else 2 if re.fullmatch(_NAME, key) else 1


def words_of(line: str) -> list[str]:
    """A header's words. What stands in brackets is one word."""
    return [word.strip('"') for word in _WORD.findall(line)]


def join_fillers(words: list[str]) -> list[str]:
    """Join the words that never head a column of their own, as in `Nr punktu` and `X [m]`."""
    headings: list[str] = []
    for word in words:
        if headings and (_FILLERS.fullmatch(fold(word)) or _PREFIXES.fullmatch(fold(headings[-1]))):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def spaced_headings(words: list[str], sample: list[list[str]], *, angular: bool) -> list[str]:
    """The headings of a header that only spaces separate, such as `Nr punktu granicznego X Y`.

    Words are joined until X and Y stand over the coordinates of the `sample` rows, and there are
    no more headings than cells.
    """
    headings = join_fillers(words)
    roles = [role_of(heading, angular=angular) for heading in headings]
    if "x" not in roles or "y" not in roles:
        return headings
    first = min(roles.index("x"), roles.index("y"))
    choices = [*_ever_shorter(headings[:first], angular)]
    before = max(reversed(choices), key=lambda choice: _coordinates_at(len(choice), sample))
    after = headings[first:]
    last = max(roles.index("x"), roles.index("y")) - first
    if last > 1 and not any(roles[first + 1 : first + last]):  # `X północ Y wschód`
        after[:last] = [" ".join(after[:last])]
    room = max(map(len, sample)) - len(before)
    choices = [*_ever_shorter(after, angular)]
    return before + next((choice for choice in choices if len(choice) <= room), choices[-1])


def _ever_shorter(headings: list[str], angular: bool) -> Iterator[list[str]]:
    """The headings, then with one more word joined to its left neighbour each time."""
    yield headings
    for i in range(1, len(headings)):
        left, role = (role_of(text, angular=angular) for text in headings[i - 1 : i + 1])
        joined = " ".join(headings[i - 1 : i + 1])
        if role in ("", left) or role == role_of(joined, angular=angular):
            yield from _ever_shorter([*headings[: i - 1], joined, *headings[i + 1 :]], angular)
            return


def _coordinates_at(column: int, sample: list[list[str]]) -> tuple[int, float]:
    """How much this column and the next look like X and Y: by their decimals, then their size."""
    fractions, size = 0, 0.0
    for row in sample:
        figures = [parse_decimal(cell) for cell in row[column : column + 2]]
        if len(sizes := [abs(figure) for figure in figures if figure is not None]) == 2:
            fractions += min(sizes) >= 10_000 or not any(map(str.isdigit, row[column : column + 2]))
            size += min(sizes)
    return fractions, size
