from celery import shared_task

from core.services import jobs
from projects.services import documents, notices

jobs.register(documents.JOB, documents.print_document, jobs.PRINTING)


@shared_task
def send_mail() -> None:
    notices.send_mail()


@shared_task
def remind() -> None:
    notices.remind()
