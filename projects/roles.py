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
    TRANSFORM = auto()


_STAFF: set[Right] = set()

RIGHTS: dict[str, set[Right]] = {
    Role.MANAGER: {Right.SET_UP},
    Role.STAFF: _STAFF,
    Role.GEODETA: _STAFF | set(),
    Role.CONTRACTOR: {Right.TRANSFORM},
}
