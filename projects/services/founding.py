"""Starting a project from a file of obręby, which gives most of its set-up."""

from collections.abc import Mapping
from typing import Any

from django.core import signing
from django.core.files import File
from django.db import transaction

from core.models import StoredFile, User
from formats.districts import Territory, systems
from formats.messages import Refusal, msg
from projects.models import Import, Project
from projects.models.imports import TERRITORY
from projects.services import imports, setup, territory

#: For how long a file that was read can start a project.
_TICKET_SECONDS = 24 * 3600


def read_file(*, user: User, upload: "File[Any]", county: str = "") -> str:
    """Read a county's obręby, and return the ticket by which this user can come back to them.

    No project exists yet to keep them under. `county` chooses one in a file that has several.
    """
    setup.require_creator(user)
    _, extract = territory.store_extract(upload, county)
    return _signer(user).sign(extract.sha256)


def _signer(user: User) -> signing.TimestampSigner:
    return signing.TimestampSigner(salt=f"new project of {user.pk}")


def _extract(user: User, ticket: str) -> StoredFile:
    setup.require_creator(user)
    try:
        return StoredFile.objects.get(sha256=_signer(user).unsign(ticket, _TICKET_SECONDS))
    except (signing.BadSignature, StoredFile.DoesNotExist):
        raise Refusal(msg("That file is no longer at hand. Choose it again.")) from None


def look(*, user: User, ticket: str, options: Mapping[str, Any]) -> Territory:
    """What the file holds. The options are `territory.READING_OPTIONS`."""
    return territory.load(_extract(user, ticket), options)


def proposal(found: Territory) -> dict[str, Any]:
    """The fields of a project that the file tells or suggests."""
    bounds = found.outline.bounds if found.outline else None
    zone_1965, zone_2000 = systems.zones(found.county, found.system, bounds)
    values = {
        "teryt": found.county,
        "county": found.county_name,
        "zone_1965": zone_1965,
        "zone_2000": zone_2000,
    }
    return {name: value for name, value in values.items() if value}


@transaction.atomic
def create_project(
    *,
    user: User,
    ticket: str,
    values: dict[str, Any],
    options: Mapping[str, Any],
    unit_names: Mapping[str, str] | None = None,
    county_outline: bool = False,
) -> Project:
    """Create a project with the file's units, obręby and boundaries, or nothing.

    `values` complete or overrule the `proposal`, but the county stays the file's. With
    `county_outline`, the obręby's outer edge becomes the county's boundary.
    """
    found = look(user=user, ticket=ticket, options=options)
    project = setup.create_project(
        user=user, values=proposal(found) | values | {"teryt": found.county}
    )
    names = {
        code: name for code, name in (unit_names or {}).items() if name and code in found.units
    }
    # The system is named, so that the project's zones cannot change what the user was shown.
    chosen = {"system": found.system, "unit_names": names, "county_outline": county_outline}
    batch = Import.objects.create(
        project=project,
        kind=TERRITORY,
        name=found.name,
        file=_extract(user, ticket),
        created_by=user,
        options={name: value for name, value in {**options, **chosen}.items() if value},
    )
    imports.apply(user=user, batch=batch)
    project.refresh_from_db()
    return project
