"""A DXF drawing's model space. Blocks, styles and paper space are left as they are."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Vec3

from formats.drawings.dxf_entities import Immovable, Step, steps
from formats.drawings.dxf_file import BINARY as BINARY
from formats.drawings.dxf_file import StrayContent, load, save
from formats.drawings.job import Job, Points, Rewritten, bounds, immovable
from formats.messages import Problems, Refusal, excerpt, located, msg

#: How far a corner of a block may land from where it would go by itself, in metres.
MAX_DEPARTURE = 0.01

#: Steps of 0.1 m, in enough directions for one to stay inside at a corner of the area.
_PROBES = 0.1 * np.exp(2j * np.pi * np.arange(8) / 8)


def rewrite(data: bytes, job: Job) -> Rewritten:
    with _refusing_damage(job):
        document = load(data)
        model = document.modelspace()
        _drop_location(model, job)
    plan = _plan(model, job)
    moved = _carry_out(plan, job)
    with _refusing_damage(job):
        objects = _census(model)
        if len(moved):
            _frame(document, moved)
        written = save(document, binary=data.startswith(BINARY))
        # ezdxf passes over an entity that it finds invalid when it writes.
        for layer, kind in objects - _census(load(written).modelspace()):
            raise job.refusal(immovable(kind), excerpt(layer))
        layouts = [
            layout.name
            for layout in document.layouts
            if layout.is_any_paperspace and len(layout.query("VIEWPORT")) > 1
        ]
    return Rewritten(written, objects, len(moved), layouts=layouts)


@contextmanager
def _refusing_damage(job: Job, where: str = "") -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except StrayContent:
        cause = msg(
            "the file holds more than one drawing, or objects outside its sections. "
            "Export each drawing to a file of its own."
        )
        raise job.refusal(cause) from None
    except Exception:  # On a damaged file ezdxf raises errors of nearly every built-in type.
        raise job.damaged("DXF", where) from None


def _census(model: Any) -> Counter[tuple[str, str]]:
    return Counter((_layer(entity), entity.dxftype()) for entity in model)


def _layer(entity: Any) -> str:
    return excerpt(entity.dxf.layer, 255) if entity.dxf.is_supported("layer") else ""


def _drop_location(model: Any, job: Job) -> None:
    """AutoCAD's geographic location would tie the new coordinates to the old system."""
    if (location := model.get_geodata()) is None:
        return
    try:
        job.check_system(f"EPSG:{location.get_crs()[0]}")
    except DXFError:
        job.check_system(location.coordinate_system_definition)
    model.get_extension_dict().discard("ACAD_GEOGRAPHICDATA")
    model.doc.objects.delete_entity(location)


def _plan(model: Any, job: Job) -> list[tuple[str, Step]]:
    plan: list[tuple[str, Step]] = []
    problems = Problems(job.name)
    extents: dict[str, list[Vec3]] = {}
    pictures = set()
    for entity in model:
        owner = f"{excerpt(entity.dxftype())} #{excerpt(entity.dxf.handle)} ({_layer(entity)})"
        with _refusing_damage(job, owner):
            try:
                plan += [(owner, step) for step in steps(entity, extents) if step.points]
                # A dimension's picture is a block, which must not be moved twice.
                if entity.dxf.is_supported("geometry") and entity.dxf.hasattr("geometry"):
                    if entity.dxf.geometry in pictures:
                        raise Immovable(entity.dxftype())
                    pictures.add(entity.dxf.geometry)
            except Immovable as error:
                problems.add(None, located(immovable(str(error)), owner))
        entity.proxy_graphic = None  # A stored picture of the entity in its old place.
    problems.refuse_if_any()
    return plan


def _carry_out(plan: list[tuple[str, Step]], job: Job) -> Points:
    points = np.array([z for _, step in plan for z in step.points], np.complex128)
    moved = job.place(points, [owner for owner, step in plan for _ in step.points])
    starts = np.cumsum([0, *(len(step.points) for _, step in plan)])
    rigid = np.array([step.rigid for _, step in plan], bool)
    anchors = starts[:-1][rigid]
    slopes = np.ones(len(plan), np.complex128)
    slopes[rigid] = _derivative(points[anchors], moved[anchors], job)
    problems = Problems(job.name)
    for (owner, step), start, slope in zip(plan, starts.tolist(), slopes.tolist(), strict=False):
        new = moved[start : start + len(step.points)].tolist()
        if step.rigid:
            pairs = zip(step.points, new, strict=True)
            gap = max(abs(new[0] + slope * (old - step.points[0]) - z) for old, z in pairs)
            if not gap <= MAX_DEPARTURE:
                cause = msg(
                    "moved as a whole, it would be up to %(metres)s m off. "
                    "Break it into simple objects.",
                    metres=gap,
                )
                problems.add(None, located(cause, owner))
                continue
        with _refusing_damage(job, owner):
            step.apply(new, slope)
    problems.refuse_if_any()
    return moved


def _derivative(points: Points, moved: Points, job: Job) -> Points:
    """The turn and scale at each point. One with no room around it takes the others' mean."""
    around = points[:, np.newaxis] + _PROBES
    there = job.attempt(around.ravel()).reshape(around.shape)
    with np.errstate(all="ignore"):
        slopes = (there - moved[:, np.newaxis]) / (around - points[:, np.newaxis])
        mean = np.nansum(slopes, axis=1) / np.isfinite(slopes).sum(axis=1)
    known = np.isfinite(mean)
    return np.where(known, mean, mean[known].mean() if known.any() else np.nan)


def _frame(document: Any, moved: Points) -> None:
    """Set the extents, and open the drawing on its content."""
    west, south, east, north = bounds(moved)
    model = document.modelspace()
    for name, corner in (("min", (west, south)), ("max", (east, north))):
        point = Vec3(*corner, 0)
        document.header[f"$EXT{name.upper()}"] = point
        document.header[f"$LIM{name.upper()}"] = corner
        model.dxf.set(f"ext{name}", point)
        model.dxf.set(f"lim{name}", corner)
    size = 1.1 * max(east - west, north - south, 10)
    document.set_modelspace_vport(size, ((west + east) / 2, (south + north) / 2))
