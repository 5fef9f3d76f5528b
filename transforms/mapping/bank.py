"""The control-point bank on the map."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from maps.drawing.objects import Box
from maps.registry import Choice, Item, Overlay, register_overlay
from transforms.bank.classes import HORIZONTAL
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer
from transforms.models import ControlPoint
from transforms.tables import ControlPointFilter


@register_overlay
class BankOverlay(Overlay):
    """Takes the filters of the bank's table. A bank may be large, so no method loads all of it."""

    key, label, order = "bank", _("Control points"), 70
    empty = _("No control point to show.")

    @cached_property
    def _points(self) -> QuerySet[ControlPoint]:
        points: QuerySet[ControlPoint]
        points = ControlPointFilter(self.chosen, self.access.visible(ControlPoint)).qs
        return points

    def choices(self) -> list[Choice]:
        flags = [("military", _("military")), ("misclassed", _("below its class"))]
        classes = [(name, name) for name in HORIZONTAL]
        return [
            Choice("point_class", _("Class"), [("", _("All classes")), *classes]),
            Choice("flag", _("Remarks"), [("", _("All points")), *flags]),
        ]

    def links(self) -> list[tuple[StrOrPromise, str]]:
        return [(_("Control-point bank"), reverse("bank", args=[self.access.project.pk]))]

    def count(self) -> int:
        return self._points.count()

    def items(self) -> list[Item]:
        return self._as_items(list(self._points))

    def page(self, start: int, stop: int) -> list[Item]:
        return self._as_items(list(self._points[start:stop]))

    def find(self, item_id: str) -> tuple[int, Item] | None:
        ids = list(map(str, self._points.values_list("pk", flat=True)))
        if item_id not in ids:
            return None
        position = ids.index(item_id)
        return next(((position, item) for item in self.page(position, position + 1)), None)

    def within(self, box: Box, limit: int) -> list[tuple[int, Item]]:
        rows = list(self._points.values_list("latitude", "longitude", "pk"))
        places = self._placed([row[:2] for row in rows])
        inside = shapely.intersects_xy(shapely.box(*box), places.imag, places.real)
        positions = {rows[at][2]: at for at in np.flatnonzero(inside)[:limit].tolist()}
        points = list(self._points.filter(pk__in=positions))
        items = self._as_items(points)
        return [(positions[point.pk], item) for point, item in zip(points, items, strict=True)]

    def _placed(self, degrees: Sequence[tuple[float, float]]) -> Complexes:
        """X + iY in the overlay's system; NaN for a point outside its area."""
        transformer = Transformer(SYSTEMS["BL-GRS80"], SYSTEMS[self.system])
        return transformer.attempt(np.array([complex(*pair) for pair in degrees], complex))

    def _as_items(self, points: list[ControlPoint]) -> list[Item]:
        places = self._placed([(point.latitude, point.longitude) for point in points])
        return [
            Item(
                id=str(point.pk),
                title=point.number,
                text=_described(point),
                tone="bad" if point.military else "warn" if point.misclassed else "busy",
                geometry=shapely.Point(place.imag, place.real) if np.isfinite(place) else None,
                url=point.get_absolute_url(),
                mark=point.number,
            )
            for point, place in zip(points, places, strict=True)
        ]


def _described(point: ControlPoint) -> str:
    parts = [
        f"{gettext('horizontal class')}: {point.get_point_class_display()}",
        gettext("military network: never a fit point") if point.military else "",
        gettext("less accurate than its class needs") if point.misclassed else "",
        point.remark,
    ]
    return " · ".join(filter(None, parts))
