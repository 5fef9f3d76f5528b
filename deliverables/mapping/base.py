"""What the overlays about one round share."""

from functools import cached_property
from typing import Any, ClassVar

from django.shortcuts import get_object_or_404

from deliverables.models import Round
from deliverables.models.trials import Checked, kind_of
from maps.registry import Overlay


class RoundOverlay(Overlay):
    """Its name ends in the id of a round, or of a trial, and its places are in that one's system."""

    model: ClassVar[Any] = Round

    @cached_property
    def round(self) -> Checked:
        found: Checked = get_object_or_404(self.access.visible(self.model), pk=self.pk)
        return found

    @property
    def source_key(self) -> str:
        return f"{kind_of(self.round)}-{self.pk}"

    @property
    def system(self) -> str:
        return (self.round.summary or {}).get("system", "")
