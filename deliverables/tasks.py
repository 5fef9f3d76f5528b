from celery import shared_task

from core.services import jobs
from deliverables.services import checking, rounds, trial_checking, trials

jobs.register(rounds.JOB, checking.check_round)
jobs.register(trials.JOB, trial_checking.check_trial)


@shared_task
def clear_trials() -> None:
    trials.clear_expired()
