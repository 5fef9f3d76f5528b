"""A round's first page: its map, with the findings, changes and defects beside it."""

from typing import Any, ClassVar

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from deliverables.models.trials import was_read
from deliverables.services import review
from deliverables.views.rounds import CheckFindings, CheckPage, Findings, RoundPage
from maps.registry import PROJECT_SCENES
from maps.views.page import MapPage, SceneChoice
from projects.roles import Right

#: With any of these, the round's address is a link to its table of findings.
_TABLE_PARAMETERS = {*Findings.filter_class.base_filters, "export", "sort", "page"}
_OWN_SCENE = {"round": _("This round"), "trial": _("Trial check")}


class CheckMap(CheckPage, MapPage):
    """The map of a round or of a trial."""

    template_name = "deliverables/round_map.html"
    #: Shown in its place until the checks have read the GML.
    table_page: ClassVar[type[CheckFindings]]

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        if not was_read(self.checked) or not _TABLE_PARAMETERS.isdisjoint(request.GET):
            return self.table_page.as_view()(request, **kwargs)
        return super().get(request, **kwargs)

    def named(self, key: str) -> str:
        """The name of one of its scenes or lists. A trial's keys begin with its kind."""
        return f"{self.kind}-{key}-{self.checked.pk}".removeprefix("round-")

    def scenes(self) -> list[SceneChoice]:
        if not was_read(self.checked):
            return []
        register = [
            SceneChoice(name, label, self.checked.deliverable.kind != "EGiB", faint=True)
            for name, label, _on in PROJECT_SCENES
            if name == "register"
        ]
        return [
            SceneChoice(f"{self.kind}-{self.checked.pk}", _OWN_SCENE[self.kind], own=True),
            SceneChoice(self.named("around"), _("Other accepted deliveries"), faint=True),
            *register,
        ]

    def system(self) -> str:
        return (self.checked.summary or {}).get("system", "")

    def overlays(self) -> list[str]:
        compared = self.checked.issued_id or self.checked.earlier()
        return [self.named("findings"), *([self.named("changes")] if compared else [])]


class RoundMap(RoundPage, CheckMap):
    table_page = Findings

    def overlays(self) -> list[str]:
        return [*super().overlays(), self.named("defects")]

    def always_marked(self) -> list[str]:
        return [f"defects-{self.round.pk}"]

    def pin_url(self) -> str:
        reviewing = self.may(Right.REVIEW) and review.is_under_review(self.round)
        return self.url("round-defect", self.round.pk) if reviewing else ""
