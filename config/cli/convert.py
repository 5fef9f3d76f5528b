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
    add = parser.add_argument
    add("--decimals", type=int, choices=range(13), metavar="N", help="default 4, or 10 for degrees")
    add("--swap-xy", action="store_true", help="the file has east before north")
    add("input", metavar="IN", help="a point list, or - for standard input")
    add("-o", "--output", metavar="OUT", help="default: standard output")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from formats.points import ReadOptions, read_points, write_points
    from transforms.conversion import convert

    path, output = arguments.input, arguments.output
    source, target = load_system(arguments.source), load_system(arguments.target)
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
        angular=source.angular,
    )
    points = read_points(read_input(path), path, options)
    z = convert(points, source, target, arguments.height)
    decimals = arguments.decimals
    if decimals is None:
        decimals = 10 if target.angular else 4
    warn(*points.notes)
    if "GUGiK-80" in (source.code, target.code):
        warn(msg("Maps in GUGiK-80 were shifted by some tens of metres; that shift is not known."))
    write_output(
        output, write_points(points.numbers, z.real, z.imag, points.h, points.rest, decimals)
    )
    return OK
