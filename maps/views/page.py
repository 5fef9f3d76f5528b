"""The page that a map fills, with its lists beside it."""

import json
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from core.views.base import poll
from formats import datamodel
from maps import backgrounds, services
from maps.component import MapComponent
from maps.component import SceneChoice as SceneChoice
from maps.drawing.colours import SOURCE_COLOURS
from maps.query import MapQuery
from maps.registry import OVERLAYS, PROJECT_SCENES
from projects.views.base import ProjectPage


class MapPage(ProjectPage):
    """A subclass gives `scenes` and `overlays`. Its template extends `maps/page.html`."""

    template_name = "maps/page.html"

    def scenes(self) -> list[SceneChoice]:
        """From the top down."""
        return []

    def overlays(self) -> list[str]:
        """The names of its lists. The first that has any items is open at first."""
        return []

    def always_marked(self) -> list[str]:
        """The overlays whose marks stay on the map while another list is open."""
        return []

    def system(self) -> str:
        """The system to use if no scene of the page's own settles it; "" for the project's."""
        return ""

    def pin_url(self) -> str:
        """Where a point or an area drawn on the map is sent; "" if the user may pin nothing."""
        return ""

    @cached_property
    def component(self) -> MapComponent:
        return MapComponent(self.access, self.scenes(), self.system())

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return poll(request, self.component.pending) or render(
            request, self.template_name, self.get_context_data()
        )

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        """Tries again to draw the maps that could not be made."""
        sources = services.sources_of(self.access, [scene.name for scene in self.scenes()])
        services.retry_maps(user=self.user, project=self.project, sources=sources)
        return redirect(request.get_full_path())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        component, marked = self.component, self.always_marked()
        overlays = {name: services.overlay_named(self.access, name, {}) for name in self.overlays()}
        lists = [
            {"name": name, "label": overlay.label, "count": overlay.count(), "on": name in marked}
            for name, overlay in overlays.items()
        ]
        offered = backgrounds.for_page(component.system, self.request)
        config = component.config() | {"backgrounds": offered, "pin": self.pin_url()}
        sources = [
            (datamodel.describe("GES_Rzedna", {"zrodlo": code})[0][1], colour)
            for code, colour in SOURCE_COLOURS.items()
        ]
        return super().get_context_data(
            map=component,
            config=json.dumps(config, default=str),
            lists=lists,
            backgrounds=offered,
            sources=sources,
            **context,
        )


class ProjectMap(MapPage):
    """Everything of the project that has a place, as far as the user may see it."""

    title = _("Map")
    section = "map"

    def scenes(self) -> list[SceneChoice]:
        asked = MapQuery(self.request.GET).scenes
        return [
            SceneChoice(name, label, name in asked if asked else on)
            for name, label, on in PROJECT_SCENES
        ]

    def overlays(self) -> list[str]:
        ordered = sorted((o.order, key) for key, o in OVERLAYS.items() if o.order is not None)
        names = [key for _order, key in ordered]
        # A link may bring a list of its own, such as the objects that cite one operat.
        asked = MapQuery(self.request.GET).text("list")
        return [asked, *names] if asked[-1:].isdigit() else names

    def always_marked(self) -> list[str]:
        return ["obreby"]
