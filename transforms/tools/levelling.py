"""Checks and adjusts a class III or IV levelling network (instruction G-2)."""

from typing import Any

from formats.messages import Message, Problems, Refusal, listing, located, msg
from formats.report import Paragraph
from formats.surveys import read_benchmarks, read_sections, read_stations
from transforms.tools.levelling_checks import LIMITS, Assessment, assess
from transforms.tools.levelling_report import protocol
from transforms.tools.levelling_routes import Graph, Section
from transforms.tools.levelling_stations import field_book
from transforms.tools.outcome import Input, Outcome
from transforms.tools.survey_tables import record_notes


def adjust_levelling(
    sections: Input, benchmarks: Input, *, network_class: str, stations: Input | None = None
) -> Outcome:
    """The blocks are the body of the quality protocol of §§ 92-95."""
    if network_class not in LIMITS:
        raise Refusal(msg("The class must be one of: %(classes)s.", classes=listing(LIMITS)))
    measured = read_sections(sections.data, sections.name)
    listed = read_benchmarks(benchmarks.data, benchmarks.name)
    network = [Section(line, start, end, *figures) for line, (start, end), figures in measured.rows]
    graph = Graph(network)
    heights = {row.points[0]: row.figures[0] for row in listed.rows}
    fixed = {point: height for point, height in heights.items() if point in graph.touching}
    if not fixed:
        cause = msg("none of its points is in %(file)s.", file=sections.name)
        raise Refusal(located(cause, benchmarks.name))
    _refuse_unsound(network, set(graph.spread(fixed, {})), sections.name)
    remarks = record_notes(sections.name, measured)
    remarks += record_notes(benchmarks.name, listed)
    book = None
    if stations:
        booked = read_stations(stations.data, stations.name)
        book = field_book(booked.rows, network, stations.name)
        remarks += record_notes(stations.name, booked)
    found = assess(network, fixed, network_class, book)
    if unused := [point for point in heights if point not in fixed]:
        text = f"Repery z wykazu, do których nie dochodzi żaden odcinek: {listing(unused)}."
        remarks.append(Paragraph(text, strong=True))
    files: dict[str, bytes] = {}
    blocks = protocol(found, remarks, files)
    figures = _figures(found) | {"unused_benchmarks": unused}
    return Outcome(found.passed, _verdict(found), blocks, figures, files)


def _refuse_unsound(network: list[Section], reached: set[str], name: str) -> None:
    """A line pasted twice would pass for a perfect check of itself and lower m0."""
    problems = Problems(name)
    first: dict[tuple[object, ...], Section] = {}
    for section in network:
        if section.start not in reached:
            problems.add(section.line, msg("the section is not connected to any fixed benchmark."))
        elif (twin := first.setdefault(section[1:], section)) is not section:
            problems.add(section.line, msg("the row is a copy of line %(line)s.", line=twin.line))
    problems.refuse_if_any()


def _verdict(found: Assessment) -> Message:
    if not found.passed:
        return msg("The network is not confirmed as class %(name)s.", name=found.network_class)
    if found.single_runs:
        return msg(
            "The network is within the limits of class %(name)s, but § 72 could not be checked on "
            "sections without a back run (%(count)s).",
            name=found.network_class,
            count=found.single_runs,
        )
    if found.book and found.book.missing:
        return msg(
            "The network is within the limits of class %(name)s, but § 71 could not be checked on "
            "runs that the field book lacks (%(count)s).",
            name=found.network_class,
            count=len(found.book.missing),
        )
    return msg("The network is within the limits of class %(name)s.", name=found.network_class)


def _figures(found: Assessment) -> dict[str, Any]:
    result = found.adjustment
    return {
        "class": found.network_class,
        "sections": len(found.sections),
        "single_runs": found.single_runs,
        "stations": len(found.book.stations) if found.book else 0,
        "loops": len(found.loops),
        "ties": len(found.ties),
        "benchmarks": len(found.fixed),
        "redundancy": result.redundancy,
        "m0": result.m0,
        "largest_height_error": max(result.errors.values(), default=None),
        "checks": found.checks,
        "heights": {p: round(h, found.limits.decimals) for p, h in result.heights.items()},
    }
