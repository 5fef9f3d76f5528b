from deliverables.models.checks import CheckFinding, RuleSetting, SchemaPack
from deliverables.models.deliveries import Defect, DefectAttachment, Deliverable, Round, RoundFile
from deliverables.models.profile import RuleProfile

__all__ = [
    "CheckFinding",
    "Defect",
    "DefectAttachment",
    "Deliverable",
    "Round",
    "RoundFile",
    "RuleProfile",
    "RuleSetting",
    "SchemaPack",
]
