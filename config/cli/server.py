"""`psip demo`, `psip serve` and `psip worker`."""

import argparse
import os

from config.cli import processes
from config.cli.terminal import AddParser, say
from formats.messages import msg


def register(add_parser: AddParser) -> None:
    for name, run, summary in (
        ("demo", demo, "a sample project, web server and worker"),
        ("serve", serve, "the same with your own data"),
    ):
        parser = add_parser(name, help=summary)
        parser.add_argument("--port", type=port, default=8000, metavar="N", help="default 8000")
        parser.set_defaults(run=run, host="127.0.0.1")
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default loopback)"
    )
    parser = add_parser("worker", help="one more worker")
    parser.add_argument(
        "--queue", choices=processes.QUEUES, default="work", help="`printing` makes documents"
    )
    parser.set_defaults(run=worker)


def port(text: str) -> int:
    if not 0 < int(text) < 65536:
        raise ValueError(text)
    return int(text)


def demo(arguments: argparse.Namespace) -> int:
    from config.cli import installation

    processes.require_free(arguments.host, arguments.port)
    installation.prepare(demo=True)
    from config.demo import load_demo

    greeting = load_demo()
    return processes.supervise(arguments.host, arguments.port, lambda url: say(*greeting))


def serve(arguments: argparse.Namespace) -> int:
    from config.cli import installation

    processes.require_free(arguments.host, arguments.port)
    installation.prepare(demo=False)
    link = installation.ensure_administrator()

    def greet(url: str) -> None:
        if link:
            say(
                msg(
                    "Set the password of the administrator “admin” at %(url)s",
                    url=url.rstrip("/") + link,
                )
            )

    return processes.supervise(arguments.host, arguments.port, greet)


def worker(arguments: argparse.Namespace) -> int:
    from config.cli import installation

    installation.check_printing()
    command = processes.worker_command(arguments.queue)
    os.execv(command[0], command)  # noqa: S606 - our own interpreter, with fixed arguments
