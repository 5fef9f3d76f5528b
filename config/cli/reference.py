"""`psip reference`: what reference data an installation has, and adding to it."""

import argparse
from contextlib import ExitStack
from typing import TYPE_CHECKING

from config.cli.files import open_input
from config.cli.terminal import OK, AddParser, say, warn
from formats.messages import Message, Refusal, listing, msg

if TYPE_CHECKING:
    from core.models import ReferenceChange, ReferenceItem
    from core.reference.kinds import Kind
    from core.services.reference import Status


def register(add_parser: AddParser) -> None:
    parser = add_parser("reference", help="list, add, download or remove schemas and the like")
    add = parser.add_argument
    add("action", nargs="?", choices=("list", "add", "download", "remove"), default="list")
    add("names", nargs="*", metavar="FILE|KEY", help="the files to add, or the key to remove")
    add("--kind", default="schemas", help="the kind of data to change (default: schemas)")
    add("--demo", action="store_true", help="act on the demo's data")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from django.db import DatabaseError

    from config.cli.installation import set_up_django

    _check_names(arguments.action, len(arguments.names))
    set_up_django(demo=arguments.demo)
    try:
        _require_current_database()
        return carry_out(arguments)
    except DatabaseError as error:
        raise Refusal(msg("The database refused: %(reason)s", reason=str(error))) from error


def carry_out(arguments: argparse.Namespace) -> int:
    """Make the change, if one is asked for, and print how things then stand."""
    from core.reference.kinds import KINDS
    from core.services import reference

    if arguments.kind not in KINDS:
        raise Refusal(msg("--kind must be one of: %(names)s.", names=listing(KINDS)))
    if arguments.action != "list":
        change = _change(KINDS[arguments.kind], arguments.action, arguments.names)
        say(*map(Message.from_json, change.notes))
    for status in reference.statuses():
        _print(status)
    return OK


def _check_names(action: str, count: int) -> None:
    if not {"add": count > 0, "remove": count == 1}.get(action, count == 0):
        raise Refusal(msg("Use: psip reference list, add FILE..., download, or remove KEY."))


def _require_current_database() -> None:
    """It is not migrated here, since an older PSIP may still be running on it."""
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refusal(
            msg("The database is not ready for this version. Start PSIP once, then try again.")
        )


def _change(kind: "Kind", action: str, names: list[str]) -> "ReferenceChange":
    from django.core.files import File

    from core.services.reference import Terminal

    terminal = Terminal(kind, lambda percent, step: warn(step))
    if action == "download":
        return terminal.download()
    if action == "remove":
        return terminal.remove(names[0])
    with ExitStack() as stack:
        return terminal.add([File(stack.enter_context(open_input(name)), name) for name in names])


def _print(status: "Status") -> None:
    print()
    say(status.kind.label)
    for need in status.needs:
        say(_indented(1, msg("%(file)s: %(cause)s", file=need.label, cause=need.word)))
        say(*(_indented(2, line) for line in need.advice))
        say(*(_indented(2, address) for address in need.addresses))
    print()
    say(msg("Installed now") if status.items else msg("Nothing is installed."))
    say(*(_indented(1, _described(item)) for item in status.items))


def _described(item: "ReferenceItem") -> Message:
    from django.utils import timezone

    line = msg(
        "%(label)s [%(key)s]: from %(source)s, installed on %(day)s, age in days: %(days)s",
        label=item.label,
        key=item.key,
        source=item.source,
        day=f"{timezone.localdate(item.installed_at):%d.%m.%Y}",
        days=item.age_days,
    )
    return msg("%(line)s, out of date", line=line) if item.expired else line


def _indented(depth: int, line: Message | str) -> Message:
    return msg("%(indent)s%(text)s", indent="  " * depth, text=line)
