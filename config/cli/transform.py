"""`psip transform`: Annex 5's or G-2's procedure with its documentation, without a database."""

import argparse
import datetime
import hashlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from config.cli.coordinates import add_options, load_system
from config.cli.files import output_folder, read_input
from config.cli.terminal import FOUND, OK, AddParser, say, warn
from formats.messages import Refusal, excerpt, listing, msg

if TYPE_CHECKING:
    from formats.points import PointList, ReadOptions
    from transforms.annex5.compute import Outcome

_LISTS = ("points", "fit", "control")


def register(add_parser: AddParser) -> None:
    parser = add_parser(
        "transform", help="transform on fit points and write Annex 5's documentation"
    )
    add_options(parser)
    add = parser.add_argument
    add("--points", required=True, metavar="F", help="all points, in the source system")
    add("--fit", required=True, metavar="F", help="the fit points, in the target system")
    add("--control", metavar="F", help="the control points, in the target system")
    add("--fit-system", metavar="S", help="the system of those two files, if not the target")
    add(
        "--class",
        dest="point_class",
        choices=("III", "survey", "detail"),
        default="III",
        help="of the transformed points; it sets the limits (default III)",
    )
    add(
        "--procedure",
        choices=("annex5", "g2"),
        default="annex5",
        help="whose rules judge the fit: Annex 5's (default) or Instruction G-2's",
    )
    add("--degree", type=int, default=1, metavar="N", help="with g2: a polynomial of degree 2 to 9")
    add("--non-conformal", action="store_true", help="with --degree: a general polynomial")
    add("--skip-stage-2", action="store_true", help="for detail points, if stage I passes")
    add("--swap-xy", action="append", default=[], choices=_LISTS, help="this file has east first")
    add(
        "--sheet",
        nargs=2,
        action="append",
        default=[],
        metavar=("LIST", "NAME"),
        help="read this sheet of points, fit or control; repeatable (default: all that fit)",
    )
    add(
        "--header-line",
        nargs=2,
        action="append",
        default=[],
        metavar=("LIST", "N"),
        help="where the header of points, fit or control begins; 0 if there is none",
    )
    add(
        "--exclude",
        nargs=2,
        action="append",
        default=[],
        metavar=("NR", "REASON"),
        help="leave a point out of the fit",
    )
    add(
        "--person",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "LICENCE"),
        help="a responsible person, for the report",
    )
    add("--title", default="", help="the job's name, for the report")
    add(
        "--boundary",
        metavar="F",
        help="the county's outline, as GeoJSON or a point list; points far outside it fail a check",
    )
    add(
        "--outside-confirmed-by",
        default="",
        metavar="NAME",
        help="who confirms that such points belong to the job; the report says so",
    )
    add("--out", required=True, metavar="DIR", help="a folder that holds no earlier result")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from config.offline import set_up_templates
    from formats.boundary import read_boundary
    from formats.points import read_points
    from formats.points.choices import as_chosen
    from transforms.annex5 import compute
    from transforms.annex5.package import write_package
    from transforms.annex5.scene import build_scene
    from transforms.annex5.task import Particulars, Person, Task
    from transforms.conversion import assumed_heights

    _check_choices(arguments)
    files = []

    def read(role: str) -> "PointList":
        path = getattr(arguments, role)
        data = read_input(path)
        files.append((Path(path).name, hashlib.sha256(data).hexdigest()))
        options = _read_options(arguments, role)
        points = as_chosen(read_points(data, Path(path).name, options), options)
        warn(*replace(points, notes=[]).account())  # The notes come with the verdict.
        return points

    task = Task(
        source=load_system(arguments.source),
        target=load_system(arguments.target),
        catalogue=load_system(arguments.fit_system) if arguments.fit_system else None,
        points=read("points"),
        fit=read("fit"),
        control=read("control") if arguments.control else None,
        height=arguments.height,
        point_class=arguments.point_class,
        skip_stage_two=arguments.skip_stage_2,
        exclusions=dict(arguments.exclude),
        procedure=arguments.procedure,
        degree=arguments.degree,
        conformal=not arguments.non_conformal,
        outside_confirmed_by=arguments.outside_confirmed_by.strip(),
    )
    boundary = None
    if arguments.boundary:
        systems = [task.target.code, task.source.code, "1992"]
        boundary = read_boundary(read_input(arguments.boundary), arguments.boundary, systems)
    particulars = Particulars(
        date=datetime.date.today(),
        title=arguments.title,
        persons=tuple(Person(*person) for person in arguments.person),
        boundary=boundary,
        files=tuple(files),
    )
    outcome = compute.run(replace(task, boundary=boundary))
    set_up_templates()
    with output_folder(arguments.out) as folder:
        write_package(outcome, particulars, build_scene(outcome, boundary), folder)
    warn(*assumed_heights(task.points, task.source, task.target, task.height))
    _print_verdict(outcome)
    if not particulars.persons:
        warn(msg("The report's responsible persons are left blank; --person fills them in."))
    return OK if outcome.passed else FOUND


def _check_choices(arguments: argparse.Namespace) -> None:
    given = [role for role in _LISTS if getattr(arguments, role)]
    for role, _ in arguments.sheet + arguments.header_line:
        if role not in given:
            raise Refusal(
                msg(
                    "--sheet and --header-line first name a given list (%(lists)s), not “%(text)s”.",
                    lists=listing(given),
                    text=excerpt(role),
                )
            )
    for _, line in arguments.header_line:
        if not (line.isdecimal() and len(line) < 10):
            raise Refusal(
                msg("--header-line takes a line's number or 0, not “%(text)s”.", text=excerpt(line))
            )


def _read_options(arguments: argparse.Namespace, role: str) -> "ReadOptions":
    from formats.points import ReadOptions

    line = dict(arguments.header_line).get(role)
    return ReadOptions(
        encoding=arguments.encoding,
        swap_xy=role in arguments.swap_xy,
        ignore_heights=arguments.ignore_heights,
        sheets=tuple(name for its_role, name in arguments.sheet if its_role == role),
        header_line=None if line is None else int(line),
    )


def _print_verdict(outcome: "Outcome") -> None:
    for check in outcome.checks:
        say(
            msg(
                "%(verdict)-13s %(label)s: %(value)s (limit %(limit)s) %(points)s",
                verdict=msg("passed") if check.passed else msg("FAILED"),
                label=check.label,
                value=f"{check.value:.{check.decimals}f} {check.unit}".strip(),
                limit=f"{check.relation} {check.limit:g}",
                points=listing(check.points),
            )
        )
    if outcome.one.suspects:
        say(msg("Suspect fit points: %(numbers)s", numbers=listing(outcome.one.suspects)))
    warn(*outcome.warnings)
