"""Whether the scope's tables agree. A tender may contradict itself, so these warn and never refuse."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.formats import number_format

from formats.messages import Message, gettext_noop, msg
from projects.models import ScopeRow
from projects.scope.tables import amount

#: In a table, these columns add up to its area.
_SUMS = (
    (3, ("vector", "hybrid"), gettext_noop("vector and hybrid")),
    (3, ("obligatory", "optional"), gettext_noop("the two kinds of content")),
    (4, ("paper_area", "foil_area", "other_area"), gettext_noop("the three materials")),
)


def inconsistencies(rows: Sequence[ScopeRow]) -> list[Message]:
    return [*_within_rows(rows), *_between_tables(rows)]


def _hectares(area: Decimal) -> str:
    """With the active language's decimal mark. A message would round a number to three places."""
    return str(number_format(area))


def _within_rows(rows: Sequence[ScopeRow]) -> Iterator[Message]:
    for row in rows:
        for table, keys, parts in _SUMS:
            total = sum((amount(row, key) for key in keys), Decimal())
            if row.table == table and total != amount(row, "area"):
                yield msg(
                    "Table %(table)s, %(unit)s: %(parts)s add up to %(sum)s ha, not %(area)s ha.",
                    table=table,
                    unit=str(row.unit),
                    parts=Message(parts),
                    sum=_hectares(total),
                    area=_hectares(amount(row, "area")),
                )


def _between_tables(rows: Sequence[ScopeRow]) -> Iterator[Message]:
    for unit in dict.fromkeys(row.unit for row in rows):
        areas: dict[int, Decimal] = {}
        for row in rows:
            if row.unit == unit:
                areas[row.table] = areas.get(row.table, Decimal()) + amount(row, "area")
        for whole, partial in ((1, 2), (5, 6)):
            if whole in areas and partial in areas:
                yield msg(
                    "%(unit)s is counted twice: whole in table %(whole)s and by obręby in table %(partial)s.",
                    unit=str(unit),
                    whole=whole,
                    partial=partial,
                )
        described = areas.get(3, Decimal()) + areas.get(4, Decimal())
        for table in (1, 5):
            if table in areas and areas.keys() & {3, 4} and areas[table] != described:
                yield msg(
                    "%(unit)s has %(area)s ha in table %(table)s, but %(sum)s ha in tables 3 and 4.",
                    unit=str(unit),
                    area=_hectares(areas[table]),
                    table=table,
                    sum=_hectares(described),
                )
        if 8 in areas and 7 not in areas:
            yield msg("%(unit)s has networks in table 8, but no GESUT in table 7.", unit=str(unit))
