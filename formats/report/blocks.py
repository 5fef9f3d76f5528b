"""What a report is made of."""

import base64
import datetime
from dataclasses import dataclass, field
from typing import Any, ClassVar


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    #: Empty for a table of names and values.
    header: list[str]
    rows: list[list[str]]
    #: Positions of the right-aligned columns.
    figures: tuple[int, ...] = ()


@dataclass(frozen=True)
class Figure:
    kind: ClassVar[str] = "figure"
    png: bytes
    caption: str


Block = Heading | Paragraph | Table | Figure


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: list[Block] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        blocks = [{"kind": block.kind, **vars(block)} for block in self.blocks]
        for block in blocks:
            if "png" in block:
                block["png"] = base64.b64encode(block["png"]).decode()
        return {**vars(self), "blocks": blocks}


def day_text(day: datetime.date | None) -> str:
    return f"{day:%d.%m.%Y}" if day else "–"
