"""The overlays about obręby: their boundaries, and their progress."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from shapely import Geometry

from maps.drawing.objects import Box
from maps.registry import Choice, Item, Overlay, register_overlay
from maps.systems import moved
from projects.models import Obreb, ObrebBoundary
from projects.models.imports import TERRITORY
from projects.roles import Right
from projects.status.overview import tracks_of
from projects.status.progress import BANDS, Progress
from projects.status.trackers import Track

#: In a view this wide, a boundary may be drawn this far from its place. In metres.
_WIDE_VIEW, _TOLERANCE = 20_000, 3.0


def _thinned(shape: Geometry) -> Geometry:
    return shape.simplify(_TOLERANCE, preserve_topology=False) or shape


class ObrebOverlay(Overlay):
    """Lists every obręb. One without a boundary has no mark."""

    empty = _("The project has no obręby yet.")

    def count(self) -> int:
        return self.access.visible(Obreb).count()

    def obreby(self) -> Iterator[tuple[Obreb, ObrebBoundary | None, Geometry | None]]:
        """Each with its boundary, and that boundary's shape in the overlay's system."""
        for obreb in self.access.visible(Obreb).select_related("unit", "boundary"):
            boundary = getattr(obreb, "boundary", None)
            shape = moved(boundary.geometry, boundary.system, self.system) if boundary else None
            yield obreb, boundary, shape

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        """A view of the whole county gets its boundaries thinned, which saves megabytes."""
        found = super().within(box, limit)
        if box.width < _WIDE_VIEW:
            return found
        return [(at, item._replace(geometry=_thinned(item.geometry))) for at, item in found]

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        if Right.SET_UP not in self.access.rights:
            return ()
        address = reverse("import-new", args=[self.access.project.pk, TERRITORY])
        return [(_("Import obręby and boundaries"), address)]


@register_overlay
class BoundariesOverlay(ObrebOverlay):
    key, label, order = "obreby", _("Obręby"), 90

    def items(self) -> list[Item]:
        return [
            Item(
                id=str(obreb.pk),
                title=str(obreb),
                text=f"{obreb.teryt} · {_extent(boundary)}",
                tone="idle",
                geometry=shape,
                group=str(obreb.unit),
                mark=obreb.name,
            )
            for obreb, boundary, shape in self.obreby()
        ]


def _extent(boundary: ObrebBoundary | None) -> str:
    if boundary is None:
        return gettext("no boundary")
    area = f"{number_format(boundary.hectares, 2)} ha"
    return f"{area}, {gettext('made of parcels')}" if boundary.from_parcels else area


@register_overlay
class ProgressOverlay(ObrebOverlay):
    """Its list is grouped by tone, the least advanced first, and so is the legend as well."""

    key, label, order = "progress", _("Progress"), 80

    @cached_property
    def _all_tracks(self) -> dict[str, Track]:
        return {slugify(str(track.label)): track for track in tracks_of(self.access)}

    @property
    def _tracks(self) -> list[Track]:
        chosen = self._all_tracks.get(self.chosen.get("work", ""))
        return [chosen] if chosen else list(self._all_tracks.values())

    def choices(self) -> list[Choice]:
        kinds = [(key, track.label) for key, track in self._all_tracks.items()]
        return (
            [Choice("work", _("Kind of work"), [("", _("All the work")), *kinds])] if kinds else []
        )

    def items(self) -> list[Item]:
        tracks = self._tracks
        rows = [(obreb, shape, Progress.of(obreb.pk, tracks)) for obreb, _, shape in self.obreby()]
        return [
            Item(
                id=str(obreb.pk),
                title=str(obreb),
                text=_figures(progress),
                tone=progress.band.tone,
                geometry=shape,
                url=progress.path,
                group=str(progress.band.label),
                mark=f"{obreb.name} {progress.percent}%" if progress.shares else obreb.name,
            )
            for obreb, shape, progress in sorted(rows, key=lambda row: BANDS.index(row[2].band))
        ]

    def detail(self, item_id: str) -> str:
        shares = Progress.of(int(item_id), self._tracks).shares
        return (
            render_to_string("projects/obreb_progress.html", {"shares": shares}) if shares else ""
        )


def _figures(progress: Progress) -> str:
    parts = [
        f"{label} " + gettext("%(done)s of %(total)s") % {"done": share.done, "total": share.total}
        for label, share in progress.shares
    ]
    return " · ".join([f"{progress.percent}%", *parts]) if parts else gettext("no work recorded")
