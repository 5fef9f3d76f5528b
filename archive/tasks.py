from archive import services
from core.services import jobs

jobs.register(services.JOB, services.make)
