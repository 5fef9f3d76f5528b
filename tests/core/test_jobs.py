import contextlib
import time
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from core.models import Job, User
from core.services import jobs
from formats.messages import Message, Refusal, msg


@pytest.fixture
def sent(monkeypatch):
    ids = []
    monkeypatch.setattr(jobs, "_send", ids.append)
    return ids


@pytest.fixture
def queue(db, monkeypatch):
    def queue(handler):
        monkeypatch.setitem(jobs._handlers, "test", handler)
        return jobs.enqueue(kind="test", user=User.objects.get_or_create(username="user")[0])

    return queue


def save_a_result(attempt):
    with attempt.finishing():
        User.objects.create(username=f"result{User.objects.count()}")


def results():
    return User.objects.filter(username__startswith="result").count()


def fall_silent():
    Job.objects.update(seen_at=timezone.now() - timedelta(hours=1))


def error_of(job):
    job.refresh_from_db()
    assert job.state == "failed"
    return Message.from_json(job.errors[0]).text()


def test_the_broker_hears_of_a_job_only_on_commit(queue, sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = queue(save_a_result)
        assert sent == []
    assert sent == [job.pk]


def test_a_repeated_message_does_the_work_once(queue):
    job = queue(save_a_result)
    jobs.run(job.pk)
    jobs.run(job.pk)
    job.refresh_from_db()
    assert (job.state, job.progress, results()) == ("done", 100, 1)


def test_a_refusal_is_shown(queue):
    def refuse(attempt):
        raise Refusal(msg("no such zone"))

    job = queue(refuse)
    jobs.run(job.pk)
    assert error_of(job) == "no such zone"


def test_a_crash_while_saving_saves_nothing(queue):
    def crash(attempt):
        with attempt.finishing():
            User.objects.create(username="result")
            raise KeyError("secret")

    job = queue(crash)
    jobs.run(job.pk)
    assert "unexpected error" in error_of(job)
    assert results() == 0


def test_a_lost_message_is_sent_again(queue, sent):
    job = queue(save_a_result)
    jobs.sweep()
    assert sent == []
    fall_silent()
    jobs.sweep()
    jobs.sweep()
    assert sent == [job.pk]


def test_a_worker_taken_for_dead_cannot_save_beside_its_successor(queue, sent):
    def stall(attempt):
        if attempt.job.attempts == 1:
            fall_silent()
            jobs.sweep()
            jobs.run(attempt.job.pk)
        save_a_result(attempt)

    job = queue(stall)
    jobs.run(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts, results()) == ("done", 2, 1)


def test_a_job_that_keeps_killing_its_worker_fails_visibly(queue, sent):
    def die(attempt):
        raise SystemExit

    job = queue(die)
    for _ in range(3):
        with pytest.raises(SystemExit):
            jobs.run(job.pk)
        fall_silent()
        jobs.sweep()
    assert "stopped 3 times" in error_of(job)
    assert sent == [job.pk] * 2


def test_a_broker_that_is_down_loses_no_job(queue, monkeypatch, django_capture_on_commit_callbacks):
    def down(*args, **kwargs):
        raise ConnectionError

    monkeypatch.setattr("config.celery.app.send_task", down)
    with django_capture_on_commit_callbacks(execute=True):
        job = queue(save_a_result)
    assert Job.objects.get(pk=job.pk).state == "queued"


def test_the_sweep_removes_the_folder_of_a_killed_attempt_and_no_other(queue, sent, settings):
    def work(attempt):
        killed = settings.SCRATCH_DIR / f"job-{attempt.job.pk}-0-killed"
        killed.mkdir()
        (killed / "part.pdf").touch()
        jobs.sweep()
        with attempt.finishing():
            left.extend(settings.SCRATCH_DIR.glob("job-*"))
            own.append(attempt.scratch)

    left, own = [], []
    jobs.run(queue(work).pk)
    assert left == own != []


def test_a_job_that_fills_the_disk_says_so(queue):
    def fill(attempt):
        raise OSError(28, "No space left on device")

    job = queue(fill)
    jobs.run(job.pk)
    assert "disk is full" in error_of(job)


@pytest.mark.parametrize("held_by", ["the caller", "the result"])
def test_a_job_does_not_report_against_its_own_lock(
    transactional_db, queue, sent, settings, monkeypatch, caplog, held_by
):
    """The demo does its jobs in one long transaction, and a large result takes long to save."""

    def slowly(attempt):
        if held_by == "the caller":
            time.sleep(0.7)
        with attempt.finishing():
            time.sleep(0.7)

    job, settings.JOB_SILENCE_SECONDS = queue(slowly), 1.8
    if connection.vendor == "sqlite":  # Which gives up waiting for a lock, normally after a minute.
        monkeypatch.setitem(connection.settings_dict["OPTIONS"], "timeout", 0.01)
    with transaction.atomic() if held_by == "the caller" else contextlib.nullcontext():
        jobs.run(job.pk)
    assert (Job.objects.get().state, "database is locked" in caplog.text) == ("done", False)
