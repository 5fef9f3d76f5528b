"""The rosters of other rounds, with which a check compares its files."""

from collections.abc import Iterator
from contextlib import suppress

import shapely
from django.db.models import Q

from core.models import Job
from core.services import files
from deliverables.areas import bounded_obreby
from deliverables.basis import is_excused_loss
from deliverables.checks.completeness import read_roster
from deliverables.checks.roster import EarlierRound, OtherDelivery, Roster
from deliverables.models import Deliverable, Round
from deliverables.models.deliveries import RoundRoster
from deliverables.services.sources import sources_of
from formats.messages import Refusal
from maps.county import obreby_area


def earlier_rounds(deliverable: Deliverable, before: Round | None) -> list[EarlierRound]:
    """Its rounds back to the last whose loss a person let through. With `before`, those before it."""
    rounds = deliverable.rounds.exclude(report=None)
    found = []
    for each in rounds.filter(number__lt=before.number) if before else rounds:
        if not _is_misdelivered(each):
            found.append(EarlierRound(each.number, roster_of(each)))
        if is_excused_loss(each):
            break
    return found


def other_deliveries(deliverable: Deliverable, before: Round | None) -> list[OtherDelivery]:
    """The last round of each deliverable of this base for another place, whichever firm's it is."""
    found = []
    for other in _last_rounds_elsewhere(deliverable, before):
        own_firm = other.contractor_id == deliverable.contractor_id
        # Damage to another deliverable's file is logged, and must not stop this one's check.
        with suppress(files.DamagedFile):
            roster = roster_of(other).within(_area_of(other.deliverable))
            found.append(OtherDelivery(str(other) if own_firm else "", roster))
    return found


def _last_rounds_elsewhere(deliverable: Deliverable, before: Round | None) -> Iterator[Round]:
    if not deliverable.unit_id:
        return
    elsewhere = ~Q(deliverable__unit=deliverable.unit_id)
    if deliverable.obreb_id:
        elsewhere |= Q(deliverable__obreb__isnull=False) & ~Q(
            deliverable__obreb=deliverable.obreb_id
        )
    rounds = Round.objects.filter(
        elsewhere,
        Q(report__isnull=False) | Q(job__state__in=Job.PENDING),
        project=deliverable.project_id,
        deliverable__kind=deliverable.kind,
        deliverable__unit__isnull=False,
    ).select_related("deliverable__project")
    if before:
        rounds = rounds.filter(pk__lt=before.pk)
    last = dict(rounds.order_by("pk").values_list("deliverable", "pk"))
    yield from (each for each in rounds.filter(pk__in=last.values()) if not _is_misdelivered(each))


def _is_misdelivered(submission: Round) -> bool:
    return submission.has_findings_of("delivered-elsewhere") and not (
        submission.override_reason or submission.outcome == Round.Outcome.ACCEPTED
    )


def _area_of(deliverable: Deliverable) -> shapely.Geometry | None:
    return obreby_area(deliverable.project, bounded_obreby(deliverable))


def roster_of(submission: Round) -> Roster:
    """It is read from the round's files when it is first needed, and then kept."""
    if kept := RoundRoster.objects.filter(round=submission).first():
        with suppress(files.DamagedFile):
            return Roster.from_bytes(files.read_stored(kept.file))
    try:
        roster = read_roster(sources_of(submission), submission.deliverable.kind)
    except files.DamagedFile:
        raise
    except Refusal:  # Files that cannot be read deliver nothing.
        roster = Roster.of([])
    stored = files.store(roster.to_bytes())
    RoundRoster.objects.update_or_create(round=submission, defaults={"file": stored})
    return roster
