from core.services import jobs
from maps.services import indexing

jobs.register(indexing.JOB, indexing.index_map)
