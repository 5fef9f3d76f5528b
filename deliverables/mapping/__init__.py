"""What deliveries put on the map: their objects, findings, changes and defects."""

from deliverables.mapping import changes, defects, findings, trials
from deliverables.mapping.scenes import round_source

__all__ = ["changes", "defects", "findings", "round_source", "trials"]
