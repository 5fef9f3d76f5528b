"""The `psip` command. Each subcommand imports what it needs when it runs, so that all start fast."""

import argparse
import os
import sys
from collections.abc import Sequence

from config.cli import backup, check_gml, compare_egib, convert, draw, reference, server, transform
from config.cli.terminal import REFUSED, warn
from core.launcher import start_quickly
from core.version import PROGRAM
from formats.messages import Refusal, located, msg


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # The process is the command's own, not that of some caller.
        start_quickly()
    parser = argparse.ArgumentParser(
        prog="psip",
        description="Run a BDOT500/GESUT contract, or check its files from a terminal.",
        epilog="Exit status: 0 all is well, 1 done but a check failed, 2 input refused.",
    )
    parser.add_argument("--version", action="version", version=PROGRAM)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (server, backup, reference, convert, transform, compare_egib, check_gml, draw):
        module.register(commands.add_parser)
    arguments = parser.parse_args(argv)
    try:
        status: int = arguments.run(arguments)
    except Refusal as refusal:
        warn(*refusal.messages)
        return REFUSED
    except BrokenPipeError:  # As under `| head`: keep Python from complaining again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        cause = msg("cannot be read or written (%(reason)s).", reason=error.strerror)
        warn(located(cause, str(error.filename or "psip")))
        return REFUSED
    except KeyboardInterrupt:
        return 130
    return status
