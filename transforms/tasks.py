from core.services import jobs
from transforms.services import computing, runs

jobs.register(runs.JOB, computing.compute_run)
