"""Whether the parts of an installation work."""

import shutil
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from celery import current_app
from django.conf import settings
from django.db import connection as database
from django.db.models import Count, Q, Sum
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Installation, Job, Pulse, StoredFile
from core.services import periodic
from core.services.jobs import PRINTING, WORK

#: The largest delivery is held twice on its way in.
MIN_FREE_BYTES = 5_000_000_000

_ADVICE = {
    "database": _("Start the database server, and check DATABASE_URL."),
    "broker": _("Start Redis, and check REDIS_URL. No job is lost meanwhile."),
    "worker": _("Start it with “psip worker --queue work”. Waiting jobs will then run."),
    "printer": _("Start it with “psip worker --queue printing”. Waiting jobs will then run."),
    "periodic": _(
        "The log of the “work” worker names the periodic task that fails. "
        "If it names none, start that worker again."
    ),
    "disk": _("Make room on the data folder's disk, but delete nothing from that folder."),
}


class Part(NamedTuple):
    key: str
    label: StrOrPromise
    working: bool

    @property
    def advice(self) -> StrOrPromise:
        return _ADVICE[self.key]


def examine() -> list[Part]:
    probes: list[tuple[str, StrOrPromise, Callable[[], bool]]] = [
        ("database", _("The database answers"), _database),
        ("broker", _("The queue answers"), _broker),
        ("worker", _("A worker takes calculations and checks"), partial(_worker, WORK)),
        ("printer", _("A worker takes documents"), partial(_worker, PRINTING)),
        ("periodic", _("Mail, reminders and the rescue of jobs are not held up"), _periodic),
        ("disk", _("At least 5 GB of disk is free"), _disk),
    ]
    return [Part(key, label, _passes(probe)) for key, label, probe in probes]


def facts() -> list[tuple[StrOrPromise, object]]:
    """What an administrator would otherwise look up on the server."""
    lately = timezone.now() - timedelta(days=1)
    jobs = Job.objects.aggregate(
        pending=Count("pk", filter=Q(state__in=Job.PENDING)),
        failed=Count("pk", filter=Q(state=Job.State.FAILED, finished_at__gte=lately)),
    )
    stored = StoredFile.objects.aggregate(size=Sum("size", default=0))["size"]
    return [
        (_("Database"), database.display_name),
        (_("Jobs waiting or at work"), jobs["pending"]),
        (_("Jobs failed or refused in the last day"), jobs["failed"]),
        (_("Stored files"), filesizeformat(stored)),
        (_("Free disk"), filesizeformat(shutil.disk_usage(settings.DATA_DIR).free)),
        (_("Mail server"), settings.EMAIL_HOST or _("none: notices show only in PSIP")),
    ]


def note_worker(queue: str) -> None:
    if not Pulse.objects.filter(queue=queue).update(seen_at=timezone.now()):
        Pulse.objects.get_or_create(queue=queue, defaults={"seen_at": timezone.now()})


def _passes(probe: Callable[[], bool]) -> bool:
    try:
        return probe()
    except Exception:  # Each driver has errors of its own, and any of them means "no".
        return False


def _database() -> bool:
    Installation.objects.exists()  # Raises if it does not.
    return True


def _broker() -> bool:
    with current_app.connection_for_write(connect_timeout=2) as connection:
        return bool(connection.ensure_connection(max_retries=0))


def _worker(queue: str) -> bool:
    since = timezone.now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    return Pulse.objects.filter(queue=queue, seen_at__gte=since).exists()


def _periodic() -> bool:
    return not periodic.stopped()


def _disk() -> bool:
    return shutil.disk_usage(settings.DATA_DIR).free >= MIN_FREE_BYTES
