"""Defects on the map: `defects-12` are those raised up to round 12, and `defects` are all."""

from collections.abc import Sequence
from functools import cached_property

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from deliverables.defect_files import EXPORTS, pin_in_system
from deliverables.models import Defect, Round
from deliverables.models.deliveries import UNSETTLED
from maps.registry import Choice, Item, Overlay, register_overlay
from projects.selection import whole_number


@register_overlay
class DefectsOverlay(Overlay):
    key, label, order = "defects", _("Defects"), 30
    empty = _("No defect has been raised.")

    @cached_property
    def round(self) -> Round | None:
        return get_object_or_404(self.access.visible(Round), pk=self.pk) if self.pk else None

    @property
    def only_open(self) -> bool:
        return self.chosen.get("defects") == "open"

    def defects(self) -> QuerySet[Defect]:
        rows = self.access.visible(Defect).select_related("deliverable")
        return rows.filter(pk__in=self.round.defects_so_far()) if self.round else rows

    def choices(self) -> Sequence[Choice]:
        return [Choice("defects", _("State"), [("", _("All states")), ("open", _("Only open"))])]

    def items(self) -> Sequence[Item]:
        rows = self.defects().filter(state__in=UNSETTLED) if self.only_open else self.defects()
        return [
            Item(
                id=str(defect.pk),
                title=f"{defect.mark}. {defect.place}",
                text=f"{defect.status.label}: {Truncator(defect.description).chars(90)}",
                tone=defect.tone,
                geometry=pin_in_system(defect, self.system),
                url=defect.get_absolute_url(),
                group="" if self.round else defect.deliverable.name,
                mark=defect.mark,
            )
            for defect in rows
        ]

    def links(self) -> Sequence[tuple[StrOrPromise, str]]:
        if not self.defects().exists():
            return []
        name, scope = ("round-defect-layer", [self.pk]) if self.round else ("defect-layer", [])
        query = "?unsettled=on" if self.only_open else ""
        return [
            (label, reverse(name, args=[self.access.project.pk, *scope, kind]) + query)
            for kind, label in EXPORTS.items()
        ]

    def detail(self, item_id: str) -> str:
        rows = self.defects().select_related("round", "closed_in").prefetch_related("attachments")
        context = {
            "defect": get_object_or_404(rows, pk=whole_number(item_id)),
            "project": self.access.project,
            "access": self.access,
            "may": dict.fromkeys(self.access.rights, True),
        }
        return render_to_string("deliverables/defect_detail.html", context)
