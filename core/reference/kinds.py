"""The kinds of reference data.

An app declares a kind in its module `reference`, which is imported at start-up:

    class GeoidGrids(Kind):
        key, label = "geoid", msg("Geoid grids")
        ...

    register(GeoidGrids())

The page, the API, `psip reference`, the health page, history and backups then cover it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, ClassVar, Literal

from core.models import ReferenceItem
from core.reference.fetching import Fetcher, Limits
from formats.archives import Member
from formats.messages import Message, msg

State = Literal["ready", "optional", "missing", "overdue", "on", "off"]

_STATES: dict[State, tuple[Message, str]] = {
    "ready": (msg("installed"), "good"),
    "optional": (msg("not required"), "idle"),
    "missing": (msg("not complete"), "warn"),
    "overdue": (msg("out of date"), "warn"),
    "on": (msg("switched on"), "good"),
    "off": (msg("switched off"), "idle"),
}


@dataclass(frozen=True)
class Need:
    """One thing that a kind is good for, and whether it is there."""

    label: str
    #: "optional" is for what is not installed, where PSIP works fully without it.
    state: State
    #: What is installed; or what is lacking, what follows from that, and where to get it.
    advice: Sequence[Message] = ()
    #: Where a person can fetch it.
    addresses: Sequence[str] = ()
    #: The one line of it that the health page shows, such as its age.
    summary: Message | None = None

    @property
    def word(self) -> Message:
        return _STATES[self.state][0]

    @property
    def tone(self) -> str:
        return _STATES[self.state][1]


@dataclass(frozen=True)
class NewItem:
    """An item to install. The fields are those of `ReferenceItem`."""

    key: str
    label: str
    #: A path must lie in the scratch folder that the hook was given.
    content: bytes | Path
    source: str
    facts: dict[str, Any] = field(default_factory=dict)
    issued_on: date | None = None
    valid_until: date | None = None


@dataclass(frozen=True)
class Outcome:
    """What an upload or a download yields. All of its items are installed together."""

    items: Sequence[NewItem]
    #: What else the administrator should know, such as what was passed over.
    notes: Sequence[Message] = ()


class Kind:
    """One kind of reference data.

    `read` and `download` run in a job or in the command's process, and may be slow. They write
    nothing to the database, and raise `Refusal` to leave everything as it was. The other hooks run
    in the web process, and must not open a file.
    """

    #: Names the kind in addresses, on the command line and in stored rows. It never changes.
    key: ClassVar[str]
    label: ClassVar[Message]
    #: Shown under the upload field: which files to give.
    takes: ClassVar[Message]
    #: The most that one uploaded file may weigh.
    max_bytes: ClassVar[int] = 500_000_000
    #: The only hosts that `download` can reach. With none, no download is offered.
    hosts: ClassVar[tuple[str, ...]] = ()
    limits: ClassVar[Limits] = Limits()

    def read(
        self, uploads: Sequence[Member], installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        """Find the items in files as their publisher gives them, and verify each.

        Items of `installed` whose keys the outcome does not name stay as they are.
        """
        raise NotImplementedError

    def download(
        self, fetcher: Fetcher, installed: Sequence[ReferenceItem], scratch: Path
    ) -> Outcome:
        """Get what is missing or out of date with `fetcher.get`, and verify it as `read` would."""
        raise NotImplementedError

    def needs(self, installed: Sequence[ReferenceItem]) -> list[Need]:
        """Say what works with these items and what is still missing, judging by their `facts`."""
        raise NotImplementedError

    def installed(self) -> list[ReferenceItem]:
        """The items in use. A kind that also keeps data elsewhere adds unsaved items for it."""
        return list(ReferenceItem.objects.filter(kind=self.key).select_related("file"))

    def remove(self, item: ReferenceItem) -> None:
        """Take one of `installed` out of use. Override it together with that hook."""
        item.delete()


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    KINDS[kind.key] = kind
