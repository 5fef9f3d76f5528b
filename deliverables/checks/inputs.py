"""Finding the GML files among those delivered."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO

from deliverables.checks.result import Source
from formats import litter
from formats.archives import Member, unpacked
from formats.messages import Message, Refusal, listing, msg


@dataclass
class Inputs:
    """The sources' files, sorted. They can be read while the stack that opened them is open."""

    gml: list[Member] = field(default_factory=list)
    #: The names of the files that are not GML.
    others: list[str] = field(default_factory=list)
    #: About the litter that was passed over.
    notes: list[Message] = field(default_factory=list)
    #: For each source that holds GML and nothing else, the names of its GML files.
    only_gml: dict[str, list[str]] = field(default_factory=dict)

    def add(self, file: IO[bytes], name: str, stack: ExitStack) -> None:
        contents = stack.enter_context(unpacked(file, name))
        gml = []
        for member in contents.files:
            if _is_gml(member):
                gml.append(member)
            else:
                self.others.append(member.name)
        self.gml += gml
        self.notes += contents.notes
        if gml and gml == contents.files and not (contents.litter or contents.commented):
            self.only_gml[name] = [member.name for member in gml]


def find_gml(sources: Sequence[Source], stack: ExitStack, *, required: bool = False) -> Inputs:
    """If GML is `required`, sources without any are refused."""
    inputs = Inputs()
    for source in sources:
        inputs.add(stack.enter_context(source.open()), source.name, stack)
    if required and not inputs.gml:
        names = listing(source.name for source in sources)
        raise Refusal(msg("There is no GML file in: %(names)s.", names=names))
    return inputs


def open_sources(sources: Sequence[Source], stack: ExitStack) -> tuple[list[Member], list[str]]:
    """The GML files, usable while `stack` is open, and the names of the others."""
    inputs = find_gml(sources, stack)
    return inputs.gml, inputs.others


def require_gml(sources: Sequence[Source], stack: ExitStack) -> tuple[list[Member], list[str]]:
    """As `open_sources`, but sources without any GML are refused."""
    inputs = find_gml(sources, stack, required=True)
    return inputs.gml, inputs.others


def _is_gml(member: Member) -> bool:
    """A damaged .gml or .xml counts, so that it is refused and not passed over."""
    name = member.name.lower()
    if name.endswith((".gml", ".xsd", ".gfs")):
        return name.endswith(".gml")
    head = member.head()
    if name.endswith(".xml"):
        return not litter.other_xml_root(head)
    return litter.holds_features(head)
