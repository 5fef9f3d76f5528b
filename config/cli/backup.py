"""`psip backup`, `psip restore` and `psip verify`."""

import argparse
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from config.cli.terminal import FOUND, OK, AddParser, say, warn
from formats.messages import Refusal, located, msg

if TYPE_CHECKING:
    from archive.backup.manifest import Manifest


def register(add_parser: AddParser) -> None:
    for name, run, summary in (
        ("backup", backup, "write the database and stored files to a new ZIP"),
        ("restore", restore, "read a backup into an empty installation"),
        ("verify", verify, "find stored files that are missing or altered"),
    ):
        parser = add_parser(name, help=summary)
        if run is not verify:
            parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--demo", action="store_true", help="act on the demo's data")
        parser.set_defaults(run=run)


@contextmanager
def _installation(arguments: argparse.Namespace) -> Iterator[None]:
    """Django, with the database as it is: a backup before an upgrade must not migrate it."""
    from django.db import DatabaseError

    from config.cli.installation import set_up_django

    set_up_django(demo=arguments.demo)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Clean up, as after Ctrl-C.
    try:
        yield
    except DatabaseError as error:
        raise Refusal(msg("The database refused: %(reason)s", reason=str(error))) from error


def backup(arguments: argparse.Namespace) -> int:
    with _installation(arguments):
        from archive.backup.writing import write_backup

        return _report(write_backup(arguments.file, demo=arguments.demo), arguments.file)


def restore(arguments: argparse.Namespace) -> int:
    with _installation(arguments):
        from archive.backup.restoring import restore_backup

        return _report(restore_backup(arguments.file, demo=arguments.demo), arguments.file)


def _report(made: "Manifest", path: Path) -> int:
    done = msg("Done. Records: %(rows)s, files: %(files)s.", rows=made.rows, files=made.files)
    say(located(done, str(path)))
    if made.damaged:
        warn(
            msg(
                "Stored files that were already missing or altered, and that this backup cannot "
                "bring back: %(count)s. Keep the earlier backups; psip verify lists the files.",
                count=len(made.damaged),
            )
        )
    return FOUND if made.damaged else OK


def verify(arguments: argparse.Namespace) -> int:
    with _installation(arguments):
        from archive import integrity
        from archive.backup.schema import Schema

        schema, count, damaged = Schema.installed(demo=arguments.demo), 0, 0
        for digest in integrity.stored_digests(schema):
            count += 1
            if damage := integrity.examine(schema, digest):
                damaged += 1
                records = (msg("%(text)s", text=f"  {record}") for record in damage.records)
                say(located(damage.fault, damage.path), *records)
    say(msg("Files checked: %(count)s. Missing or altered: %(bad)s.", count=count, bad=damaged))
    return FOUND if damaged else OK
