"""A made-up land register in SWDE, with one discrepancy of each code in Annex 7's legend."""

import cmath
import math
import zlib
from collections.abc import Collection, Iterator

from protocols.comparison.areas import scale

OBREB = "180404_2.0013"
#: For each seed, the subject, number and rule of the finding that it causes.
SEEDS = {
    "unmapped": ("parcel", "2", "no-geometry"),
    "undescribed": ("parcel", "4", "no-description"),
    "use": ("parcel", "6", "land-use-set"),
    "class": ("parcel", "8", "class-set"),
    "area": ("parcel", "9", "area"),
    "sum": ("parcel", "12", "use-sum"),
    "class-area": ("parcel", "14", "class-area"),
    "house-unmapped": ("building", "1_BUD", "no-geometry"),
    "house-undescribed": ("building", "2_BUD", "no-description"),
    "house-parcel": ("building", "3_BUD", "parcel-set"),
    "house-area": ("building", "4_BUD", "area"),
}
MENDED = {"unmapped", "use", "sum", "house-unmapped", "house-parcel"}

_ORIGIN, _SLANT = 8_410_000 + 5_545_000j, cmath.rect(1, 0.3)
_WIDTH, _LENGTH, _BLOCK = 30, 100, 5


def made_up_cadastre(*, mended: bool = False, parcels: int = 60) -> bytes:
    """`mended` is the same register after about half of its discrepancies were removed."""
    return seeded_cadastre(SEEDS.keys() - (MENDED if mended else set()), parcels)


def seeded_cadastre(seeds: Collection[str], parcels: int = 60) -> bytes:
    header = [
        "C; Dane zmyślone, tylko do pokazu (made-up data)",
        "NS,ZN,PSIP",
        "NS,UX,2000",
        "NS,OS,8",
    ]
    lines = ["SWDE.w.2.00.(C) GUGiK 2000;"]
    lines += _summed(["SN;", *header], "SXC,")
    lines += _summed(["SO;", *_objects(seeds, parcels)], "SXC,")
    return "".join(line + "\r\n" for line in _summed(lines, "SWDEXC,")).encode("iso-8859-2")


def _summed(lines: list[str], end: str) -> list[str]:
    return [*lines, f"{end}{zlib.crc32(''.join([*lines, end]).encode('iso-8859-2'))};"]


def _record(type_: str, id_: object, *body: str, **values: object) -> list[str]:
    start = f"{'RO' if 'GL;' in body else 'RD'},,{type_},{id_},{type_}{id_},11;"
    return [start, *body, *(f"D,{name},D,{value}" for name, value in values.items()), "X;"]


def _box(x: float, y: float, width: float, length: float) -> list[str]:
    """With a point at each parcel's corner on the way, as neighbours must share their points."""
    steps = [*range(0, int(width), _WIDTH), width]
    path = [complex(x + s, y) for s in steps] + [complex(x + s, y + length) for s in steps[::-1]]
    points = (_ORIGIN + z * _SLANT for z in path)
    return ["GL;", "K,+;", *(f"P,G,{z.imag:.2f},{z.real:.2f},;" for z in points), "PZ;", "GX;"]


def _objects(seeds: Collection[str], parcels: int) -> Iterator[str]:
    yield from _record("G5OSF", 1, G5NZW="ZMYSLONY-WLASCICIEL", G5PIM="Jan")
    in_row = _BLOCK * math.ceil(math.sqrt(parcels * _LENGTH / _WIDTH) / _BLOCK)
    for n in range(1, parcels + 1):
        row, column = divmod(n - 1, in_row)
        x, y = column * _WIDTH, row * _LENGTH
        here = {seed for seed in seeds if SEEDS[seed][1] == str(n)}
        yield from _parcel(n, x, y, here)
        if column % _BLOCK == 0:
            width = _WIDTH * min(_BLOCK, parcels - n + 1)
            yield from _contours(n, x, y, width)
        if n % _BLOCK == 0:
            number = n // _BLOCK
            here = {seed for seed in seeds if SEEDS[seed][1] == f"{number}_BUD"}
            yield from _building(number, n, x, y, here)


def _parcel(n: int, x: int, y: int, seeds: set[str]) -> Iterator[str]:
    at = _ORIGIN + complex(x, y) * _SLANT
    factor = (2 - scale("2000/24", at.real, at.imag) ** 2) * (1.1 if "area" in seeds else 1)
    areas = [round(_WIDTH * length * factor) for length in (30, 30, 40)]
    total = sum(areas)
    if "class-area" in seeds:
        areas[:2] = areas[0] + 300, areas[1] - 300
    areas[2] -= 150 * ("sum" in seeds)
    outline = [] if "unmapped" in seeds else _box(x, y, _WIDTH, _LENGTH)
    if "undescribed" in seeds:
        yield from _record("G5DZE", n, *outline, G5IDD=f"{OBREB}.{n}")
        return
    yield from _record("G5DZE", n, *outline, G5IDD=f"{OBREB}.{n}", G5PEW=total, G5DZP=1)
    codes = [
        ("R", "R", "IIIb" if "class" in seeds else "IVa"),
        ("R", "R", "IVb"),
        ("S" if "use" in seeds else "Ł", "Ł", "IV"),
    ]
    for k, ((ofu, ozu, ozk), area) in enumerate(zip(codes, areas, strict=True)):
        link = f"WG,G5RDZE,G5DZE,{n};"
        yield from _record("G5KLU", f"{n}_{k}", link, G5OFU=ofu, G5OZU=ozu, G5OZK=ozk, G5PEW=area)


def _contours(n: int, x: int, y: int, width: int) -> Iterator[str]:
    for k, (start, length, ofu) in enumerate([(0, 60, "R"), (60, 40, "Ł")]):
        outline = _box(x, y + start, width, length)
        yield from _record(
            "G5UZG", f"{n}_{k}", *outline, G5IDT=f"{OBREB}.UG.{3 * n + k}", G5OFU=ofu
        )
    soils = [(0, 30, "R", "IVa"), (30, 30, "R", "IVb"), (60, 40, "Ł", "IV")]
    for k, (start, length, ozu, ozk) in enumerate(soils):
        outline, id_ = _box(x, y + start, width, length), f"{OBREB}.KL.{3 * n + k}"
        yield from _record("G5KKL", f"{n}_{k}", *outline, G5IDK=id_, G5OZU=ozu, G5OZK=ozk)


def _building(number: int, parcel: int, x: int, y: int, seeds: set[str]) -> list[str]:
    outline = [] if "house-unmapped" in seeds else _box(x + 8, y + 10, 12, 9)
    id_ = f"{OBREB}.{number}_BUD"
    if "house-undescribed" in seeds:
        return _record("G5BUD", number, *outline, G5IDB=id_)
    link = f"WG,G5RDZE,G5DZE,{parcel - ('house-parcel' in seeds)};"
    area = 140 if "house-area" in seeds else 108
    return _record("G5BUD", number, *outline, link, G5IDB=id_, G5FUZ=1, G5PEW=area)
