"""`par.lok`: the conformal polynomials between a local system and "1965" (Annex 5, § 5.2-5.3)."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from formats.messages import Message, Refusal, excerpt, located, msg
from formats.text import decode

MAX_DEGREE = 9
MAX_BYTES = 100_000

_FIGURE = re.compile(r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?(?=[\s=:;]|$)", re.ASCII)


@dataclass(frozen=True)
class Direction:
    #: Multiplies offsets from the centre so that |z| < 1 over the system's area, in 1/m.
    scale: float
    coefficients: tuple[complex, ...]


@dataclass(frozen=True)
class ParLok:
    """Positions are complex numbers, X + iY, in metres."""

    name: str
    zone: int
    centre_1965: complex
    centre_local: complex
    to_local: Direction
    to_1965: Direction


def read_parlok(data: bytes, name: str) -> ParLok:
    """Each line starts with its figures; whatever follows them is a remark."""
    if len(data) > MAX_BYTES:
        raise Refusal(located(msg("the file is too large to be a par.lok."), name))
    lines = _Lines(decode(data, name).text, name)
    title = re.split(r"[=:]", lines.next(msg("the system's name")))[0].strip()
    zone = lines.whole(msg("the 1965 zone"), 5)
    degree = lines.whole(msg("the polynomial's degree"), MAX_DEGREE)
    centres = [
        complex(*lines.figures(msg("the centre in 1965"), 2)),
        complex(*lines.figures(msg("the centre in the local system"), 2)),
    ]
    directions = []
    for _ in range(2):
        (scale,) = lines.figures(msg("the normalising scale"), 1)
        if not 1e-7 <= scale <= 1:
            raise lines.refuse(msg("the normalising scale must lie between 0.0000001 and 1."))
        terms = [
            complex(*lines.figures(msg("the coefficients a%(i)s and b%(i)s", i=i), 2))
            for i in range(degree + 1)
        ]
        directions.append(Direction(scale, tuple(terms)))
    lines.expect_end(degree)
    return ParLok(excerpt(title), zone, centres[0], centres[1], directions[0], directions[1])


def write_parlok(parameters: ParLok) -> bytes:
    """The layout of § 5.3, with every figure exact. The name loses what the format cannot hold.

    It is in CP1250, as the annex's example is, unless the name would then be read differently.
    """
    p = parameters
    lines = [
        f"{parlok_name(p.name)} = nazwa układu",
        f"{p.zone} = numer strefy układu 1965",
        f"{len(p.to_1965.coefficients) - 1} = stopień wielomianu",
        f"{_pair(p.centre_1965)} = współrzędne środka w układzie 1965",
        f"{_pair(p.centre_local)} = współrzędne środka w układzie lokalnym",
    ]
    for direction, way in ((p.to_local, "xy65 => xy_lok"), (p.to_1965, "xy_lok => xy65")):
        lines.append(f"{float(direction.scale)!r} = skala normująca dla transformacji {way}")
        lines += [f"{_pair(c)} = (a{i}, b{i})" for i, c in enumerate(direction.coefficients)]
    text = "\n".join(lines) + "\n"
    saved = text.replace("\n", "\r\n")
    data = saved.encode("cp1250", "replace")
    return data if decode(data, "par.lok").text == text else saved.encode("utf-8-sig")


def parlok_name(name: str) -> str:
    """What a par.lok's first line can hold of a name: "" if nothing."""
    plain = "".join(c if c.isprintable() and c not in "=:" else " " for c in name)
    return re.sub(r"^[\W_]+", "", " ".join(plain.split()))[:60].rstrip()


def _pair(z: complex) -> str:
    return f"{float(z.real)!r:>24} {float(z.imag)!r:>24}"


class _Lines:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.line = 0
        self._lines: Iterator[tuple[int, str]] = (
            (number, line.strip())
            for number, line in enumerate(text.split("\n"), 1)
            if any(c.isalnum() for c in line) and not line.lstrip().startswith(("#", "//"))
        )

    def refuse(self, cause: Message) -> Refusal:
        return Refusal(located(cause, self.name, self.line or None))

    def next(self, what: Message) -> str:
        try:
            self.line, text = next(self._lines)
        except StopIteration:
            raise self.refuse(msg("the file ends before %(what)s.", what=what)) from None
        return text

    def figures(self, what: Message, count: int) -> list[float]:
        text = remainder = self.next(what)
        values = []
        while match := _FIGURE.match(remainder):
            values.append(float(match[0].replace(",", ".")))
            remainder = remainder[match.end() :].lstrip("; \t\u00a0")
        if len(values) != count or not all(map(math.isfinite, values)):
            raise self.refuse(
                msg(
                    "expected %(what)s, but the line reads “%(text)s”.",
                    what=what,
                    text=excerpt(text),
                )
            )
        return values

    def whole(self, what: Message, most: int) -> int:
        (value,) = self.figures(what, 1)
        if value not in range(1, most + 1):
            raise self.refuse(
                msg("%(what)s must be a whole number from 1 to %(most)s.", what=what, most=most)
            )
        return int(value)

    def expect_end(self, degree: int) -> None:
        for line, text in self._lines:
            if _FIGURE.match(text):
                self.line = line
                raise self.refuse(
                    msg("there are more figures than degree %(degree)s needs.", degree=degree)
                )
