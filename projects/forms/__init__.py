"""The forms of a project, and the bases of every app's."""

from projects.forms.base import ForFirm, ProjectScoped, Seen
from projects.forms.imports import EncodingField, MappingForm, OptionsForm, UploadForm
from projects.forms.members import (
    AccountChoice,
    ConfirmationForm,
    InvitationForm,
    MemberForm,
    RoleForm,
    candidates,
)
from projects.forms.setup import (
    BoundaryForm,
    ContractorForm,
    ObrebForm,
    ObrebListForm,
    ProjectForm,
    StageForm,
    UnitForm,
)
from projects.forms.signing import DecisionForm, KeyForm

__all__ = [
    "AccountChoice",
    "BoundaryForm",
    "ConfirmationForm",
    "ContractorForm",
    "DecisionForm",
    "EncodingField",
    "ForFirm",
    "InvitationForm",
    "KeyForm",
    "MappingForm",
    "MemberForm",
    "ObrebForm",
    "ObrebListForm",
    "OptionsForm",
    "ProjectForm",
    "ProjectScoped",
    "RoleForm",
    "Seen",
    "StageForm",
    "UnitForm",
    "UploadForm",
    "candidates",
]
