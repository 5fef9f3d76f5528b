from core.services import jobs
from projects.services import documents

jobs.register(documents.JOB, documents.print_document)
