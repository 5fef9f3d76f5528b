"""A class-area listing: a line for each parcel, and under it a line for each of its klasoużytki."""

import re
from dataclasses import replace
from itertools import pairwise

from formats.egib.codes import parse_label
from formats.egib.model import LandUse, Parcel, Register
from formats.messages import Problems, msg
from formats.numbers import parse_decimal

_PARCEL = re.compile(r"(\d{1,4}-\S+|\d{6}_\d\.\S+|\d[\w./]*)\s+(\d[\d .,\u00a0]*)")
_USE = re.compile(r"([^\W\d][^\s\d;,]{0,11}(?: [IV]+[abz]?)?)\s+(\d[\d .,\u00a0]*)")
_HECTARES = re.compile(r"\bha\b", re.IGNORECASE)


def is_listing(text: str) -> bool:
    lines = [line.strip() for line in text[:5000].split("\n") if line.strip()]
    return any(_PARCEL.fullmatch(first) and _is_use(second) for first, second in pairwise(lines))


def _is_use(line: str) -> bool:
    return bool((use := _USE.fullmatch(line)) and parse_label(use[1]))


def read_listing(text: str, name: str) -> Register:
    """The parcels come as a description; the caller decides which side they are."""
    problems = Problems(name)
    found: list[tuple[int, Parcel, list[LandUse]]] = []
    titles: set[str] = set()
    scale = 1
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        parcel = _PARCEL.fullmatch(line)
        # A klasoużytek above the first parcel shows that a parcel's line is damaged.
        if not found and not parcel and _is_use(line):
            problems.add(number, msg("the klasoużytek has no parcel above it."))
            continue
        if not found and not parcel:
            titles.add(line)
            scale = 10_000 if _HECTARES.search(line) else scale
        if line in titles or not line.strip("-=_ "):
            continue
        match = parcel or _USE.fullmatch(line)
        area = parse_decimal(match[2]) if match else None
        if not match or area is None:
            problems.add(number, msg("a parcel or a klasoużytek with its area was expected."))
        elif parcel:
            if not found and re.search(r"[.,]\d{4}$", line):
                scale = 10_000
            found.append((number, Parcel(match[1], round(area * scale, 2)), []))
        elif use := parse_label(match[1], round(area * scale, 2)):
            found[-1][2].append(use)
        else:
            problems.add(number, msg("the klasoużytek's designation is not known."))
    if found and not problems.messages:
        # The format has no closing line; a last parcel far short of its area is the only sign.
        number, last, uses = found[-1]
        short = sum(use.area or 0 for use in uses) < (last.area or 0) - len(uses)
        if not uses or (short and not text.endswith("\n\n")):
            cause = msg(
                "the last parcel's klasoużytki fall short of its area. Is the file cut short?"
            )
            problems.add(number, cause)
    problems.refuse_if_any()
    return Register(
        parcels=[replace(parcel, uses=tuple(uses)) for _, parcel, uses in found],
        notes=[msg("a listing of areas in %(unit)s.", unit="m²" if scale == 1 else "ha")],
    )
