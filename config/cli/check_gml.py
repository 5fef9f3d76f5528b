"""`psip check-gml`: a deliverable's automatic checks, before it is uploaded."""

import argparse
import json
import os
from functools import partial
from pathlib import Path

from config.cli.files import open_input, output_folder, write_output
from config.cli.terminal import FOUND, OK, AddParser, warn
from core.catalogue import translator
from formats.messages import Refusal, listing, msg


def register(add_parser: AddParser) -> None:
    parser = add_parser("check-gml", help="check BDOT500, GESUT and EGiB files")
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="GML, or a ZIP of it")
    add(
        "--schemas",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="official schemas, which EGiB and 2015 need: a ZIP, XSD or folder; may be repeated",
    )
    add("--system", default="", metavar="S", help="the system required, such as 2000/24")
    add("--previous", action="append", default=[], metavar="F", help="earlier data to compare with")
    add(
        "--neighbour",
        action="append",
        default=[],
        metavar="F",
        help="a neighbouring obręb's data, whose lines the files must meet",
    )
    add("--strict", action="store_true", help="make an error of all that GUGiK's validator rejects")
    add("--explain", metavar="RULE", help="check nothing, but print a rule's help")
    add("--changes-only", action="store_true", help="the files hold changes, not a whole base")
    add("--area", metavar="F", help="the boundary of the obręb or unit that the files are for")
    add("--obreb", default="", metavar="CODE", help="which obręb or unit of --area, if it has many")
    add("--json", action="store_true", help="print the report as JSON")
    add("--out", metavar="DIR", help="write it as XLSX, GeoPackage, JSON and PDF")
    parser.set_defaults(run=run)


def _system(name: str) -> str:
    from formats.gml.systems import EPSG, system_of

    zones = {f"2000/{zone}": f"2000/{zone * 3}" for zone in range(5, 9)}
    system = zones.get(name) or system_of(name) or system_of(f"EPSG:{name}") or name
    if system and system not in EPSG:
        raise Refusal(msg("--system must be one of: %(names)s.", names=listing(EPSG)))
    return system


def run(arguments: argparse.Namespace) -> int:
    if arguments.explain is not None:
        from deliverables.checks.help.pages import as_text

        write_output(None, [as_text(arguments.explain, translator())])
        return OK
    if not arguments.files:
        raise Refusal(msg("Name the files to check."))
    # The check multiplies no matrices, and NumPy's idle threads would spin on the reader's core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from deliverables.checks.xsd.local import schema_folder

    with schema_folder(arguments.schemas, warn) as schemas:
        return _check(arguments, schemas)


def _check(arguments: argparse.Namespace, schemas: Path | None) -> int:
    from deliverables.checks import output, severities
    from deliverables.checks.result import Settings, Source
    from deliverables.checks.run import check_files

    sources, previous, neighbours = (
        [Source(path, partial(open_input, path)) for path in paths]
        for paths in (arguments.files, arguments.previous, arguments.neighbour)
    )
    settings = Settings(
        schemas,
        system=_system(arguments.system),
        previous=previous,
        neighbours=neighbours,
        strict=arguments.strict,
        changes_only=arguments.changes_only,
    )
    if arguments.area or arguments.obreb:
        from config.cli.own_area import with_area

        settings = with_area(settings, sources, arguments.area, arguments.obreb)
    report = check_files(sources, settings)
    polish, translate = translator("pl"), translator()
    as_json = json.dumps(output.to_json(report, polish), ensure_ascii=False, indent=1) + "\n"
    if arguments.out:
        from config.offline import set_up_templates
        from core.pdf.forms import report_to_pdf

        set_up_templates()
        with output_folder(arguments.out) as folder:
            (folder / "findings.json").write_text(as_json, encoding="utf-8")
            (folder / "findings.xlsx").write_bytes(output.to_workbook(report, polish))
            (folder / "findings.gpkg").write_bytes(output.to_layers(report, polish))
            document = output.to_document(report, polish)
            (folder / "findings.pdf").write_bytes(report_to_pdf(document.to_json()))
    lines = (
        f"{f.file}:{f.line or ''}\t{f.severity}\t{f.rule}\t{f.gml_id}\t{f.message.text(translate)}\n"
        for f in report.findings
    )
    write_output(None, [as_json] if arguments.json else lines)
    if report.schemas:
        warn(msg("Schemas used: %(names)s.", names=listing(report.schemas)))
    warn(severities.statement(report.strict), *report.notes, output.verdict(report))
    return OK if report.passed else FOUND
