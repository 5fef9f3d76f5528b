"""The scheduler in this process. `tests/config/test_workers.py` has it in real workers."""

import threading
from datetime import timedelta

import pytest
from django.db.models import F

from benchmarks.rig import wait_for
from core.models import Pulse
from core.services import health, jobs, periodic


def test_a_task_that_hangs_or_fails_stops_no_other_and_turns_health_red(
    transactional_db, client, settings, monkeypatch
):
    def probe():
        health.note_worker(jobs.WORK)
        health.note_worker(jobs.PRINTING)
        answer = client.get("/health/")
        return answer.status_code, answer.json()["periodic"]

    def fail():
        if not mended.is_set():
            raise RuntimeError("made up")

    monkeypatch.setattr(health, "MIN_FREE_BYTES", 0)
    mended, scheduler = threading.Event(), periodic.Scheduler()
    tasks = {"hangs": mended.wait, "fails": fail, "works": lambda: None}
    settings.CELERY_BEAT_SCHEDULE = {name: {"task": name, "schedule": 0.05} for name in tasks}
    scheduler.start(tasks)
    try:
        wait_for(lambda: Pulse.objects.count() == 3, "each task to start", 30)
        assert probe() == (200, True)
        Pulse.objects.update(seen_at=F("seen_at") - timedelta(minutes=6))
        wait_for(lambda: periodic.stopped() == ["hangs", "fails"], "the third to go on", 30)
        assert probe() == (503, False)
        mended.set()
        wait_for(lambda: probe() == (200, True), "both to go on", 30)
    finally:
        mended.set()
        scheduler.stop()


@pytest.mark.parametrize(("minutes", "stopped"), [(5, []), (7, ["mail"]), (21, ["mail", "remind"])])
def test_each_task_is_judged_by_its_own_interval(db, minutes, stopped):
    for name in ("mail", "remind"):
        periodic._run_round(name, lambda: None)
    Pulse.objects.update(seen_at=F("seen_at") - timedelta(minutes=minutes))
    assert periodic.stopped() == stopped
