"""The base map's tiles, and the legend of what they show."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.decorators import method_decorator
from django.utils.safestring import mark_safe
from django.views.decorators.gzip import gzip_page

from maps.drawing import legend
from maps.drawing.layers import LAYERS
from maps.drawing.svg import to_svg
from maps.index import tile_box, tile_svg
from maps.query import MapQuery
from maps.services import open_scenes
from projects.views.base import ProjectPage

ZOOMS = range(-10, 8)
#: Symbols and labels reach at least this far past a map's objects, in metres.
_OVERHANG = 60
#: A legend's samples are drawn at this many pixels to a millimetre of paper.
_SAMPLE_PIXELS = 3.8


@method_decorator(gzip_page, "get")
class Tile(ProjectPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        query = MapQuery(request.GET)
        zoom, x, y = (query.whole(name) for name in ("zoom", "x", "y"))
        if zoom not in ZOOMS or zoom is None or x is None or y is None:
            raise Http404
        box = tile_box(zoom, x, y)
        near = box.grown(max(box.width, _OVERHANG))
        with open_scenes(self.access, query.scenes, query.system, near) as maps:
            indexes = [opened.index for opened in maps]
            svg = tile_svg(indexes, zoom, x, y, query.layers, by_source=bool(query.text("source")))
        response = HttpResponse(svg, "image/svg+xml")
        response["Cache-Control"] = "private, max-age=3600"
        response["Content-Security-Policy"] = "default-src 'none'; img-src data:; sandbox"
        return response


class Legend(ProjectPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        query = MapQuery(request.GET)
        with open_scenes(self.access, query.scenes, query.system) as maps:
            present = {found for opened in maps for found in opened.index.summary.symbols}
        entries = legend.entries(sorted(present))
        shown = LAYERS if query.layers is None else query.layers
        groups = [
            (
                LAYERS[key].label,
                [(entry.title, _sample(entry)) for entry in entries if entry.layer == key],
            )
            for key in shown
        ]
        return render(request, "maps/legend.html", {"groups": [g for g in groups if g[1]]})


def _sample(entry: legend.Entry) -> str:
    picture = entry.picture
    pixels = _SAMPLE_PIXELS * 1000 / picture.scale
    svg = to_svg(picture, round(picture.box.width * pixels), round(picture.box.height * pixels))
    return mark_safe(svg[svg.index("<svg") :])  # noqa: S308 - the writer escapes all text
