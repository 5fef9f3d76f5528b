"""Celery's tasks. Each takes an id, or nothing, and calls a service."""

from celery import shared_task

from core.services import jobs


@shared_task
def run_job(job_id: int) -> None:
    jobs.run_apart(job_id)


@shared_task
def sweep_jobs() -> None:
    jobs.sweep()
