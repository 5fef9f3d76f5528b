from core.services import jobs
from transforms.services import calculations, computing, runs

jobs.register(runs.JOB, computing.compute_run)
jobs.register(calculations.JOB, calculations.compute)
