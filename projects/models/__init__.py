from projects.models.activity import Activity
from projects.models.counters import Counter
from projects.models.documents import Document, Signature
from projects.models.imports import Import
from projects.models.members import Contractor, Membership
from projects.models.project import CadastralUnit, Obreb, Project
from projects.models.scope import OperatPeriod, ScopeRow

__all__ = [
    "Activity",
    "CadastralUnit",
    "Contractor",
    "Counter",
    "Document",
    "Import",
    "Membership",
    "Obreb",
    "OperatPeriod",
    "Project",
    "ScopeRow",
    "Signature",
]
