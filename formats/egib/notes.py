"""Notes that more than one of the register's readers gives."""

from collections.abc import Iterable

from formats.messages import Message, excerpt, listing, msg


def dangling_buildings(ids: Iterable[str]) -> Message:
    return msg(
        "these buildings link to parcels that are ended or not in the file: %(ids)s.",
        ids=listing(map(excerpt, ids)),
    )
