from core.services import jobs
from protocols.services import comparisons

jobs.register(comparisons.JOB, comparisons.compare)
