"""What each role may do. `models.access` says what each may see."""

from enum import StrEnum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    MANAGER = "manager", _("Project manager")
    STAFF = "staff", _("Starostwo staff")
    GEODETA = "geodeta", _("Geodeta Powiatowy")
    CONTRACTOR = "contractor", _("Contractor")


class Right(StrEnum):
    SET_UP = auto()
    EDIT_SCOPE = auto()
    KEEP_INVENTORY = auto()
    ANALYSE = auto()
    AGREE = auto()
    TRANSFORM = auto()
    #: Compare the land register, and keep the list of discrepancies.
    COMPARE = auto()
    #: Draft Annex 6, and issue Annexes 6 and 7.
    WRITE_PROTOCOLS = auto()
    #: Without being their author.
    READ_PERSONAL_DATA = auto()
    #: Open the scans of operaty, which name the owners of land.
    READ_SCANS = auto()
    DELIVER = auto()
    REVIEW = auto()
    ACCEPT_STAGES = auto()
    #: Decide on a signature that the program cannot.
    JUDGE_SIGNATURES = auto()
    #: Confirm a county role that a manager has given.
    CONFIRM_ROLES = auto()


_STAFF = {
    Right.EDIT_SCOPE,
    Right.KEEP_INVENTORY,
    Right.COMPARE,
    Right.REVIEW,
    Right.READ_PERSONAL_DATA,
    Right.READ_SCANS,
    Right.JUDGE_SIGNATURES,
}

RIGHTS: dict[str, set[Right]] = {
    Role.MANAGER: {Right.SET_UP, Right.ACCEPT_STAGES, Right.EDIT_SCOPE, Right.JUDGE_SIGNATURES},
    Role.STAFF: _STAFF,
    Role.GEODETA: _STAFF | {Right.AGREE, Right.CONFIRM_ROLES},
    Role.CONTRACTOR: {
        Right.ANALYSE,
        Right.TRANSFORM,
        Right.COMPARE,
        Right.WRITE_PROTOCOLS,
        Right.DELIVER,
        Right.READ_SCANS,
    },
}

#: The roles that await confirmation when a manager gives them.
COUNTY_ROLES = (Role.STAFF, Role.GEODETA)
#: What such a role lacks until it is confirmed. Nor can it sign: see `services.signing`.
NEEDS_CONFIRMATION = frozenset({Right.READ_PERSONAL_DATA, Right.READ_SCANS, Right.CONFIRM_ROLES})
