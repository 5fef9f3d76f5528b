from core.services import jobs
from protocols.services import comparisons, withdrawal

jobs.register(comparisons.JOB, comparisons.compare)
jobs.register(withdrawal.JOB, withdrawal.undo)
