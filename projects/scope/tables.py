"""The eight tables' columns, and their rows as they are shown and printed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from django.utils.formats import number_format
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.models import ScopeRow


class Column(NamedTuple):
    key: str
    label: StrOrPromise
    #: Areas are hectares, kept as decimal strings. Flags print as 0 or 1.
    kind: Literal["area", "count", "flag", "text"]


@dataclass(frozen=True)
class ScopeTable:
    number: int
    title: StrOrPromise
    columns: tuple[Column, ...]
    by_obreb: bool = False


_AREA = Column("area", _("Area of the base map [ha]"), "area")
_ORIGINS = (
    Column("field", _("From field surveys"), "flag"),
    Column("cartometric", _("From cartometric measurement"), "flag"),
    Column("other_sources", _("From other materials"), "flag"),
)
_SYSTEMS = (
    Column("system", _("Coordinate system"), "text"),
    Column("software", _("IT system"), "text"),
)
_CARRIERS = {"paper": _("Paper on aluminium"), "foil": _("Foil"), "other": _("Other material")}
_SHEET_COLUMNS: tuple[Column, ...] = (
    Column("area", _("area [ha]"), "area"),
    Column("sheets", _("sheets"), "count"),
    Column("scale", _("scale"), "text"),
    Column("system", _("coordinate system"), "text"),
)
_NETWORKS = {
    "water": _("water"),
    "sewage": _("sewage"),
    "gas": _("gas"),
    "heat": _("heating"),
    "power": _("electric power"),
    "telecom": _("telecommunication"),
    "petrol": _("petrol"),
    "oil": _("oil"),
    "pneumatic": _("pneumatic post"),
    "computer": _("computer"),
    "cable_tv": _("cable TV"),
    "drainage": _("land drainage"),
    "other": _("other"),
}

TABLES = {
    table.number: table
    for table in (
        ScopeTable(1, _("BDOT500 in whole cadastral units"), (_AREA,)),
        ScopeTable(2, _("BDOT500 in single obręby"), (_AREA,), by_obreb=True),
        ScopeTable(
            3,
            _("The base map in electronic form"),
            (
                Column("area", _("Electronic map [ha]"), "area"),
                *_ORIGINS,
                Column("obligatory", _("Obligatory content [ha]"), "area"),
                Column("optional", _("Obligatory and optional content [ha]"), "area"),
                Column("vector", _("Vector [ha]"), "area"),
                Column("hybrid", _("Hybrid [ha]"), "area"),
                *_SYSTEMS,
            ),
        ),
        ScopeTable(
            4,
            _("The base map in non-electronic form"),
            (
                Column("area", _("Non-electronic map [ha]"), "area"),
                *(
                    Column(
                        f"{carrier}_{part.key}", format_lazy("{}: {}", name, part.label), part.kind
                    )
                    for carrier, name in _CARRIERS.items()
                    for part in _SHEET_COLUMNS
                ),
            ),
        ),
        ScopeTable(5, _("Initial GESUT in whole cadastral units"), (_AREA,)),
        ScopeTable(6, _("Initial GESUT in single obręby"), (_AREA,), by_obreb=True),
        ScopeTable(7, _("GESUT kept under instruction G-7"), (*_ORIGINS, *_SYSTEMS)),
        ScopeTable(
            8,
            _("Utility networks in the GESUT kept under instruction G-7"),
            tuple(Column(key, label, "flag") for key, label in _NETWORKS.items()),
        ),
    )
}


def amount(row: ScopeRow, key: str) -> Decimal:
    return Decimal(row.values.get(key) or 0)


def figure(value: Decimal) -> str:
    return str(number_format(f"{value.normalize():f}", force_grouping=True))


def shown(table: ScopeTable, all_rows: Iterable[ScopeRow]) -> dict[str, Any]:
    """The table as texts in the active language, with its totals."""
    rows = [row for row in all_rows if row.table == table.number]
    places = [gettext("Cadastral unit"), *([gettext("Obręb")] if table.by_obreb else [])]
    summed = [column.kind in ("area", "count") for column in table.columns]
    return {
        "number": table.number,
        "title": str(table.title),
        "places": places,
        "headings": [str(column.label) for column in table.columns],
        "rows": [
            {
                "id": row.pk,
                "places": [str(place) for place in (row.unit, row.obreb) if place],
                "cells": [_cell(row, column) for column in table.columns],
            }
            for row in rows
        ],
        "totals": [
            figure(sum((amount(row, column.key) for row in rows), Decimal())) if adds else ""
            for column, adds in zip(table.columns, summed, strict=True)
            if any(summed)
        ],
    }


def _cell(row: ScopeRow, column: Column) -> str:
    value = row.values.get(column.key)
    if column.kind == "flag":
        return str(int(bool(value)))
    if value in (None, ""):
        return "–"
    return str(value) if column.kind == "text" else figure(amount(row, column.key))


def changed_cells(
    number: int, before: dict[str, Any], after: dict[str, Any]
) -> Iterator[tuple[str, str, str]]:
    """For history: the heading, old text and new text of each cell of a row that differs."""
    for column in TABLES[number].columns:
        old, new = (_in_words(values.get(column.key), column) for values in (before, after))
        if old != new:
            yield str(column.label), old, new


def _in_words(value: Any, column: Column) -> str:
    if value in (None, ""):
        return ""
    if column.kind == "flag":
        return gettext("yes") if value else gettext("no")
    return str(value) if column.kind == "text" else figure(Decimal(value))
