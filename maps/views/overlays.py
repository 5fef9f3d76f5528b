"""An overlay's marks, a page of its list, and one of its items."""

from functools import cached_property
from typing import Any

import shapely
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.decorators import method_decorator
from django.views.decorators.gzip import gzip_page
from shapely import Geometry

from maps.drawing.objects import Box
from maps.objects import object_panel
from maps.query import EVERYWHERE, MapQuery
from maps.registry import Item, Overlay
from maps.services import overlay_named
from maps.systems import moved
from projects.views.base import ProjectPage

PAGE_SIZE = 50
MAX_MARKS = 3000
#: Marks are thinned to about a pixel of a screen this wide.
_SCREEN_PIXELS = 3000


class OverlayView(ProjectPage):
    @cached_property
    def query(self) -> MapQuery:
        return MapQuery(self.request.GET)

    @cached_property
    def overlay(self) -> Overlay:
        chosen = {name: self.query.text(name) for name in self.request.GET}
        return overlay_named(self.access, self.query.text("list"), chosen)

    @cached_property
    def systems(self) -> tuple[str, str]:
        """The overlay's and the page's. Where either is not known, they are taken for the same."""
        own, page = self.overlay.system, self.query.system
        return (own, page) if own and page else ("", "")

    def on_page(self, geometry: Geometry | None) -> Geometry | None:
        return moved(geometry, *self.systems)


def _as_json(geometry: Geometry | None, tolerance: float = 0.0) -> dict[str, Any] | None:
    if geometry is None or geometry.is_empty:
        return None
    thinned = shapely.simplify(geometry, tolerance) if tolerance else geometry
    return shapely.transform(thinned, lambda points: points.round(3)).__geo_interface__


@method_decorator(gzip_page, "get")
class Marks(OverlayView):
    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        box = self.query.box
        tolerance = 0.0 if box == EVERYWHERE else abs(box.width) / _SCREEN_PIXELS
        if len(set(self.systems)) > 1:
            own = moved(shapely.box(*box), *reversed(self.systems))
            box = Box(*own.bounds) if own else EVERYWHERE
        found = self.overlay.within(box, MAX_MARKS + 1)
        marks = [
            {
                "position": position,
                "geometry": geometry,
                "context": _as_json(self.on_page(item.context), tolerance),
                **{name: getattr(item, name) for name in ("id", "title", "tone", "mark", "url")},
                "text": item.text[:200],
            }
            for position, item in found[:MAX_MARKS]
            if (geometry := _as_json(self.on_page(item.geometry), tolerance))
        ]
        return JsonResponse({"marks": marks, "more": len(found) > MAX_MARKS})


class ItemList(OverlayView):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        overlay, count = self.overlay, self.overlay.count()
        position = min(max(self.query.whole("position") or 0, 0), max(count - 1, 0))
        start = position - position % PAGE_SIZE
        stop = min(start + PAGE_SIZE, count)
        context = {
            "name": self.query.text("list"),
            "overlay": overlay,
            "choices": [(choice, self.query.text(choice.name)) for choice in overlay.choices()],
            "rows": [
                {"position": position, "item": item}
                for position, item in enumerate(overlay.page(start, stop), start)
            ],
            "total": count,
            "start": start,
            "stop": stop,
        }
        return render(request, "maps/list.html", context)


class ItemDetail(OverlayView):
    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        if not (found := self._chosen()):
            return JsonResponse({"html": ""})
        position, item = found
        panel, shape = (
            object_panel(self.access, self.query, *item.object) if item.object else ("", None)
        )
        total = self.overlay.count()
        context = {
            "item": item,
            "detail": self.overlay.detail(item.id),
            "panel": panel,
            "is_object": panel and item.id.startswith(f"{(item.object or [''])[0]}:"),
            "position": position,
            "total": total,
        }
        answer = {
            "html": render_to_string("maps/item.html", context),
            "id": item.id,
            "position": position,
            "total": total,
            "tone": item.tone,
            "geometry": _as_json(self.on_page(item.geometry)),
            "context": _as_json(self.on_page(item.context)),
            "object": _as_json(shape),
        }
        return JsonResponse(answer)

    def _chosen(self) -> tuple[int | None, Item] | None:
        """By its position, unless the list has changed so that another item stands there."""
        position, item_id = self.query.whole("position"), self.query.text("item")
        if position is not None and position >= 0:
            for item in self.overlay.page(position, position + 1):
                if item_id in ("", item.id):
                    return position, item
        return self.overlay.find(item_id) if item_id else None
