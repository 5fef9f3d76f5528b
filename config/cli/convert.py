"""`psip convert`: stage I from file to file."""

import argparse
import os

from config.cli.coordinates import add_options, load_system
from config.cli.files import read_input, write_output
from config.cli.terminal import OK, AddParser, warn
from formats.messages import Refusal, located, msg


def register(add_parser: AddParser) -> None:
    parser = add_parser("convert", help="convert a point list between systems, by formulas alone")
    add_options(parser)
    parser.epilog = f"{parser.epilog}\nXYZ-GRS80 and XYZ-Krasowski are geocentric: nr X Y Z."
    add = parser.add_argument
    add("--decimals", type=int, choices=range(13), metavar="N", help="default 4, or 10 for degrees")
    add("--swap-xy", action="store_true", help="the file has east before north")
    add("--sheet", action="append", default=[], metavar="NAME", help="default: all that fit")
    add("--header-line", type=int, metavar="N", help="where the header begins; 0 if there is none")
    add("input", metavar="IN", help="a point list, or - for standard input")
    add("-o", "--output", metavar="OUT", help="default: standard output")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from formats.points import ReadOptions
    from transforms.conversion import assumed_heights, caveats, convert_any, read_in, write_in
    from transforms.geodesy.catalogue import find_geocentric

    path, output = arguments.input, arguments.output
    source, target = (
        find_geocentric(name) or load_system(name) for name in (arguments.source, arguments.target)
    )
    if (
        output
        and os.path.isfile(output)
        and os.path.isfile(path)
        and os.path.samefile(path, output)
    ):
        raise Refusal(located(msg("the output would overwrite the input."), output))
    options = ReadOptions(
        encoding=arguments.encoding,
        swap_xy=arguments.swap_xy,
        ignore_heights=arguments.ignore_heights,
        sheets=tuple(arguments.sheet),
        header_line=arguments.header_line,
    )
    points = read_in(read_input(path), path, source, options)
    warn(*points.account())
    converted = convert_any(points, source, target, arguments.height)
    warn(*assumed_heights(points, source, target, arguments.height), *caveats(source, target))
    write_output(output, write_in(converted, target, arguments.decimals))
    return OK
