from deliverables.models.checks import CheckFinding, RuleSetting, SchemaPack
from deliverables.models.deliveries import Defect, Deliverable, Round, RoundFile

__all__ = [
    "CheckFinding",
    "Defect",
    "Deliverable",
    "Round",
    "RoundFile",
    "RuleSetting",
    "SchemaPack",
]
