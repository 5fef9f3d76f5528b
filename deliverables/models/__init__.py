from deliverables.models.checks import CheckFinding, RuleSetting, SchemaPack
from deliverables.models.deliveries import Defect, DefectAttachment, Deliverable, Round, RoundFile
from deliverables.models.profile import RuleProfile
from deliverables.models.trials import Trial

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
    "Trial",
]
