"""What the overlays about one round share."""

from functools import cached_property

from django.shortcuts import get_object_or_404

from deliverables.models import Round
from maps.registry import Overlay


class RoundOverlay(Overlay):
    """Its name ends in the round's id, and its places are in the round's own system."""

    @cached_property
    def round(self) -> Round:
        return get_object_or_404(self.access.visible(Round), pk=self.pk)

    @property
    def source_key(self) -> str:
        return f"round-{self.pk}"

    @property
    def system(self) -> str:
        return (self.round.summary or {}).get("system", "")
