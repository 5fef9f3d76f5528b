"""What a page tells the map's script: its scenes and overlays, and where to look first."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django.urls import reverse
from django_stubs_ext import StrOrPromise

from core.models import Job
from formats.messages import Message, msg
from maps import services
from maps.county import county_rings
from maps.drawing.layers import LAYERS, Layer
from maps.index import Summary
from maps.models import StoredMap
from projects.access import Access

_ROUTES = ("tile", "marks", "list", "item", "legend")
_MOST_NOTES = 10


class SceneChoice(NamedTuple):
    """A scene that a page offers."""

    name: str
    label: StrOrPromise = ""
    on: bool = True
    #: Drawn pale, as the surroundings of what the page is about.
    faint: bool = False
    #: The page is about it, so it settles the system, and its notes are shown.
    own: bool = False


class MapComponent:
    """One map on a page. Making it queues the jobs of the stored maps that are missing."""

    def __init__(self, access: Access, scenes: Sequence[SceneChoice], system: str = "") -> None:
        self.access, self._system = access, system
        self.maps = {scene: self._stored(scene) for scene in scenes}

    def _stored(self, scene: SceneChoice) -> list[StoredMap]:
        sources = services.sources_of(self.access, [scene.name])
        asker: dict[str, Any] = {"user": self.access.user, "project": self.access.project}
        if len(sources) == 1:  # For more, looking at each recipe would take too many queries.
            return [services.request_map(source=source, **asker) for source in sources]
        return services.request_maps(sources=sources, **asker)

    @cached_property
    def _summaries(self) -> dict[SceneChoice, list[Summary]]:
        return {
            scene: [stored.summary for stored in maps if stored.ready]
            for scene, maps in self.maps.items()
        }

    @cached_property
    def system(self) -> str:
        """That of the page's own scene, as it is shown unmoved; otherwise the project's."""
        own = (s for scene, found in self._summaries.items() if scene.own for s in found if s.count)
        first = next(own, None)
        return first.system if first else self._system or self.access.project.system_2000

    def _shown(self, scene: SceneChoice) -> list[Summary]:
        return [summary for summary in self._summaries[scene] if summary.system == self.system]

    def _main(self) -> list[StoredMap]:
        return [
            m for scene, maps in self.maps.items() if scene.on and not scene.faint for m in maps
        ]

    @property
    def scenes(self) -> list[SceneChoice]:
        """Those that have anything to draw."""
        return [scene for scene in self.maps if self._shown(scene)]

    @property
    def has_faint(self) -> bool:
        return any(scene.faint for scene in self.scenes)

    @property
    def pending(self) -> Job | None:
        """The last of the jobs that the page waits for."""
        waiting = [stored.job for stored in self._main() if stored.job.pending]
        return max(waiting, key=lambda job: job.pk, default=None)

    @property
    def errors(self) -> list[dict[str, Any]]:
        """Why maps that the page should show could not be made."""
        return [error for stored in self._main() for error in stored.job.errors[:3]][:_MOST_NOTES]

    @property
    def notes(self) -> list[Message]:
        notes = [
            note
            for scene, summaries in self._summaries.items()
            if scene.own
            for summary in summaries
            for note in summary.notes
        ][:_MOST_NOTES]
        for scene, summaries in self._summaries.items():
            if apart := len(summaries) - len(self._shown(scene)):
                note = msg(
                    "%(scene)s: maps left out, being in another coordinate system: %(count)s.",
                    scene=str(scene.label),
                    count=apart,
                )
                notes += [] if scene.own else [note]
        return notes

    @property
    def layers(self) -> list[Layer]:
        """Those that some scene has objects in."""
        filled = {key for scene in self.maps for s in self._shown(scene) for key in s.layers}
        return [layer for layer in LAYERS.values() if layer.key in filled]

    def config(self) -> dict[str, Any]:
        project = self.access.project.pk
        return {
            "system": self.system,
            "urls": {name: reverse(f"map-{name}", args=[project]) for name in _ROUTES},
            "scenes": [self._scene(scene) for scene in self.scenes],
            "extent": self._extent(),
            "outline": self._outline(),
        }

    def _scene(self, scene: SceneChoice) -> dict[str, Any]:
        digests = "".join(stored.file_id or "" for stored in self.maps[scene])
        return {
            "name": scene.name,
            "on": scene.on,
            "faint": scene.faint,
            "bounds": _around([summary.bounds for summary in self._shown(scene)]),
            # Lets the browser keep tiles until the scene's data changes.
            "version": hashlib.sha256(digests.encode()).hexdigest()[:12],
        }

    def _extent(self) -> list[float] | None:
        main = (scene for scene in self.maps if scene.on and not scene.faint)
        return _around([summary.extent for scene in main for summary in self._shown(scene)])

    def _outline(self) -> list[list[list[int]]]:
        """The county's rings, as [north, east]."""
        rings = county_rings(self.access.project, self.system)
        return [[[round(y), round(x)] for x, y in ring.coords] for ring in rings]


def _around(boxes: Sequence[Sequence[float] | None]) -> list[float] | None:
    if not (given := [box for box in boxes if box]):
        return None
    west, south, east, north = zip(*given, strict=True)
    return [min(west), min(south), max(east), max(north)]
