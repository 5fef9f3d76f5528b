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


@dataclass(frozen=True)
class Plate:
    """A picture 80 mm wide, with a title and paragraphs beside it."""

    kind: ClassVar[str] = "plate"
    png: bytes
    caption: str
    title: str
    paragraphs: list[str]


Block = Heading | Paragraph | Table | Figure | Plate


def block_to_json(block: Block) -> dict[str, Any]:
    data = {"kind": block.kind, **vars(block)}
    if "png" in data:
        data["png"] = base64.b64encode(data["png"]).decode()
    return data


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: list[Block] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "blocks": [block_to_json(block) for block in self.blocks]}


def day_text(day: datetime.date | None) -> str:
    return f"{day:%d.%m.%Y}" if day else "–"
