"""Reads SWDE into an index. Its fields are stored under their 2021 names, in the same units."""

from typing import IO

from formats.egib.codes import land_use
from formats.egib.from_swde import system_named
from formats.gml.content import Pair
from formats.gml.wkb import packed
from formats.numbers import parse_decimal
from formats.swde.drawn import Drawn, DrawnObjects
from maps.index import harmless, privacy
from maps.index.older_models import SWDE_FUNCTIONS, SWDE_RECORDS
from maps.index.writing import Writer

MODEL = 2001
_RULES = {name: privacy.rules_for("EGiB", name, True) for name, _ in SWDE_RECORDS.values()}


def read_swde(writer: Writer, file: IO[bytes], name: str) -> None:
    objects = DrawnObjects(file, name, SWDE_RECORDS)
    for found in objects:
        if found.geometry is None and found.fault is None and found.type.startswith("G5O_"):
            continue  # The description of an object that the export's other half draws.
        type_name, fields = SWDE_RECORDS[found.kind]
        pairs = _pairs(found, fields)
        identifier = next(iter(fields.values()))
        key = dict(pairs).get(identifier, "")
        if not (harmless.is_harmless(key) and any(map(str.isdigit, key))):
            key = found.id
        began = found.values.get("G5DTW", "")
        began = began if harmless.is_date(began) else ""
        frame = writer.frame(name, system_named(objects.header))
        writer.add(
            ("EGiB", MODEL, type_name, ""),
            (frame, found.line, "", f"{found.kind}:", key, "", began, ""),
            *privacy.screen(pairs, _RULES[type_name], key),
            packed(found.geometry, found.fault),
        )


def _pairs(found: Drawn, fields: dict[str, str]) -> list[Pair]:
    pairs = []
    for field, name in fields.items():
        value = " ".join(found.values.get(field, "").split())
        if name in ("OFU", "OZU", "OZK") and harmless.is_harmless(value):
            value = land_use(value).ofu
        elif name == "rodzajWgKST":
            value = SWDE_FUNCTIONS.get(value.lstrip("0"), value)
        elif name == "poleEwidencyjne" and harmless.is_harmless(value):
            area = parse_decimal(value)
            value = value if area is None else f"{area / 10_000:.4f}"
        if value:
            pairs.append((name, value))
    return pairs
