"""A trial's findings and changes on its map. They are a round's lists, under names of their own."""

from deliverables.mapping.changes import Changes
from deliverables.mapping.findings import Findings
from deliverables.models.trials import Trial
from maps.registry import register_overlay


@register_overlay
class TrialFindings(Findings):
    key, model = "trial-findings", Trial


@register_overlay
class TrialChanges(Changes):
    key, model = "trial-changes", Trial
