"""Groups of buildings near which nothing was delivered."""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
import shapely
from shapely import Geometry

#: West, south, east, north.
Box = tuple[float, float, float, float]

#: In metres. What was delivered is remembered only as the squares of this side that it touches.
CELL = 20
#: In squares. An object within 50 m of a building is always near it; one 120 m away never is.
REACH = 3
#: In metres. Buildings no farther apart than this are one group.
APART = 100
#: Fewer buildings than this are a lone shed or house, and no built-up part.
FEWEST = 3
#: In metres. A longer outline is a blunder, and counts by its vertices alone.
_LONGEST = 50_000
#: In metres. A wider building is a blunder too.
_WIDEST = 2_000
_BATCH = 2_000
_ROW = 1 << 32


class Coverage:
    """Where delivered objects are, in little memory."""

    def __init__(self) -> None:
        self._cells: set[int] = set()
        self._waiting: list[Geometry | None] = []

    def add(self, geometry: Geometry | None) -> None:
        self._waiting.append(geometry)
        if len(self._waiting) == _BATCH:
            self._settle()

    def add_point(self, east: float, north: float) -> None:
        self._cells.add(int(north // CELL) * _ROW + int(east // CELL))

    def _settle(self) -> None:
        shapes = np.array(self._waiting, object)
        self._waiting.clear()
        lengths = shapely.length(shapes)
        long = (lengths > CELL) & (lengths < _LONGEST)
        # The outlines, since dividing a polygon's sides also repairs it, which is slow.
        outlines = shapes[long]
        areas = np.isin(shapely.get_type_id(outlines), (3, 6))
        outlines[areas] = shapely.boundary(outlines[areas])
        shapes[long] = shapely.segmentize(outlines, CELL)
        east, north = (shapely.get_coordinates(shapes) // CELL).astype(np.int64).T
        self._cells.update(np.unique(north * _ROW + east).tolist())

    def far_from(self, buildings: Iterable[Box]) -> list[Box]:
        """The buildings with nothing near. One that several sources give counts once."""
        self._settle()
        distinct = {
            (round((box[0] + box[2]) / 2), round((box[1] + box[3]) / 2)): box
            for box in buildings
            if max(box[2] - box[0], box[3] - box[1]) < _WIDEST
        }
        return [box for box in distinct.values() if self._cells.isdisjoint(_cells_near(box))]


def _cells_near(box: Box) -> Iterator[int]:
    west, south, east, north = (math.floor(edge / CELL) for edge in box)
    rows, columns = range(south - REACH, north + REACH + 1), range(west - REACH, east + REACH + 1)
    return (row * _ROW + column for row, column in product(rows, columns))


def groups_of(buildings: list[Box]) -> Iterator[tuple[tuple[float, float], int]]:
    """For each built-up part, the (north, east) of its middle building, and how many it has."""
    if len(buildings) < FEWEST:
        return
    boxes = np.array(sorted(buildings))
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    grown = shapely.box(*(boxes + np.array([-1, -1, 1, 1]) * APART / 2).T)
    tree = shapely.STRtree(shapely.points(centres))
    for part in shapely.get_parts(shapely.union_all(grown)):
        own = centres[np.sort(tree.query(part, "intersects"))]
        if len(own) >= FEWEST:
            east, north = own[np.hypot(*(own - own.mean(axis=0)).T).argmin()].round(2).tolist()
            yield (north, east), len(own)
