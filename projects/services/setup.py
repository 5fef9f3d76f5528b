"""Setting a project up: its particulars, boundary, units, obręby, firms and stages."""

import json
import re
from dataclasses import asdict
from statistics import fmean
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import models, transaction
from django.utils.translation import gettext as _

from core.models import StoredFile, User
from core.services import files, records
from formats import boundary
from formats.boundary import Boundary
from formats.messages import Problems, Refusal, excerpt, located, msg
from projects.access import require
from projects.models import CadastralUnit, Membership, Obreb, Project, ScopeRow, Stage
from projects.roles import Right, Role
from projects.services import revisions

PROJECT_FIELDS = (
    "name",
    "county",
    "teryt",
    "contract_number",
    "zone_1965",
    "zone_2000",
    "mean_height",
    "office_town",
    "office_name",
    "office_address",
)

Part = TypeVar("Part", bound=models.Model)

_OBREB_LINE = re.compile(r"(?:([0-9]{6}_[0-9])\.)?([0-9]{1,4})[\s;,.–-]+(\S.*)")
_NEXT_OBREB = re.compile(r"[\s;,](0[0-9]{3})[\s;,.–-]+[^\W\d]")


def require_creator(user: User) -> None:
    if not user.may_create_projects:
        raise PermissionDenied


@transaction.atomic
def create_project(*, user: User, values: dict[str, Any]) -> Project:
    """Its creator becomes its manager."""
    require_creator(user)
    project = records.save(Project(), values)
    Membership.objects.create(project=project, user=user, role=Role.MANAGER)
    return project


def update_project(
    *, user: User, project: Project, values: dict[str, Any], seen: int | None = None
) -> Project:
    """`seen`, here and below, is the revision at which the user read what they are changing."""
    require(user, project, Right.SET_UP)
    return _change_project(project, revisions.PARTICULARS, values, seen)


@transaction.atomic
def _change_project(
    project: Project, subject: str, values: dict[str, Any], seen: int | None
) -> Project:
    project = records.locked(project)
    revisions.stamp(project, subject, seen)
    return records.save(project, values)


def set_boundary(
    *, user: User, project: Project, upload: "File[Any] | None", seen: int | None = None
) -> Project:
    """Replace the county's outline, or with None remove it. Earlier runs keep theirs."""
    require(user, project, Right.SET_UP)
    name, original, outline = "", None, None
    if upload is not None:
        name, original = files.store_upload(upload, boundary.MAX_BYTES)
        systems = [project.system_2000, project.system_1965, "1992"]
        read = boundary.read_boundary(files.read_stored(original), name, systems)
        east = [vertex[1] for ring in read.rings for vertex in ring]
        if read.system == boundary.GEOGRAPHIC and abs(fmean(east) - 3 * project.zone_2000) > 2.5:
            cause = msg(
                "the outline lies outside the project's zone %(zone)s.", zone=project.system_2000
            )
            raise Refusal(located(cause, name))
        outline = files.store_json(asdict(read))
    return replace_outline(
        user=user, project=project, name=name, original=original, outline=outline, seen=seen
    )


def replace_outline(
    *,
    user: User,
    project: Project,
    name: str,
    original: StoredFile | None,
    outline: StoredFile | None,
    seen: int | None = None,
) -> Project:
    """`original` is the file that members download, and `outline` its `Boundary` as JSON."""
    require(user, project, Right.SET_UP)
    values = {"boundary_name": name, "boundary_file": original, "outline": outline}
    return _change_project(project, revisions.BOUNDARY, values, seen)


def load_outline(outline: StoredFile | None) -> Boundary | None:
    return Boundary(**json.loads(files.read_stored(outline))) if outline else None


@transaction.atomic
def save_part(
    *, user: User, project: Project, part: Part, values: dict[str, Any], seen: int | None = None
) -> Part:
    """Add or change a unit, an obręb, a firm or a stage."""
    require(user, project, Right.SET_UP)
    records.locked(project)
    part = records.save(
        _changeable(part, seen) if part.pk else part, {**values, "project": project}
    )
    if isinstance(part, Obreb):  # Its rows of the scope are printed and summed under its unit.
        ScopeRow.objects.filter(obreb=part).update(unit=part.unit)
    return part


@transaction.atomic
def delete_part(*, user: User, part: Any, seen: int | None = None) -> None:
    require(user, part.project, Right.SET_UP)
    records.locked(part.project)
    records.delete(_changeable(part, seen))


def _changeable(part: Any, seen: int | None) -> Any:
    part = records.locked(part)
    if isinstance(part, Stage) and part.accepted_on:
        raise Refusal(msg("The stage is accepted, so it no longer changes."))
    revisions.stamp(part.project, part, seen)
    return part


@transaction.atomic
def add_obreby(*, user: User, unit: CadastralUnit, text: str) -> list[Obreb]:
    """Add a pasted list of `0001 Name` lines: all of them, or none."""
    require(user, unit.project, Right.SET_UP)
    records.locked(unit.project)
    problems = Problems(_("List"))
    added = []
    for line, entry in enumerate(text.splitlines(), 1):
        if not entry.strip():
            continue
        match = _OBREB_LINE.fullmatch(entry.strip())
        if not match:
            cause = msg("expected a number and a name, not “%(text)s”.", text=excerpt(entry))
            problems.add(line, cause)
        elif _NEXT_OBREB.search(match[3]):
            problems.add(line, msg("the line holds several obręby. Put each on a line of its own."))
        elif match[1] and match[1] != unit.teryt:
            problems.add(line, msg("this obręb belongs to the unit %(unit)s.", unit=match[1]))
        else:
            obreb = Obreb(project=unit.project, unit=unit, number=match[2].zfill(4), name=match[3])
            try:
                added.append(records.save(obreb))
            except ValidationError as error:
                problems.add(line, msg("%(text)s", text=" ".join(error.messages)))
    problems.refuse_if_any()
    return added
