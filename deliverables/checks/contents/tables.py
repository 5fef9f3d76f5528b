"""The figures of `Report.contents` as small tables, beside those of the round before.

Pages, PDFs and the spreadsheet all show these same tables.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from deliverables.checks.contents import classes
from formats import report as document
from formats.messages import Message, Translate, msg

Figures = Mapping[str, Any]
_NO_VALUE, _SPACE = "–", "\N{NO-BREAK SPACE}"
_OWN_NAMES = {
    classes.UNKNOWN: msg("Not in the data model"),
    classes.NOT_GIVEN: msg("Not given"),
    classes.SEVERAL: msg("Several networks"),
}


class Value(NamedTuple):
    """An amount or, with `of`, a share: so many objects of all to which it applies."""

    amount: float
    of: int | None = None

    @property
    def number(self) -> float:
        return 100 * self.amount / self.of if self.of else self.amount


@dataclass(frozen=True)
class Row:
    name: str
    #: None where a share applies to no object, or there is no round before.
    now: Value | None
    before: Value | None
    unit: str = ""

    @property
    def difference(self) -> float | None:
        return self.now.number - self.before.number if self.now and self.before else None


@dataclass(frozen=True)
class Section:
    title: str
    #: What the rows are.
    subject: str
    rows: list[Row]


class Comparison:
    """`before` is None if there is no round before, or no figures for it."""

    def __init__(self, now: Figures, before: Figures | None, translate: Translate) -> None:
        self._now, self._before, self._translate = now, before, translate
        self._mark = translate("0.5")[1]
        self._several_bases = len({classes.base_of(name) for name in now["classes"]} - {""}) > 1

    def _say(self, message: Message) -> str:
        return message.text(self._translate)

    def headline(self) -> Section:
        """The few figures that show at a glance whether a delivery is whole."""
        names = {
            "objects": (msg("Current objects"), ""),
            "length": (msg("Length of lines"), "m"),
            "area": (msg("Area of surfaces"), "m²"),
            classes.OPERAT: (msg("Objects with an operat"), "%"),
            classes.OPERATOR: (msg("Objects with an operator"), "%"),
        }
        now, before = _totals(self._now), _totals(self._before) if self._before else {}
        rows = [
            Row(self._say(name), now.get(key), before.get(key), unit)
            for key, (name, unit) in names.items()
            if key in now or key in before
        ]
        return Section(self._say(msg("In all")), self._say(msg("What is counted")), rows)

    def sections(self) -> list[Section]:
        by_class = msg("Class"), self._class_name
        by_network = msg("Network"), _network_name
        by_source = msg("Source of data"), _source_name
        by_attribute = msg("Attribute"), classes.attribute_name
        plan = [
            (msg("Objects by class"), by_class, _amounts("classes", "count"), ""),
            (msg("Length by class"), by_class, _amounts("classes", "length"), "m"),
            (msg("Area by class"), by_class, _amounts("classes", "area"), "m²"),
            (msg("Objects by network"), by_network, _amounts("networks", "count"), ""),
            (msg("Length of conduits by network"), by_network, _amounts("networks", "length"), "m"),
            (msg("Area of devices by network"), by_network, _amounts("networks", "area"), "m²"),
            (msg("Objects by source of data"), by_source, _sources, "%"),
            (msg("Objects with an operat, by class"), by_class, _shares("operaty"), "%"),
            (msg("Optional attributes filled in"), by_attribute, _shares("attributes"), "%"),
        ]
        sections = [
            Section(self._say(title), self._say(subject), self._rows(read, name, unit))
            for title, (subject, name), read, unit in plan
        ]
        return [section for section in sections if section.rows]

    def _class_name(self, key: str) -> str:
        name = classes.class_name(key)
        return f"{classes.base_of(key)}: {name}" if self._several_bases else name

    def _rows(
        self, read: Callable[[Figures], dict[str, Value]], name: Callable[[str], str], unit: str
    ) -> list[Row]:
        """A row for whatever either round has, so that what was lost is seen too."""
        now, before = read(self._now), read(self._before) if self._before else {}
        rows = []
        for key in sorted(now | before, key=lambda key: (key in _OWN_NAMES, name(key), key)):
            label = self._say(_OWN_NAMES[key]) if key in _OWN_NAMES else name(key)
            earlier = before.get(key, _absent(read, before, unit)) if self._before else None
            rows.append(Row(label, now.get(key, _absent(read, now, unit)), earlier, unit))
        return rows

    def header(self, section: Section) -> list[str]:
        names = [msg("This round"), msg("Round before"), msg("Difference")]
        return [section.subject, *map(self._say, names if self._before else [msg("Value")])]

    def cells(self, row: Row) -> list[str]:
        now = [row.name, self.shown(row.now, row.unit)]
        return [*now, self.shown(row.before, row.unit), self.change(row)] if self._before else now

    def shown(self, value: Value | None, unit: str, *, short: bool = False) -> str:
        if value is None:
            return _NO_VALUE
        if value.of is None:
            return self._figure(value.amount, unit)
        # Neither 0% nor 100% comes of rounding.
        percent = min(max(value.number, 0.1), 99.9) if 0 < value.amount < value.of else value.number
        share = f"{self._digits(percent, 1).removesuffix(self._mark + '0')}%"
        parts = f"{self._digits(value.amount, 0)}/{self._digits(value.of, 0)}"
        return share if short else f"{share} ({parts})"

    def change(self, row: Row) -> str:
        if row.difference is None:
            return _NO_VALUE
        if not round(row.difference, 1):
            return "0"
        unit = self._say(msg("pp")) if row.unit == "%" else row.unit
        sign = "+" if row.difference > 0 else "\N{MINUS SIGN}"
        return sign + self._figure(abs(row.difference), unit)

    def _figure(self, number: float, unit: str) -> str:
        return f"{self._digits(number, 1)}{_SPACE}{unit}" if unit else self._digits(number, 0)

    def _digits(self, number: float, decimals: int) -> str:
        return f"{number:,.{decimals}f}".replace(",", _SPACE).replace(".", self._mark)

    def remarks(self) -> list[str]:
        """What the figures leave out."""
        remarks = []
        if ended := self._now["ended"]:
            remarks.append(msg("Ended versions, which are not counted: %(count)s.", count=ended))
        if unmeasured := self._now["unmeasured"]:
            remark = msg(
                "Objects counted but not measured, as their geometry is broken or misplaced: "
                "%(count)s.",
                count=unmeasured,
            )
            remarks.append(remark)
        return [self._say(remark) for remark in remarks]

    def table(self, section: Section) -> document.Table:
        header = self.header(section)
        rows = [self.cells(row) for row in section.rows]
        return document.Table(header, rows, tuple(range(1, len(header))))

    def blocks(self) -> Iterator[document.Block]:
        yield self.table(self.headline())
        yield from map(document.Paragraph, self.remarks())
        yield from self.details()

    def details(self) -> Iterator[document.Block]:
        for section in self.sections():
            yield document.Paragraph(f"{section.title}:")
            yield self.table(section)

    def sheet(self) -> tuple[list[str], list[list[object]]]:
        """The header and rows of one spreadsheet with every table, in numbers."""
        names = [msg("Table"), msg("Name"), msg("Unit of measure"), msg("Value")]
        names += [msg("Objects that have it"), msg("Objects to which it applies")]
        names += [msg("Round before"), msg("Difference")] if self._before else []
        rows = [
            [section.title, row.name, row.unit, *_numbers(row)][: len(names)]
            for section in (self.headline(), *self.sections())
            for row in section.rows
        ]
        return [self._say(name) for name in names], rows


def _numbers(row: Row) -> list[object]:
    now, before = row.now and row.now.number, row.before and row.before.number
    parts = row.now if row.now and row.now.of else (None, None)
    numbers = (now, *parts, before, row.difference)
    return [round(each, 2) if isinstance(each, float) else each for each in numbers]


def _totals(figures: Figures) -> dict[str, Value]:
    amounts = {key: Value(figures[key]) for key in ("objects", "length", "area")}
    return amounts | _shares("attributes")(figures)


def _amounts(group: str, measure: str) -> Callable[[Figures], dict[str, Value]]:
    return lambda figures: {
        key: Value(sums[measure]) for key, sums in figures[group].items() if sums[measure]
    }


def _shares(group: str) -> Callable[[Figures], dict[str, Value]]:
    return lambda figures: {
        key: Value(share["filled"], share["of"]) for key, share in figures[group].items()
    }


def _sources(figures: Figures) -> dict[str, Value]:
    total = sum(figures["sources"].values())
    return {key: Value(count, total) for key, count in figures["sources"].items()}


def _absent(read: object, others: dict[str, Value], unit: str) -> Value | None:
    """The value of a row that a round does not have."""
    if read is _sources and others:
        return Value(0, next(iter(others.values())).of)
    return None if unit == "%" else Value(0)


def _network_name(key: str) -> str:
    return classes.NETWORKS.get(key, key).capitalize()


def _source_name(key: str) -> str:
    return classes.SOURCES.get(key, key).capitalize()


def report_blocks(contents: Figures | None, translate: Translate) -> list[document.Block]:
    """The part of the check's own PDF."""
    if contents is None:
        return []
    heading = document.Heading(msg("What the files contain").text(translate))
    return [heading, *Comparison(contents, None, translate).blocks()]


def report_sheets(
    contents: Figures | None, translate: Translate
) -> list[tuple[str, list[str], list[list[object]]]]:
    """The further sheet of the check's own spreadsheet."""
    if contents is None:
        return []
    return [(msg("Contents").text(translate), *Comparison(contents, None, translate).sheet())]
