"""What a round was checked as and against, and what its check could not look at."""

from deliverables.areas import bounded_obreby
from deliverables.checks.completeness import LIMITS, NO_BOUNDARY, NO_EARLIER_DATA
from deliverables.checks.result import ERROR
from deliverables.models import CheckFinding, Round
from deliverables.models.trials import Checked, was_read
from deliverables.services import packs
from formats.messages import Message, excerpt, msg

_WHOLE_DELIVERY = ("base-absent", "objects-lost", "delivered-elsewhere")


def basis_of(submission: Checked, *, brief: bool = False) -> list[Message]:
    """Sentences for a round's protocols or, `brief`, for pages. Empty if no GML was checked."""
    if not was_read(submission):
        return []
    said = _checked_as(submission, brief=brief)
    if isinstance(submission, Round) and (excused := excused_loss(submission)):
        said.append(
            msg(
                "Round %(number)s had lost a large share of the objects. The reason recorded by "
                "%(name)s: %(reason)s",
                number=excused.number,
                name=str(excused.overridden_by),
                reason=excused.override_reason,
            )
        )
    return said + [limit for limit in LIMITS if _notes(submission, limit)]


def scantness(submission: Round) -> Message | None:
    """The sentence that must go with the verdict of a whole base that holds next to nothing."""
    if not submission.is_scant:
        return None
    return msg(
        "This was sent as a whole base, but holds very few objects of %(base)s: %(count)s.",
        base=submission.deliverable.kind,
        count=submission.own_objects or 0,
    )


def doubts(submission: Round) -> list[Message]:
    """Why a round without errors may still be incomplete, for whoever is about to accept it."""
    found = [scant] if (scant := scantness(submission)) else []
    if _notes(submission, NO_EARLIER_DATA):
        found.append(
            msg(
                "There is no issued data or earlier round to compare it with, so the checks cannot "
                "tell whether it is complete. Judge that from its figures and its map."
            )
        )
    return found


def whole_errors(submission: Round) -> list[CheckFinding]:
    """The first errors that concern the delivery as a whole, such as a wrong or a cut file."""
    rules = list(filter(submission.has_findings_of, _WHOLE_DELIVERY))
    return list(submission.findings.filter(rule__in=rules, severity=ERROR)[:5]) if rules else []


def _checked_as(submission: Checked, *, brief: bool) -> list[Message]:
    """The form of delivery and the issued data that a round or a trial was held to."""
    if submission.changes_only is None:
        mode = msg("This round was checked before PSIP looked at whether a delivery is complete.")
    elif submission.changes_only:
        mode = msg("Checked as changes only.")
    else:
        mode = msg("Checked as a whole base.")
    return [mode, _issued(submission, brief)]


def _issued(submission: Checked, brief: bool) -> Message:
    if not submission.issued:
        return msg("No issued data was compared.")
    return msg(
        "Compared with the issued data %(name)s (SHA-256 %(digest)s).",
        name=submission.issued.name,
        digest=excerpt(submission.issued.file_id, 8 if brief else 64),
    )


def excused_loss(submission: Round) -> Round | None:
    """The last earlier round whose loss of objects a person let through."""
    rounds = submission.deliverable.rounds.all()  # A page that lists them has fetched them.
    earlier = (each for each in rounds if each.number < submission.number)
    return next(filter(is_excused_loss, earlier), None)


def is_excused_loss(submission: Round) -> bool:
    return bool(submission.override_reason) and submission.lost_objects


def outdated(submission: Round) -> list[Message]:
    """What has changed since the round was sent to be checked, so that it may be checked again."""
    deliverable, changes = submission.deliverable, []
    if not deliverable.is_gml:
        return []
    if deliverable.issued_file_id != (submission.issued.file_id if submission.issued else None):
        changes.append(msg("The issued data has changed since this round was checked."))
    if deliverable.changes_only != bool(submission.changes_only):
        changes.append(msg("The form of delivery has changed since this round was checked."))
    if _notes(submission, NO_BOUNDARY) and bounded_obreby(deliverable):
        changes.append(msg("The obręb's boundary has been added since this round was checked."))
    if submission.verdict == Round.Verdict.UNVERIFIED and any(
        item.installed_at > submission.job.created_at for item in packs.installed()
    ):
        changes.append(msg("Schemas have been installed since this round was checked."))
    return changes


def checked_obreby(submission: Checked) -> list[int]:
    """The ids of the obręby outside which the round's check missed no object."""
    unbounded = submission.changes_only is None or _notes(submission, NO_BOUNDARY)
    return [] if unbounded else bounded_obreby(submission.deliverable)


def _notes(submission: Checked, note: Message) -> bool:
    return note.to_json() in (submission.summary or {}).get("notes", ())
