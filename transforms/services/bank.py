"""Filling and correcting the control-point bank."""

from typing import Any

from django.core.files import File
from django.db import transaction

from core.models import User
from core.services import records
from formats.messages import Refusal, msg
from projects.access import require
from projects.importing import IMPORTERS
from projects.models import Project
from projects.roles import Right
from projects.services import imports, revisions
from transforms.models import BankImport, ControlPoint
from transforms.services.identifying import follow_classes

KEEPERS = (Right.TRANSFORM, Right.KEEP_INVENTORY)
MAX_POINTS, MAX_BYTES = 50_000, 20_000_000
#: Under one number, positions further apart than this are two points.
SAME_POINT_M = 10


def import_points(
    *,
    user: User,
    project: Project,
    upload: "File[Any]",
    system: str,
    stated: dict[str, Any],
    replace: bool = False,
    confirm_outside: bool = False,
) -> BankImport:
    """The import of `transforms.imports` in one step, without its preview.

    `stated` holds attributes for the points whose lines give none. Points far outside the county
    are refused without `confirm_outside`.
    """
    options = {**stated, "system": system, "replace": replace, "confirm_outside": confirm_outside}
    batch = imports.upload(
        user=user, project=project, importer=IMPORTERS["bank"], file=upload, options=options
    )
    done: BankImport = imports.apply_unseen(user=user, batch=batch)
    return done


@transaction.atomic
def update_point(*, user: User, point: ControlPoint, values: dict[str, Any]) -> ControlPoint:
    point = _locked(user, point, clearing=values.get("military") is False)
    for field, value in values.items():
        setattr(point, field, value)
    follow_classes(point)
    return records.save(point)


@transaction.atomic
def delete_point(*, user: User, point: ControlPoint) -> None:
    """Runs keep their own copies of its coordinates."""
    records.delete(_locked(user, point, clearing=True))


def _locked(user: User, point: ControlPoint, *, clearing: bool) -> ControlPoint:
    access = require(user, point.project, *KEEPERS)
    revisions.begin(point.project)
    point = records.locked(point)
    if point.military and clearing and access.contractor:
        raise Refusal(msg("Only the county can clear or delete a point of the military network."))
    return point
