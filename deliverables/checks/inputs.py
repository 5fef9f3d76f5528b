"""Finding the GML files among those delivered."""

from collections.abc import Sequence
from contextlib import ExitStack

from deliverables.checks.result import Source
from formats.archives import Member, members
from formats.messages import Refusal, listing, msg


def open_sources(sources: Sequence[Source], stack: ExitStack) -> tuple[list[Member], list[str]]:
    """The GML files, usable while `stack` is open, and the names of the others."""
    found, others = [], []
    for source in sources:
        file = stack.enter_context(source.open())
        for member in stack.enter_context(members(file, source.name)):
            if _is_gml(member):
                found.append(member)
            else:
                others.append(member.name)
    return found, others


def require_gml(sources: Sequence[Source], stack: ExitStack) -> tuple[list[Member], list[str]]:
    """As `open_sources`, but sources without any GML are refused."""
    found, others = open_sources(sources, stack)
    if not found:
        names = listing(source.name for source in sources)
        raise Refusal(msg("There is no GML file in: %(names)s.", names=names))
    return found, others


def _is_gml(member: Member) -> bool:
    """A damaged .gml counts, so that it is refused and not passed over."""
    name = member.name.lower()
    if name.endswith((".gml", ".xsd", ".gfs")):
        return name.endswith(".gml")
    with member.open() as file:
        head = file.read(1 << 16).replace(b"\0", b"")
    return head.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<") and (
        b"FeatureCollection" in head
    )
