from projects.models.activity import Activity
from projects.models.boundaries import ObrebBoundary
from projects.models.counters import Counter
from projects.models.documents import Document, Signature
from projects.models.imports import Import
from projects.models.members import Contractor, Membership
from projects.models.notices import Notice
from projects.models.project import CadastralUnit, Obreb, Project
from projects.models.reexaminations import Reexamination
from projects.models.scope import OperatPeriod, ScopeRow
from projects.models.stages import Stage
from projects.models.tallies import Tally

__all__ = [
    "Activity",
    "CadastralUnit",
    "Contractor",
    "Counter",
    "Document",
    "Import",
    "Membership",
    "Notice",
    "Obreb",
    "ObrebBoundary",
    "OperatPeriod",
    "Project",
    "Reexamination",
    "ScopeRow",
    "Signature",
    "Stage",
    "Tally",
]
