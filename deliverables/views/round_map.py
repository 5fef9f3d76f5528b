"""A round's first page: its map, with the findings, changes and defects beside it."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from deliverables.services import review
from deliverables.views.rounds import Findings, RoundPage
from maps.registry import PROJECT_SCENES
from maps.views.page import MapPage, SceneChoice
from projects.roles import Right

#: With any of these, the round's address is a link to its table of findings.
_TABLE_PARAMETERS = {*Findings.filter_class.base_filters, "export", "sort", "page"}


class RoundMap(RoundPage, MapPage):
    template_name = "deliverables/round_map.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        """Until the checks have read its GML, a round has no map."""
        if not self.round.report_id or not _TABLE_PARAMETERS.isdisjoint(request.GET):
            return Findings.as_view()(request, **kwargs)
        return super().get(request, **kwargs)

    def scenes(self) -> list[SceneChoice]:
        if not self.round.report_id:
            return []
        register = [
            SceneChoice(name, label, self.round.deliverable.kind != "EGiB", faint=True)
            for name, label, _on in PROJECT_SCENES
            if name == "register"
        ]
        return [
            SceneChoice(f"round-{self.round.pk}", _("This round"), own=True),
            SceneChoice(f"around-{self.round.pk}", _("Other accepted deliveries"), faint=True),
            *register,
        ]

    def system(self) -> str:
        return (self.round.summary or {}).get("system", "")

    def overlays(self) -> list[str]:
        compared = self.round.issued_id or self.round.earlier()
        keys = ["findings", *(["changes"] if compared else []), "defects"]
        return [f"{key}-{self.round.pk}" for key in keys]

    def always_marked(self) -> list[str]:
        return [f"defects-{self.round.pk}"]

    def pin_url(self) -> str:
        reviewing = self.may(Right.REVIEW) and review.is_under_review(self.round)
        return self.url("round-defect", self.round.pk) if reviewing else ""
