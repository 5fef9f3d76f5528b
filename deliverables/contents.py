"""What a round contains, beside the round before."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext

from deliverables.checks.contents.tables import Comparison, Figures, Section
from deliverables.models import Round
from deliverables.models.trials import Checked

#: A headline figure that falls by more than this share of its earlier value is marked.
_MARKED_FALL = 0.1


def _figures(submission: Checked | None) -> Figures | None:
    return (submission.summary or {}).get("contents") if submission else None


@dataclass
class RoundContents:
    """In the language that is active. A round checked by an older PSIP has no figures."""

    round: Checked

    @cached_property
    def earlier(self) -> Round | None:
        return self.round.earlier()

    @property
    def figures(self) -> Figures | None:
        return _figures(self.round)

    @property
    def figures_before(self) -> Figures | None:
        return _figures(self.earlier)

    @cached_property
    def comparison(self) -> Comparison | None:
        return Comparison(self.figures, self.figures_before, gettext) if self.figures else None

    def basis(self) -> str:
        """What the figures are compared with, or why there are none."""
        if not self.figures:
            return gettext(
                "This round was checked before PSIP began to count contents, so it has no figures."
            )
        if not self.earlier:
            return gettext("There is no earlier round to compare with.")
        text = (
            gettext("Compared with round %(number)s.")
            if self.figures_before
            else gettext("Round %(number)s has no figures to compare with.")
        )
        return text % {"number": self.earlier.number}

    def tiles(self) -> list[dict[str, Any]]:
        """The headline, for a page."""
        if not (comparison := self.comparison):
            return []
        return [
            {
                "name": row.name,
                "value": comparison.shown(row.now, row.unit, short=True),
                "before": row.before and comparison.shown(row.before, row.unit, short=True),
                "change": comparison.change(row),
                "fell": row.before and (row.difference or 0) < -_MARKED_FALL * row.before.number,
            }
            for row in comparison.headline().rows
        ]

    def tables(self) -> list[dict[str, Any]]:
        """The full tables, for a page."""
        if not (comparison := self.comparison):
            return []
        return [
            {"title": section.title, "table": comparison.table(section)}
            for section in comparison.sections()
        ]

    def sections(self) -> list[Section]:
        """The headline and the full tables, in numbers."""
        return [self.comparison.headline(), *self.comparison.sections()] if self.comparison else []
