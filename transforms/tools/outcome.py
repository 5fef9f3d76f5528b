"""What every calculation takes and gives."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from formats.messages import Message
from formats.report import Block


class Input(NamedTuple):
    """A file as the user saved it."""

    name: str
    data: bytes


@dataclass(frozen=True)
class Outcome:
    #: Whether nothing is left for a person to look into.
    passed: bool
    #: One sentence.
    verdict: Message
    #: The report's body, in Polish. The caller adds the title, the verdict and the files' digests.
    blocks: list[Block]
    #: The main figures as JSON, for the API.
    figures: dict[str, Any] = field(default_factory=dict)
    #: Results to download, by file name.
    files: dict[str, bytes] = field(default_factory=dict)
