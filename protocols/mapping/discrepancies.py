"""EGiB discrepancies over their parcels: `discrepancies` are all, `discrepancies-12` is that one."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from shapely import Geometry

from core.templatetags.psip import said
from maps.drawing.objects import Box
from maps.registry import Choice, Item, Overlay, register_overlay
from projects.selection import whole_number
from protocols.models import Finding
from protocols.models.findings import CODES, Subject
from protocols.sketches import in_system, shapes_of

#: With more than this many in view, each is a dot: outlines would be slow, and too small to see.
MAX_OUTLINES = 400


@register_overlay
class DiscrepanciesOverlay(Overlay):
    """There may be tens of thousands, so only a page's or a view's shapes are ever read."""

    key, label, order = "discrepancies", _("EGiB discrepancies"), 40
    empty = _("There is no such discrepancy. They are found by comparing the register.")

    def choices(self) -> Sequence[Choice]:
        codes = [
            (f"{subject}-{code}", f"{capfirst(Subject(subject).label)} {code}: {label}")
            for subject, labels in CODES.items()
            for code, label in labels.items()
        ]
        return [
            Choice("state", _("State"), [("", _("All states")), *Finding.State.choices]),
            Choice("code", _("Code"), [("", _("All codes")), *codes]),
        ]

    @cached_property
    def conditions(self) -> dict[str, str | int]:
        """What was chosen, in the names that the model and the table's filter share."""
        found: dict[str, str | int] = {}
        if (state := self.chosen.get("state", "")) in Finding.State.values:
            found["state"] = state
        subject, _dash, code = self.chosen.get("code", "").partition("-")
        if whole_number(code) in CODES.get(subject, ()):
            found |= {"subject": subject, "code": int(code)}
        return found

    def findings(self) -> QuerySet[Finding]:
        rows = self.access.visible(Finding).defer("evidence")
        if self.pk:
            get_object_or_404(rows.only("pk"), pk=self.pk)
            return rows.filter(pk=self.pk)
        return rows.filter(**self.conditions)

    def items(self) -> Sequence[Item]:
        return list(map(self._outlined, self.findings()))

    def count(self) -> int:
        return self.findings().count()

    def page(self, start: int, stop: int) -> Sequence[Item]:
        return list(map(self._outlined, self.findings()[start:stop]))

    def find(self, item_id: str) -> tuple[int | None, Item] | None:
        rows = self.findings()
        if not (finding := rows.filter(pk=whole_number(item_id)).first()):
            return None
        before = Q(sort_key__lt=finding.sort_key) | Q(sort_key=finding.sort_key, pk__lt=finding.pk)
        return rows.filter(before).count(), self._outlined(finding)

    def within(self, box: Box, limit: int) -> Sequence[tuple[int, Item]]:
        rows = list(self.findings().values_list("pk", "system", "bounds"))
        frames = self._frames(rows)
        inside = np.flatnonzero(shapely.intersects(frames, shapely.box(*box)))
        # An even sample, so that a view of the whole county shows where they gather.
        positions = inside[np.linspace(0, len(inside) - 1, min(limit, len(inside)), dtype=int)]
        wanted = {rows[at][0]: at for at in positions.tolist()}
        if len(wanted) <= MAX_OUTLINES:
            found = self.findings().filter(pk__in=wanted)
            return [(wanted[finding.pk], self._outlined(finding)) for finding in found]
        dots = shapely.centroid(frames)
        return [
            (wanted[finding.pk], self._item(finding, dots[wanted[finding.pk]]))
            for finding in self.findings().defer("sketch").filter(pk__in=wanted)
        ]

    def _frames(self, rows: Sequence[tuple[int, str, list[float]]]) -> np.ndarray:
        """Each finding's bounds as a rectangle in the overlay's system; None if it has no place."""
        frames = np.full(len(rows), None)
        for system in {system for _pk, system, bounds in rows if bounds}:
            positions = [at for at, row in enumerate(rows) if row[2] and row[1] == system]
            boxes = shapely.box(*np.array([rows[at][2] for at in positions]).T)
            frames[positions] = boxes if system == self.system else self._moved(boxes, system)
        return frames

    def _moved(self, boxes: np.ndarray, system: str) -> Sequence[Geometry | None]:
        """All at once, which is far quicker, unless one of them cannot be moved."""
        together = in_system(shapely.geometrycollections(boxes), system, self.system)
        if together is None:
            return [in_system(each, system, self.system) for each in boxes]
        return list(together.geoms)

    def _outlined(self, finding: Finding) -> Item:
        """The piece in question, within its parcel or building; or else all of that."""
        subject, faults = (
            in_system(shapes_of(finding.sketch, role), finding.system, self.system)
            for role in ("subject", "fault")
        )
        if faults is None:
            return self._item(finding, subject)
        return self._item(finding, faults)._replace(context=subject)

    def _item(self, finding: Finding, geometry: Geometry | None) -> Item:
        return Item(
            id=str(finding.pk),
            title=f"{finding.code}. {capfirst(finding.code_label)}",
            text=finding.description or said(finding.detail),
            tone=finding.tone,
            geometry=geometry,
            url=finding.get_absolute_url(),
            group=f"{capfirst(finding.get_subject_display())} {finding.identifier}",
        )

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        project, query = self.access.project.pk, f"?{urlencode(self.conditions)}".rstrip("?")
        return [
            (_("Go to the lists"), reverse("findings", args=[project]) + query),
            ("GeoPackage", reverse("findings-layer", args=[project, "gpkg"]) + query),
            ("GeoJSON", reverse("findings-layer", args=[project, "geojson"]) + query),
        ]

    def detail(self, item_id: str) -> str:
        finding = get_object_or_404(self.access.visible(Finding), pk=whole_number(item_id))
        return render_to_string("protocols/finding_detail.html", {"finding": finding})
