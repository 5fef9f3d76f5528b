"""The options that `convert` and `transform` share."""

import argparse
from typing import TYPE_CHECKING

from config.cli.files import read_input
from formats.numbers import parse_decimal
from formats.text import ENCODINGS

if TYPE_CHECKING:
    from transforms.geodesy.systems import System

SYSTEMS_HELP = """systems:
  1965/1 .. 1965/5      empirical, as catalogued (with the global correction)
  1965m/1 .. 1965m/5    mathematical
  2000/15|18|21|24      also 2000/5 .. 2000/8
  1992, UTM/33, UTM/34, GUGiK-80, 1942/15(3) and the like
  BL-GRS80, BL-Krasowski  decimal degrees, or degrees, minutes and seconds
  local:PATH            a par.lok file
  EPSG:2179             and the other matching codes

X is north and Y is east."""


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = SYSTEMS_HELP, argparse.RawDescriptionHelpFormatter
    add = parser.add_argument
    add("--from", dest="source", required=True, metavar="S", help="the points' system")
    add("--to", dest="target", required=True, metavar="S", help="the system wanted")
    add(
        "--height",
        type=height,
        default=0.0,
        metavar="H",
        help="normal height in metres of points that have none (default 0)",
    )
    add("--encoding", choices=ENCODINGS, default="", help="where the guess is refused or wrong")
    add("--ignore-heights", action="store_true", help="the figure after X and Y is a code")


def height(text: str) -> float:
    value = parse_decimal(text)
    if value is None:
        raise ValueError(text)
    return value


def load_system(name: str) -> "System":
    from formats.parlok import read_parlok
    from transforms.geodesy.catalogue import get_system, local_system

    prefix, _, path = name.partition(":")
    if prefix.lower() == "local" and path:
        return local_system(read_parlok(read_input(path), path), path)
    return get_system(name)
