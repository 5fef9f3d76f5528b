"""What each stage expects, and the stage's acceptance."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone, translation

from core.models import User
from core.services import records
from deliverables.models import Deliverable
from deliverables.services.issued import set_issued_data as set_issued_data
from deliverables.services.rules import set_severities as set_severities
from deliverables.services.rules import severities as severities
from formats.messages import Refusal, listing, msg
from projects.access import require
from projects.models import CadastralUnit, Contractor, Obreb, Stage
from projects.roles import Right
from projects.services.notices import notify

_ONLY_BASES = msg("Only BDOT500, GESUT and EGiB can be delivered as changes only.")


@transaction.atomic
def expect(
    *,
    user: User,
    stage: Stage,
    contractor: Contractor,
    kind: str,
    units: Sequence[CadastralUnit] = (),
    obreby: Sequence[Obreb] = (),
    note: str = "",
    changes_only: bool = False,
) -> list[Deliverable]:
    """One deliverable for each unit and each obręb given, or with none, one for the whole project."""
    require(user, stage.project, Right.SET_UP)
    stage = _open(stage)
    if changes_only and not Deliverable(kind=kind).is_gml:
        raise Refusal(_ONLY_BASES)
    with translation.override("pl"):
        label = str(Deliverable.Kind(kind).label)
    places: list[tuple[Any, Any]] = [
        *((unit, None) for unit in units),
        *((obreb.unit, obreb) for obreb in obreby),
    ]
    several_units = stage.project.units.count() > 1
    added = []
    for unit, obreb in places or [(None, None)]:
        place = (
            f"{obreb.teryt} {obreb.name}" if obreb and several_units else str(obreb or unit or "")
        )
        name = ", ".join(filter(None, [label, place, note]))
        values = {
            "contractor": contractor,
            "kind": kind,
            "unit": unit,
            "obreb": obreb,
            "note": note,
            "name": name,
            "changes_only": changes_only,
        }
        added.append(records.save(Deliverable(project=stage.project, stage=stage), values))
    return added


@transaction.atomic
def drop(*, user: User, deliverable: Deliverable) -> None:
    """Not one that has had a round."""
    require(user, deliverable.project, Right.SET_UP)
    records.delete(records.locked(deliverable))


@transaction.atomic
def set_changes_only(*, user: User, deliverable: Deliverable, changes_only: bool) -> Deliverable:
    """Expect changes only, or a whole base. Rounds already sent stay as they were checked."""
    require(user, deliverable.project, Right.REVIEW)
    deliverable = records.locked(deliverable)
    if not deliverable.is_gml:
        raise Refusal(_ONLY_BASES)
    if deliverable.state == Deliverable.State.ACCEPTED:
        raise Refusal(msg("The deliverable is accepted, so it no longer changes."))
    if deliverable.changes_only != changes_only:
        text = (
            msg("Changes only are now expected in %(name)s.", name=str(deliverable))
            if changes_only
            else msg("A whole base is now expected in %(name)s.", name=str(deliverable))
        )
        path = deliverable.get_absolute_url()
        notify(deliverable.project_id, text, path, firm_id=deliverable.contractor_id)
    return records.save(deliverable, {"changes_only": changes_only})


@transaction.atomic
def accept_stage(*, user: User, stage: Stage) -> Stage:
    require(user, stage.project, Right.ACCEPT_STAGES)
    stage = _open(stage)
    if waiting := list(stage.deliverables.exclude(state=Deliverable.State.ACCEPTED)):
        raise Refusal(msg("These are not accepted yet: %(names)s.", names=listing(waiting)))
    if stage.status == Stage.State.PLANNED and not stage.deliverables.exists():
        raise Refusal(msg("The stage has not begun, and nothing has been delivered in it."))
    if stage.deliverables.filter(rounds__submitted_by=user).exists():
        raise Refusal(msg("You cannot accept work that you submitted yourself."))
    for firm in set(stage.deliverables.values_list("contractor", flat=True)):
        path = f"{stage.project.get_absolute_url()}stages/"
        notify(
            stage.project_id,
            msg("The stage “%(name)s” is accepted.", name=stage.name),
            path,
            firm_id=firm,
        )
    return records.save(stage, {"accepted_on": timezone.localdate(), "accepted_by": user})


def _open(stage: Stage) -> Stage:
    stage = records.locked(stage)
    if stage.accepted_on:
        raise Refusal(msg("The stage is accepted, so it no longer changes."))
    return stage
