"""A report as JSON, a spreadsheet, a layer for QGIS, and blocks for a PDF.

Each format imports its writers itself: they are slow to import, and most checks write no files.
"""

from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import shapely

from deliverables.checks.result import ERROR, Finding, Report
from deliverables.checks.rules import RULES
from deliverables.checks.severities import statement
from formats.messages import Message, Translate, listing, msg

if TYPE_CHECKING:
    from formats import report as document

#: A rule. The spreadsheet has the rest.
MAX_PRINTED = 100


def verdict(report: Report) -> Message:
    counts = {"errors": report.errors, "warnings": report.warnings}
    if report.passed:
        return msg("The check passed. Warnings: %(warnings)s.", warnings=report.warnings)
    if report.errors:
        return msg("The check failed. Errors: %(errors)s, warnings: %(warnings)s.", **counts)
    return msg("No verdict without a schema. Warnings: %(warnings)s.", warnings=report.warnings)


def to_json(report: Report, translate: Translate) -> dict[str, Any]:
    return {
        "passed": report.passed,
        "counts": {
            "errors": report.errors,
            "warnings": report.warnings,
            "rules": report.totals,
            "features": report.features,
        },
        "schema_checked": report.schema_checked,
        "strict": report.strict,
        "schemas": report.schemas,
        "files": report.files,
        "system": report.system,
        "changes": report.changes,
        "contents": report.contents,
        "notes": [note.text(translate) for note in report.notes],
        "findings": [
            _fields(each, translate) | {"gugik": list(each.gugik)} for each in report.findings
        ],
    }


def _fields(finding: Finding, translate: Translate) -> dict[str, Any]:
    north, east = finding.place or (None, None)
    return {
        "rule": finding.rule,
        "severity": finding.severity,
        "file": finding.file,
        "line": finding.line,
        "type": finding.type,
        "gml_id": finding.gml_id,
        "message": finding.message.text(translate),
        "x": north,
        "y": east,
    }


def to_workbook(report: Report, translate: Translate) -> bytes:
    from deliverables.checks.contents.tables import report_sheets
    from formats.exports import to_xlsx

    header = [msg("Rule"), msg("Severity"), msg("File"), msg("Line"), msg("Type")]
    names = [*(each.text(translate) for each in header), "gml:id"]
    names += [msg("Description").text(translate), "X", "Y"]
    error, warning = msg("Error").text(translate), msg("Warning").text(translate)
    rows = (
        _fields(each, translate) | {"severity": error if each.severity == ERROR else warning}
        for each in report.findings
    )
    contents = report_sheets(report.contents, translate)
    return to_xlsx(names, (list(row.values()) for row in rows), more=contents)


def to_layers(report: Report, translate: Translate) -> bytes:
    from formats.gis import Layer, to_geopackage

    names = ["rule", "severity", "file", "line", "type", "gml_id", "message"]
    rows = (
        (
            shapely.Point(each.place[::-1]) if each.place else None,
            list(_fields(each, translate).values())[: len(names)],
        )
        for each in report.findings
    )
    return to_geopackage([Layer("findings", names, rows)], report.system)


def to_document(report: Report, translate: Translate) -> "document.Report":
    from deliverables.checks.contents.tables import report_blocks
    from formats import report as document

    def said(*messages: Message) -> list[str]:
        return [message.text(translate) for message in messages]

    schemas = msg("Schemas used: %(names)s.", names=listing(report.schemas) or "–")
    blocks: list[document.Block] = [document.Paragraph(verdict(report).text(translate), True)]
    blocks += map(document.Paragraph, said(schemas, statement(report.strict), *report.notes))
    for rule, findings in groupby(report.findings, lambda finding: finding.rule):
        total = report.totals[rule]
        blocks.append(document.Heading(f"{RULES[rule].label.text(translate)} ({rule}): {total}"))
        rows = [
            [
                f"{each.file} {each.line or ''}",
                # The spaces let a long identifier wrap.
                f"{each.type} {each.gml_id.replace('_', '_ ')}",
                each.message.text(translate),
            ]
            for each in islice(findings, MAX_PRINTED)
        ]
        header = said(msg("File and line"), msg("Object"), msg("Description"))
        blocks.append(document.Table(header, rows))
        if total > len(rows):
            more = msg(
                "Only the first %(count)s are printed; see the spreadsheet.", count=len(rows)
            )
            blocks.append(document.Paragraph(more.text(translate)))
    blocks += report_blocks(report.contents, translate)
    return document.Report(msg("GML check report").text(translate), listing(report.files), blocks)
