"""Periodic tasks: the sweep of jobs, mail and reminders. `CELERY_BEAT_SCHEDULE` lists them.

They do not go through a queue, where they would wait behind long jobs. Every `work` worker runs
each in a thread of its own, so a slow mail server does not hold up the sweep either. A task must
therefore be safe to run in several workers at once.
"""

import logging
import threading
import time
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import connection
from django.utils import timezone

from core.models import Pulse

logger = logging.getLogger(__name__)

#: A round may take this many times `JOB_SILENCE_SECONDS` before its task counts as stopped.
_PATIENCE = 5


class Scheduler:
    """Runs each task at once, and then again each time its interval has passed."""

    def __init__(self) -> None:
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self, tasks: Mapping[str, Callable[[], object]]) -> None:
        """`tasks` holds the functions by the names that the schedule gives them."""
        for name, entry in _schedule().items():
            arguments = (name, tasks[entry["task"]])
            self._threads.append(threading.Thread(target=self._repeat, args=arguments, daemon=True))
            self._threads[-1].start()

    def stop(self, seconds: float = 30) -> None:
        """Wait this long for the rounds under way, so that no letter is cut off halfway."""
        self._stopping.set()
        deadline = time.monotonic() + seconds
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))

    def _repeat(self, name: str, task: Callable[[], object]) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            pause = _interval(name)
            try:
                _run_round(name, task)
            except Exception:
                logger.exception("The periodic task “%s” failed", name)
                pause = min(pause, settings.JOB_SILENCE_SECONDS)
            finally:
                connection.close()


def stopped() -> list[str]:
    """The tasks that were started once, but have not finished a round in time in any worker."""
    seen = dict(Pulse.objects.values_list("queue", "seen_at"))
    now, patience = timezone.now(), _PATIENCE * settings.JOB_SILENCE_SECONDS
    return [
        name
        for name in _schedule()
        if now - seen.get(_pulse_key(name), now) > timedelta(seconds=_interval(name) + patience)
    ]


def _run_round(name: str, task: Callable[[], object]) -> None:
    key = _pulse_key(name)
    try:  # Made beforehand, so that a task which never finishes a round is noticed too.
        Pulse.objects.get_or_create(queue=key, defaults={"seen_at": timezone.now()})
    finally:  # On a full disk no row can be written, and it is the sweep that makes room.
        task()
    Pulse.objects.filter(queue=key).update(seen_at=timezone.now())


def _schedule() -> Mapping[str, Any]:
    return settings.CELERY_BEAT_SCHEDULE


def _interval(name: str) -> float:
    return float(_schedule()[name]["schedule"])


def _pulse_key(name: str) -> str:
    return f"task {name}"
