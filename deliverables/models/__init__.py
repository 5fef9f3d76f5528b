from deliverables.models.checks import CheckFinding, RuleSetting, SchemaPack
from deliverables.models.deliveries import Defect, DefectAttachment, Deliverable, Round, RoundFile

__all__ = [
    "CheckFinding",
    "Defect",
    "DefectAttachment",
    "Deliverable",
    "Round",
    "RoundFile",
    "RuleSetting",
    "SchemaPack",
]
