"""What the renderer gives: plain lines, circles and texts, which every output format can write.

Places are east + north·j, and all sizes are in metres on the ground.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from maps.drawing.objects import Box


class Pen(NamedTuple):
    #: As `#rrggbb`; "" for no line.
    colour: str
    width: float
    #: Lengths of dash and gap in turn; empty for a solid line.
    dashes: tuple[float, ...] = ()
    #: As `#rrggbb`; "" for none.
    fill: str = ""


class Shape(NamedTuple):
    """Lines and circles drawn with one pen."""

    pen: Pen
    #: A path whose ends are equal is closed. In a filled shape, a hole runs against its outline.
    paths: list[list[complex]]
    #: Centres and radii.
    circles: list[tuple[complex, float]]
    #: The class of the object that it belongs to, which names its layer in a DXF file.
    type: str = ""


class Text(NamedTuple):
    text: str
    #: On the baseline.
    at: complex
    #: Of its capitals.
    height: float
    #: Which part of the baseline is `at`: "start", "middle" or "end".
    anchor: str
    #: Radians, anticlockwise from east.
    angle: float
    colour: str
    type: str = ""


@dataclass
class Picture:
    """A part of the map at one scale. Shapes may reach somewhat past the box."""

    box: Box
    #: The scale's denominator: a millimetre of paper is `scale / 1000` metres.
    scale: float
    #: From the bottom up. Texts lie above them all.
    shapes: list[Shape] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
