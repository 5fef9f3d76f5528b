"""Jobs: each ends exactly once, or fails where its user can see it.

Brokers lose and repeat messages, so the row decides everything. A worker claims a job with a
conditional update, reports while it works, and may save its result only while its claim stands.
The sweep sends again whatever has gone silent.
"""

import logging
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.actors import acting_as
from core.forkserver import ForkServer
from core.launcher import module_command
from core.models import Job, User
from core.services import files
from formats.messages import Message, Refusal, msg

logger = logging.getLogger(__name__)

#: The queues. Documents have workers of their own, so that long ones never hold up other work.
WORK, PRINTING = "work", "printing"


class ClaimLost(Exception):
    """The job was given to another worker meanwhile."""


class Attempt:
    """One worker's turn at a job."""

    def __init__(self, job: Job, scratch: Path) -> None:
        self.job = job
        #: A folder for work in progress, removed when the attempt ends.
        self.scratch = scratch
        #: Whether it is inside `finishing`.
        self.saving = False

    def report(self, percent: float, step: Message | None = None) -> None:
        changes: dict[str, Any] = {"step": step.to_json()} if step else {}
        if not self.claim.update(progress=int(percent), seen_at=timezone.now(), **changes):
            raise ClaimLost

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Save the result inside this block: it commits together with the job's end, or not at all."""
        self.saving = True
        try:
            with transaction.atomic():
                if not self.claim.update(
                    state=Job.State.DONE, progress=100, finished_at=timezone.now()
                ):
                    raise ClaimLost
                yield
        finally:
            self.saving = False

    @property
    def claim(self) -> QuerySet[Job]:
        return Job.objects.filter(
            pk=self.job.pk, state=Job.State.RUNNING, attempts=self.job.attempts
        )


Handler = Callable[[Attempt], None]

_handlers: dict[str, Handler] = {}
_queues: dict[str, str] = {}
#: On macOS the system's libraries do not survive a fork, so there each job starts from nothing.
_forks = ForkServer("core.job_process:prepare") if sys.platform == "linux" else None


def register(kind: str, handler: Handler, queue: str = WORK) -> None:
    """Called from an app's `tasks`. The handler must end in `attempt.finishing()`."""
    _handlers[kind], _queues[kind] = handler, queue


def enqueue(*, kind: str, user: User) -> Job:
    job = Job.objects.create(kind=kind, created_by=user, seen_at=timezone.now())
    transaction.on_commit(lambda: _send(job.pk))
    return job


def warm_up() -> None:
    """Start the process that jobs are forked from, so that not even the first waits for imports.
    A worker calls this before it opens any thread or connection."""
    if _forks:
        _forks.start_from_here()


def run_apart(job_id: int) -> None:
    """Do the job in a process of its own.

    A job that is killed, say for its memory, then takes nothing with it, and its memory goes back
    to the system. Celery's process pool cannot promise that: on the file broker it hangs for good
    when an idle child is killed.
    """
    if Job.objects.filter(pk=job_id, state=Job.State.QUEUED).exists():
        connection.close()
        if status := _forks.run(job_id) if _forks else _run_afresh(job_id):
            logger.error("The process of job %s ended with status %s", job_id, status)


def _run_afresh(job_id: int) -> int:
    command = module_command("django", "run_job", str(job_id))
    return subprocess.call(command, stdin=subprocess.DEVNULL)


def run(job_id: int) -> None:
    """Do the job if it is still to be done. Safe to call twice, and at once."""
    job = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).first()
    if job is None:
        return
    unclaimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED, attempts=job.attempts)
    job.attempts += 1
    if not unclaimed.update(state=Job.State.RUNNING, attempts=job.attempts, seen_at=timezone.now()):
        return
    attempt = Attempt(job, settings.SCRATCH_DIR)
    try:
        with (
            tempfile.TemporaryDirectory(
                dir=settings.SCRATCH_DIR, prefix=_prefix(job), ignore_cleanup_errors=True
            ) as scratch,
            _heartbeat(attempt),
            acting_as(job.created_by),
        ):
            attempt.scratch = Path(scratch)
            _handlers[job.kind](attempt)
    except ClaimLost:
        logger.warning("Job %s passed to another worker", job_id)
    except Refusal as refusal:
        _fail(attempt.claim, *refusal.messages)
    except Exception as error:
        logger.exception("Job %s failed", job_id)
        unexpected = msg(
            "The work stopped on an unexpected error, and nothing was saved. "
            "The administrator will find it in the log under job %(job)s.",
            job=job_id,
        )
        _fail(attempt.claim, files.DISK_FULL if files.is_disk_full(error) else unexpected)


def sweep() -> None:
    """Send again the jobs whose message or worker was lost, a bounded number of times."""
    _clear_scratch()  # First, since on a full disk the rest cannot be written.
    now = timezone.now()
    silent = Job.objects.filter(seen_at__lt=now - timedelta(seconds=settings.JOB_SILENCE_SECONDS))
    abandoned = silent.filter(state=Job.State.RUNNING)
    _fail(
        abandoned.filter(attempts__gte=settings.JOB_MAX_ATTEMPTS),
        msg(
            "The worker stopped %(count)s times during this job, perhaps for lack of memory. "
            "Nothing was saved.",
            count=settings.JOB_MAX_ATTEMPTS,
        ),
    )
    abandoned.update(state=Job.State.QUEUED, progress=0, step=None)
    waiting = silent.filter(state=Job.State.QUEUED)
    for job_id in list(waiting.values_list("pk", flat=True)):
        if waiting.filter(pk=job_id).update(seen_at=now):
            _send(job_id)


def _prefix(job: Job) -> str:
    return f"job-{job.pk}-{job.attempts}-"


def _clear_scratch() -> None:
    """Remove what killed processes left. The folders are listed before the claims are read, so
    that of an attempt which begins meanwhile is safe."""
    folders = list(settings.SCRATCH_DIR.glob("job-*"))
    in_use = tuple(map(_prefix, Job.objects.filter(state=Job.State.RUNNING)))
    for folder in folders:
        if not folder.name.startswith(in_use):
            shutil.rmtree(folder, ignore_errors=True)
    files.clear_abandoned()


def _send(job_id: int) -> None:
    try:
        queue = _queues.get(Job.objects.get(pk=job_id).kind, WORK)
        current_app.send_task(
            "core.tasks.run_job", [job_id], queue=queue, retry=False, ignore_result=True
        )
    except Exception:  # The job is safe in its row; the sweep sends it when the broker is back.
        logger.exception("Job %s could not be sent to the broker", job_id)


def _fail(jobs: QuerySet[Job], *messages: Message) -> None:
    errors = [message.to_json() for message in messages]
    jobs.update(state=Job.State.FAILED, errors=errors, finished_at=timezone.now())


@contextmanager
def _heartbeat(attempt: Attempt) -> Iterator[None]:
    """Report from another thread that the job is alive, except while the job is in a transaction
    that holds its row. The report would wait for the job's own lock, and on SQLite end in
    "database is locked". The sweep cannot take a row that is held, so none is needed then."""
    stop = threading.Event()
    held_by_caller = connection.in_atomic_block  # As when the demo is loaded.

    def beat() -> None:
        while not stop.wait(settings.JOB_SILENCE_SECONDS / 6):
            if held_by_caller or attempt.saving:
                continue
            try:
                attempt.claim.update(seen_at=timezone.now())
            except DatabaseError:
                logger.exception("Job %s could not report", attempt.job.pk)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
