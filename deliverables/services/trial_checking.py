"""The worker's part of a trial: a round's check, with nothing changed and nobody told."""

from functools import partial

from core.services import records
from core.services.jobs import Attempt
from deliverables.mapping.scenes import trial_source
from deliverables.models.trials import Trial
from deliverables.services import checking
from deliverables.services.check_settings import issued_in_use, settings_for
from formats.messages import Refusal, msg
from maps.services import request_map


def check_trial(attempt: Attempt) -> None:
    trial = Trial.objects.select_related("deliverable").filter(job=attempt.job).first()
    if trial is None:
        raise Refusal(msg("Someone has just deleted this."))
    deliverable = trial.deliverable
    earlier = deliverable.rounds.exclude(report=None).first()
    basis = {
        "round_before": earlier,
        "issued": issued_in_use(deliverable),
        "changes_only": deliverable.changes_only,
    }
    settings = partial(settings_for, deliverable, attempt.scratch, earlier)
    examined = checking.examine(attempt, list(trial.files.select_related("file")), settings)
    with attempt.finishing():
        records.locked(deliverable)  # So that it is not dropped while the findings are written.
        trial = records.save(records.locked(trial), basis)
        records.save(trial, checking.record(trial, examined))
        if examined.report:
            source = trial_source(trial)
            request_map(user=trial.submitted_by, project=trial.project, source=source)
