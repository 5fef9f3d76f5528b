"""The lines of one network, and which of their ends meet nothing."""

from functools import cached_property

import numpy as np
import shapely

from deliverables.checks.nearby import (
    JOINED,
    Geometries,
    Indices,
    close_pairs,
    is_near,
    lines_of,
    segments_of,
    short_lines,
)
from formats.gml import Feature

#: In metres. An end farther than this from a line is not meant to meet it.
MAX_GAP = 0.5
_NOT_DEVICES = (
    *("GES_Rzedna", "GES_PunktOOkreslonejWysokosci", "GES_KorytarzPrzesylowy"),
    *("GES_ObudowaPrzewodu", "GES_UrzadzeniaTowarzyszczaceLiniowe"),
)


def is_conduit(feature: Feature) -> bool:
    """Whether it is a pipe or a cable. Its type then names its network, in both models."""
    return feature.type.startswith("GES_Przewod")


def is_device(feature: Feature) -> bool:
    """Whether it is something at which a pipe or a cable may end."""
    return feature.base == "GESUT" and not is_conduit(feature) and feature.type not in _NOT_DEVICES


class Ends:
    """Of n single lines, end i is the start of line i, and end n + i is where it finishes."""

    def __init__(self, geometries: Geometries) -> None:
        self.lines, owners = lines_of(geometries)
        self.pieces = short_lines(self.lines)
        #: For each end, the position of its line in `lines`, and of its object in `geometries`.
        self.line: Indices = np.tile(np.arange(len(self.lines)), 2)
        self.owner: Indices = owners[self.line]
        segments = segments_of(self.lines).longer_than(0)
        first, last = segments.extremes()
        self.points = np.concatenate([segments.starts[first], segments.ends[last]])
        ahead = self.points - np.concatenate([segments.ends[first], segments.starts[last]])
        #: Unit vectors, in the direction in which each line would go on.
        self.headings = ahead / np.hypot(*ahead.T)[:, None]

    @cached_property
    def unjoined(self) -> Indices:
        """The ends that are on no other line, and do not close a loop."""
        end, piece = close_pairs(shapely.points(self.points), self.pieces.shapes, JOINED)
        joined = np.tile(shapely.is_closed(self.lines), 2)
        joined[end[self.line[end] != self.pieces.owners[piece]]] = True
        return np.flatnonzero(~joined)

    def loose(self, devices: Geometries) -> Indices:
        """The unjoined ends with no device near. Lines meet a manhole's wall, not its centre."""
        return self.unjoined[~is_near(self.points[self.unjoined], devices, MAX_GAP)]
