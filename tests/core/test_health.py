from datetime import timedelta

from django.utils import timezone

from core.models import Pulse
from core.services import health, jobs


def test_each_part_is_judged_on_its_own(client, db, monkeypatch):
    def failing():
        answer = client.get("/health/")
        return answer.status_code, [name for name, working in answer.json().items() if not working]

    monkeypatch.setattr(health, "MIN_FREE_BYTES", 0)
    assert failing() == (503, ["worker", "printer"])
    health.note_worker(jobs.WORK)
    health.note_worker(jobs.PRINTING)
    assert failing() == (200, [])
    Pulse.objects.filter(queue=jobs.PRINTING).update(seen_at=timezone.now() - timedelta(hours=1))
    monkeypatch.setattr(health, "MIN_FREE_BYTES", 10**18)
    assert failing() == (503, ["printer", "disk"])


def test_the_page_says_what_to_do_and_how_much_work_waits(world):
    health.note_worker(jobs.WORK)
    jobs.enqueue(kind="any", user=world.staff)
    text = world.browser("admin").get("/health/details/").text
    assert ("--queue printing" in text, "--queue work" in text) == (True, False)
    assert "<dt>Jobs waiting or at work</dt><dd>1</dd>" in text


def test_documents_have_a_queue_of_their_own(
    world, monkeypatch, django_capture_on_commit_callbacks
):
    queues = []
    monkeypatch.setattr("config.celery.app.send_task", lambda *_, queue, **__: queues.append(queue))
    with django_capture_on_commit_callbacks(execute=True):
        world.issue("staff", "annex-2")
        world.deliver(world.deliverable("report"), "a", "a.txt")
    assert queues == [jobs.PRINTING, jobs.PRINTING, jobs.WORK]  # The draft, the issue, the round.
