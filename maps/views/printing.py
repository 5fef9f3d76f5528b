"""The form that prints a view of the map to scale."""

import math
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import Grouped, NumberField
from core.views.base import ServiceForm
from core.views.downloads import attachment
from formats.messages import Refusal
from maps import services
from maps.drawing.objects import Box
from maps.drawing.sheet import PAPERS, Layout
from maps.drawing.sheet.words import spaced
from maps.printing import Order, print_map
from maps.query import MapQuery
from maps.registry import PROJECT_SCENES, Overlay
from projects.views.base import ProjectPage

SCALES = (250, 500, 1000, 2000, 5000, 10_000, 25_000, 50_000, 100_000)
_FARTHEST = 10_000_000


class SheetForm(Grouped, forms.Form):
    groups = (
        (_("The sheet"), ("title", "scale", "paper", "orientation", "marked")),
        (_("Centre of the sheet"), ("north", "east")),
    )

    title = forms.CharField(label=_("Title"), max_length=120)
    scale = forms.TypedChoiceField(
        label=_("Scale"), coerce=int, choices=[(scale, f"1:{spaced(scale)}") for scale in SCALES]
    )
    paper = forms.ChoiceField(label=_("Paper"), choices=[(name, name) for name in PAPERS])
    orientation = forms.ChoiceField(
        label=_("Orientation"),
        choices=[("landscape", _("Landscape")), ("portrait", _("Portrait"))],
    )
    marked = forms.BooleanField(required=False)
    north = NumberField(label=_("X (north)"), min_value=-_FARTHEST, max_value=_FARTHEST)
    east = NumberField(label=_("Y (east)"), min_value=-_FARTHEST, max_value=_FARTHEST)

    def __init__(self, *args: Any, overlay: Overlay | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if overlay:
            self.fields["marked"].label = _("Mark and list: %(name)s") % {"name": overlay.label}
        else:
            del self.fields["marked"]


class MapPrint(ProjectPage, ServiceForm):
    """The address says what to draw, as the map's own does; the form says how."""

    title = _("Print the map")
    lead = _(
        "A PDF in Polish, with a grid, a legend and the layers now switched on. To keep its scale, "
        "print it at actual size."
    )
    section = "map"
    template_name = "maps/print.html"
    form_class = SheetForm

    @cached_property
    def query(self) -> MapQuery:
        return MapQuery(self.request.GET)

    @cached_property
    def scenes(self) -> list[str]:
        if "scenes" in self.request.GET:
            return self.query.scenes
        return [name for name, _label, on in PROJECT_SCENES if on]

    @cached_property
    def overlay(self) -> Overlay | None:
        name = self.query.text("overlay")
        chosen = {key: self.query.text(key) for key in self.request.GET}
        return services.overlay_named(self.access, name, chosen) if name else None

    @cached_property
    def data(self) -> tuple[str, Box | None]:
        """The system to print in, and where the first of the maps lies."""
        with services.open_scenes(self.access, self.scenes, self.query.system) as maps:
            summaries = [opened.index.summary for opened in maps]
        system = summaries[0].system if summaries else self.query.system or self.project.system_2000
        return system, next((summary.extent for summary in summaries if summary.extent), None)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "overlay": self.overlay}

    def get_initial(self) -> dict[str, Any]:
        (asked,) = self.query.figures("scale", 1) or [500]
        scale = min(SCALES, key=lambda scale: abs(math.log(scale / max(asked, 1))))
        initial = {"title": "Wydruk mapy", "scale": scale, "paper": "A4", "marked": True}
        centre, (_system, extent) = self.query.at, self.data
        if centre is None and extent:
            centre = complex(extent.west + extent.east, extent.south + extent.north) / 2
        if centre is not None:
            initial |= {"north": round(centre.imag, 2), "east": round(centre.real, 2)}
        return initial

    def coverage(self) -> list[tuple[str, list[str]]]:
        """How much ground each paper holds in landscape, at three usual scales."""
        frames = {paper: Layout(paper, landscape=True).map for paper in PAPERS}
        return [
            (paper, [f"{frame.width * n:.0f} × {frame.height * n:.0f} m" for n in (0.5, 1, 2)])
            for paper, frame in frames.items()
        ]

    def form_valid(self, form: Any) -> Any:
        chosen = form.cleaned_data
        order = Order(
            title=chosen["title"],
            layout=Layout(chosen["paper"], chosen["orientation"] == "landscape"),
            scale=chosen["scale"],
            centre=complex(chosen["east"], chosen["north"]),
            system=self.data[0],
            scenes=self.scenes,
            layers=self.query.layers,
            by_source=bool(self.query.text("source")),
            overlay=self.overlay if chosen.get("marked") else None,
        )
        try:
            pdf = print_map(self.access, order)
        except Refusal as refusal:
            form.add_error(None, ValidationError(refusal.lines(gettext)))
            return self.form_invalid(form)
        return attachment(pdf, f"mapa-{order.scale}-{order.layout.paper}.pdf")
