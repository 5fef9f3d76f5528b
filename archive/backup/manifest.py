"""What a backup says about itself, and the names of its entries."""

import json
from dataclasses import asdict, dataclass

from formats.messages import Refusal, msg

#: Raise it when the layout changes, and go on reading every earlier one.
FORMAT = 1
NAME = "manifest.json"
FILES_TABLE = "core.storedfile"
#: Left out: sessions are signed with the secret key, which a backup does not hold.
SESSIONS_TABLE = "sessions.session"


def table_entry(label: str) -> str:
    return f"tables/{label}.jsonl"


def file_entry(digest: str) -> str:
    return f"files/{digest[:2]}/{digest}"


def too_new() -> Refusal:
    return Refusal(msg("The data comes from a newer release of PSIP. Upgrade PSIP first."))


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: int
    sha256: str
    #: The highest id ever given, which a deleted record may have had.
    last_id: int | None


@dataclass(frozen=True)
class Manifest:
    release: str
    created_at: str
    demo: bool
    #: As `app.name`.
    migrations: list[str]
    #: By the model's label.
    tables: dict[str, Table]
    #: Stored files that were already missing or altered when the backup was made.
    damaged: list[str]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    @property
    def files(self) -> int:
        return self.tables[FILES_TABLE].rows - len(self.damaged)

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1).encode()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Manifest":
        data = dict(json.loads(content))
        if data.pop("format") > FORMAT:
            raise too_new()
        tables = {label: Table(**table) for label, table in data.pop("tables").items()}
        return cls(tables=tables, **data)
