"""Celery's tasks. Each takes an id, or nothing, and calls a service."""

import logging
import threading
import time
from typing import Any

from celery import shared_task
from celery.signals import worker_ready, worker_shutdown
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection

from core.services import accounts, health, jobs, periodic, reference

jobs.register(reference.JOB, reference.run_change)

_scheduler = periodic.Scheduler()


@shared_task
def run_job(job_id: int) -> None:
    jobs.run_apart(job_id)


@shared_task
def sweep_jobs() -> None:
    jobs.sweep()


@shared_task
def mail_password_links() -> None:
    accounts.mail_password_links()


@shared_task
def clear_sessions() -> None:
    call_command("clearsessions")


@worker_ready.connect
def keep_pulse(sender: Any, **_: Any) -> None:
    """From a thread of its own, since a worker busy with long jobs is still a healthy one."""

    def beat() -> None:
        while True:
            try:
                for queue in sender.app.amqp.queues.consume_from:
                    health.note_worker(queue)
            except DatabaseError:
                logging.getLogger(__name__).exception("The worker could not report")
            connection.close()
            time.sleep(settings.JOB_SILENCE_SECONDS / 4)

    threading.Thread(target=beat, daemon=True).start()


@worker_ready.connect
def start_periodic_tasks(sender: Any, **_: Any) -> None:
    if jobs.WORK in sender.app.amqp.queues.consume_from:
        _scheduler.start(sender.app.tasks)


@worker_shutdown.connect
def stop_periodic_tasks(**_: Any) -> None:
    _scheduler.stop()
