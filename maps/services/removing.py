"""Removing the stored maps of records that are gone."""

from collections.abc import Iterable

from django.db import transaction

from core.models import Job
from maps.models import StoredMap


def remove_maps(maps: Iterable[StoredMap]) -> None:
    """Each goes with its job, which stops if it is running. Its file is not erased here."""
    for stored in maps:
        with transaction.atomic():
            job = Job.objects.filter(pk=stored.job_id)
            list(job.select_for_update())  # Before the map, as the job itself locks them.
            StoredMap.objects.filter(job=stored.job_id).delete()
            job.delete()
