"""Clips of a round's map around pinned defects, for the control protocol and the defect's form."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.utils.text import Truncator

from core.services.files import DamagedFile
from deliverables.models import Round
from deliverables.pins import Pin
from formats.messages import Refusal
from formats.report import Plate
from maps.clips import clip_png
from maps.index import MapIndex
from maps.registry import Recipe, Source
from maps.services import map_in_job, open_scenes
from maps.systems import moved
from projects.access import Access
from projects.models import Project

#: The kind of the block that stands for the clips in a protocol's data.
PINS = "pins"


def pins_block(submission: Round) -> dict[str, Any] | None:
    """What the clips of a round's protocol are drawn from, or None if no defect is pinned.

    It names the round's files by digest, so the same clips can always be drawn again.
    """
    pinned = [
        {
            "mark": defect.mark,
            "place": defect.place,
            "description": Truncator(defect.description).chars(450),
            "corners": pin.corners,
            "system": pin.system,
        }
        for defect in submission.defects_so_far()
        if (pin := defect.pin_in(submission))
    ]
    if not pinned:
        return None
    drawn = submission.files.all() if submission.report_id else []
    return {
        "kind": PINS,
        "project": submission.project_id,
        "source": f"round-{submission.pk}",
        "files": [[item.name, item.file_id] for item in drawn],
        "defects": pinned,
    }


def plates(
    block: dict[str, Any], scratch: Path, progress: Callable[[float], None]
) -> Iterator[Plate]:
    """A clip with its description for each defect of a `pins_block`."""
    with ExitStack() as stack:
        indexes = _maps_of(block, scratch, stack)
        for done, defect in enumerate(block["defects"], 1):
            pin = Pin(defect["corners"], defect["system"])
            png, scale, on_map = _clip(indexes, pin, mark=defect["mark"])
            north, east = pin.centre
            what = f"Obszar {pin.area:.0f} m² wokół punktu" if pin.is_area else "Punkt"
            lines = [
                defect["description"],
                f"{what} w układzie {pin.system}:",
                f"X = {north:.2f}, Y = {east:.2f}",
            ]
            caption = f"Skala 1:{scale}" if on_map else f"Skala 1:{scale}, bez treści mapy"
            yield Plate(png, caption, f"{defect['mark']}. {defect['place']}", lines)
            progress(done / len(block["defects"]))


def preview(access: Access, submission: Round, pin: Pin) -> bytes:
    """A PNG of the pin on the round's map, or on a blank one while that is not ready."""
    scenes = [f"round-{submission.pk}"] if submission.report_id else []
    with open_scenes(access, scenes) as opened:
        return _clip([each.index for each in opened], pin, width_mm=120, height_mm=60)[0]


def _maps_of(block: dict[str, Any], scratch: Path, stack: ExitStack) -> list[MapIndex]:
    """Files that cannot be drawn give no map. The protocol that says so must still be printed."""
    if not block["files"]:
        return []
    recipe = Recipe([(name, digest) for name, digest in block["files"]])
    source = Source(block["source"], "", lambda: recipe)
    try:
        project = Project.objects.get(pk=block["project"])
        return [stack.enter_context(map_in_job(project, source, scratch))]
    except DamagedFile:
        raise
    except Refusal:
        return []


def _clip(indexes: Sequence[MapIndex], pin: Pin, **options: Any) -> tuple[bytes, int, bool]:
    """The picture, its scale, and whether there was a map to draw under the pin."""
    geometry = pin.geometry
    system = indexes[0].summary.system if indexes else ""
    if system and system != pin.system:
        geometry = moved(geometry, pin.system, system)
        if geometry is None:
            geometry, indexes = pin.geometry, []
    return *clip_png(indexes, geometry, **options), any(index.summary.count for index in indexes)
