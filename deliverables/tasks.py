from core.services import jobs
from deliverables.services import checking, rounds

jobs.register(rounds.JOB, checking.check_round)
