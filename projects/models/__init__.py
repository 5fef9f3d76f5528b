from projects.models.activity import Activity
from projects.models.members import Contractor, Membership
from projects.models.project import CadastralUnit, Obreb, Project

__all__ = ["Activity", "CadastralUnit", "Contractor", "Membership", "Obreb", "Project"]
