"""`psip compare-egib`: Annex 7's discrepancies, from files to a terminal or a folder."""

import argparse
import json
import math
from functools import partial

from config.cli.files import open_input, output_folder, write_output
from config.cli.terminal import FOUND, OK, AddParser, warn
from core.catalogue import translator
from formats.messages import Refusal, msg


def register(add_parser: AddParser) -> None:
    parser = add_parser("compare-egib", help="compare the land register's description with its map")
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="SWDE, GML, a table, a listing, or a ZIP of them")
    for side in ("description", "map"):
        add(f"--{side}", action="append", default=[], metavar="F", help=f"take F as the {side}")
    add(
        "--sliver", type=_amount, default=1.0, metavar="M2", help="ignore smaller pieces; default 1"
    )
    add("--point-error", type=_amount, default=0.1, metavar="M", help="of boundaries; default 0.10")
    add("--unit", default="", metavar="ID", help="such as 180404_2, to complete short identifiers")
    add("--json", action="store_true", help="print the findings as JSON")
    add("--out", metavar="DIR", help="write them as XLSX, GeoPackage and JSON")
    parser.set_defaults(run=run)


def _amount(text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError("a number of zero or more is needed")
    return value


def run(arguments: argparse.Namespace) -> int:
    from protocols.comparison import output
    from protocols.comparison.result import Tolerances
    from protocols.comparison.rules import tolerance_note
    from protocols.comparison.run import Source, compare_files, was_compared

    sides = {"": arguments.files, "description": arguments.description, "map": arguments.map}
    sources = [
        Source(p, partial(open_input, p), side) for side, paths in sides.items() for p in paths
    ]
    if not sources:
        raise Refusal(msg("Name the files to compare."))
    tolerances = Tolerances(arguments.sliver, arguments.point_error)
    comparison = compare_files(sources, tolerances, unit=arguments.unit)
    translate = translator()
    warn(*comparison.notes, tolerance_note(tolerances))
    as_json = json.dumps(output.to_json(comparison, translate), ensure_ascii=False, indent=1) + "\n"
    if arguments.out:
        with output_folder(arguments.out) as folder:
            (folder / "findings.json").write_text(as_json, encoding="utf-8")
            (folder / "findings.xlsx").write_bytes(output.to_workbook(comparison, translate))
            (folder / "findings.gpkg").write_bytes(output.to_layers(comparison, translate))
    lines = (
        f"{f.id}\t{f.code}\t{f.rule}\t{f.detail.text(translate)}\n" for f in comparison.findings
    )
    write_output(None, [as_json] if arguments.json else lines)
    if not was_compared(comparison):
        warn(msg("Nothing was compared: both the description and the map are needed."))
        return FOUND
    warn(msg("Discrepancies found: %(count)s.", count=len(comparison.findings)))
    return FOUND if comparison.findings else OK
