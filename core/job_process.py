"""What a worker's fork server loads ahead of the jobs, and what each job's process then does."""

import contextlib
import importlib
from pathlib import Path

import django
from django.conf import settings
from django.db import connections

from core.forkserver import Task


def prepare() -> Task:
    """Only imports: a connection or a thread opened here would be shared by every job."""
    django.setup()
    importlib.import_module(settings.ROOT_URLCONF)  # Notices and documents hold links.
    with contextlib.suppress(OSError):  # Without Pango, only the jobs that print fail.
        importlib.import_module("weasyprint")
    return _run_job


def _run_job(job_id: int) -> None:
    from core.services import jobs

    with contextlib.suppress(OSError):  # The name that `top` and `ps -e` show.
        Path("/proc/self/comm").write_text(f"run_job {job_id}")
    try:
        jobs.run(job_id)
    finally:
        connections.close_all()
