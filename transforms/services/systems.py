"""The local systems that a project keeps by name."""

from django.db import transaction

from core.models import User
from core.services import files, records
from formats.messages import Refusal, msg
from formats.parlok import read_parlok
from projects.access import require, require_own
from projects.models import Project
from projects.roles import Right
from transforms.geodesy.catalogue import local_system
from transforms.geodesy.systems import System
from transforms.models import Calculation, NamedSystem
from transforms.services.bank import KEEPERS


@transaction.atomic
def keep(
    *, user: User, project: Project, name: str, data: bytes, calculation: Calculation | None = None
) -> NamedSystem:
    """Keeps a par.lok under the name in its first line. `name` is the file's."""
    access = require(user, project, *KEEPERS)
    parameters = read_parlok(data, name)
    local_system(parameters, name)
    records.locked(project)
    file = files.store(data)
    same_name = access.visible(NamedSystem).filter(name=parameters.name)
    # The county sees the firms' own systems, but those serve no one else.
    serving = same_name if access.contractor else same_name.filter(contractor=None)
    if twin := serving.filter(file=file).first():
        return twin
    if same_name.exclude(file=file).exists():
        raise Refusal(
            msg(
                "Another local system is kept as “%(name)s”. Delete it first.", name=parameters.name
            )
        )
    values = {
        "name": parameters.name,
        "zone": parameters.zone,
        "degree": len(parameters.to_1965.coefficients) - 1,
    }
    return records.save(
        NamedSystem(
            project=project, contractor=access.contractor, file=file, calculation=calculation
        ),
        values,
    )


def keep_fitted(*, user: User, calculation: Calculation) -> NamedSystem:
    require_own(user, calculation.project, Right.TRANSFORM, calculation.contractor_id)
    result = calculation.files.filter(role="", name="par.lok").first()
    if not result or not calculation.passed:
        raise Refusal(msg("Only a fit that passed its checks can be kept."))
    data = files.read_stored(result.file)
    return keep(
        user=user, project=calculation.project, name=result.name, data=data, calculation=calculation
    )


@transaction.atomic
def forget(*, user: User, system: NamedSystem) -> None:
    """Runs keep their own copies of it."""
    if require(user, system.project, *KEEPERS).contractor != system.contractor:
        raise Refusal(msg("Only those who added a local system can delete it."))
    records.delete(records.locked(system))


def load(system: NamedSystem) -> System:
    return local_system(read_parlok(files.read_stored(system.file), system.name), system.name)
