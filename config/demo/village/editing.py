"""The last pass over a site, which a draughtsman would make: room for every label."""

import numpy as np
import shapely

from config.demo.village.site import Caption, Site, Thing, point

_CONTOURS = ("EGB_KonturUzytkuGruntowego", "EGB_KonturKlasyfikacyjny")


def clear(site: Site) -> None:
    """Leave out the trees that stand on a utility line, and the heights that have no room."""
    lines = shapely.STRtree([t.geometry for t in site.things if t.type.startswith("GES_Przewod")])
    others = [thing for thing in site.things if thing.type != "OT_Rzedna"]
    edges = shapely.STRtree([_edge(thing) for thing in others])
    labels = shapely.STRtree(_labels(site, others))

    def in_the_way(thing: Thing) -> bool:
        if thing.type == "OT_Rzedna":
            middle = point(thing.place + 1.8 + 0.5j)
            return bool(
                labels.query(middle, "dwithin", 4).size
                or (
                    thing.values["rodzajRzednej"] == "n"
                    and edges.query(middle, "dwithin", 1.6).size
                )
            )
        is_tree = thing.type == "OT_ZagospodarowanieTerenu" and thing.geometry.geom_type == "Point"
        return is_tree and bool(lines.query(thing.geometry, "dwithin", 1.0).size)

    site.things = [thing for thing in site.things if not in_the_way(thing)]


def label_contours(site: Site) -> None:
    """Put each contour's label in the emptiest place inside it."""
    drawn = [t for t in site.things if t.geometry is not None and t.type not in _CONTOURS]
    covered = shapely.STRtree(
        [t.geometry for t in drawn if t.type.startswith(("OT_", "EGB_Budynek")) and t.geometry.area]
    )
    obstacles = shapely.STRtree([*map(_edge, drawn), *_labels(site, drawn)])
    placed: list[complex] = [0]
    for contour in (thing for thing in site.things if thing.type in _CONTOURS):
        west, south, east, north = contour.geometry.bounds
        step = max(2.0, contour.geometry.area**0.5 / 14)
        grid = np.add.outer(np.arange(west, east, step), 1j * np.arange(south, north, step)).ravel()
        inside = grid[shapely.contains_xy(contour.geometry, grid.real, grid.imag)]
        if inside.size:
            spots = shapely.points(inside.real, inside.imag)
            _, room = obstacles.query_nearest(spots, return_distance=True, all_matches=False)
            room = np.minimum(room, shapely.distance(spots, contour.geometry.boundary))
            room = np.minimum(room, abs(np.subtract.outer(inside, placed)).min(axis=1) / 2)
            room[covered.query(spots, "within")[0]] /= 10
            placed.append(complex(inside[room.argmax()]))
            contour.labelled(Caption(placed[-1]))


def _edge(thing: Thing) -> shapely.Geometry:
    return thing.geometry.boundary if thing.geometry.area else thing.geometry


def _labels(site: Site, things: list[Thing]) -> list[shapely.Geometry]:
    captions = [caption for thing in things for caption in thing.captions]
    captions += [parcel.caption for parcel in site.parcels if parcel.caption]
    return [point(caption.at) for caption in captions]
