"""A deadline on a free day passes on the next working day (Civil Code, art. 115)."""

from datetime import date, timedelta
from unittest.mock import patch

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from core.workdays import add_days, is_overdue, is_working_day, last_day
from deliverables.models import Round
from formats.messages import Message
from materials.models import Loan
from projects.models import Notice
from projects.services import notices
from tests.samples import sheets_of

CHRISTMAS, MONDAY = date(2026, 12, 25), date(2026, 12, 28)
DAYS = st.dates(date(2000, 1, 1), date(2090, 1, 1))


def on(today):
    usual = timezone.localdate
    return patch.object(timezone, "localdate", lambda *given: usual(*given) if given else today)


@pytest.mark.parametrize(
    ("start", "days", "working", "end"),
    [
        ("2026-12-11", 14, False, "2026-12-28"),  # Christmas, then a weekend.
        ("2026-12-10", 14, False, "2026-12-28"),  # Christmas Eve is free from 2025,
        ("2024-12-10", 14, False, "2024-12-24"),  # and was not before.
        ("2026-12-09", 14, False, "2026-12-23"),
        ("2026-03-28", 7, False, "2026-04-07"),  # Saturday, Easter Sunday and Monday.
        ("2026-05-28", 7, False, "2026-06-05"),  # Corpus Christi.
        ("2026-12-25", 7, False, "2027-01-04"),
        ("2026-12-22", 2, True, "2026-12-28"),
        ("2026-12-26", 1, True, "2026-12-28"),
    ],
)
def test_the_end_of_a_period(start, days, working, end):
    assert add_days(date.fromisoformat(start), days, working=working).isoformat() == end


@given(DAYS, st.integers(-3, 8))
def test_a_date_is_overdue_once_the_first_working_day_from_it_has_passed(due_on, later):
    today, end = due_on + timedelta(later), last_day(due_on)
    span = [due_on + timedelta(n) for n in range((end - due_on).days + 1)]
    assert [day for day in span if is_working_day(day)] == [end]
    with on(today):
        assert is_overdue(due_on) == (today > end)


@pytest.mark.parametrize(("today", "late"), [(MONDAY, False), (date(2026, 12, 29), True)])
def test_no_mark_calls_a_stored_date_overdue_before_its_working_day_ends(world, today, late):
    deliverable = world.deliverable("report", world.stage(due_on=CHRISTMAS))
    sent = world.deliver(world.deliverable("report"), "a", "a.txt")
    Round.objects.update(review_due_on=CHRISTMAS)
    Loan.objects.create(
        project=world.project,
        material=world.materials("P.1804.2015.1").get(),
        contractor=world.firm,
        lent_on=date(2026, 12, 1),
        due_on=date(2026, 12, 26),
    )
    api, browser = world.api("manager"), world.browser("manager")
    with on(today):
        duties = [
            (duty["due_on"], duty["late"])
            for role in ("manager", "staff", "contractor")
            for duty in world.api(role).get("/api/v1/duties/").data["results"]
            if duty["due_on"] and duty["due_on"] < "2099"
        ]
        assert duties == [("2026-12-28", late)] * 4  # The stage, review, delivery and loan.
        (row,) = api.get("/api/v1/portfolio/").data["results"]
        assert (row["deadline"], row["late_deliverables"]) == (MONDAY, late)
        stage = api.get(world.route(f"stages/{deliverable.stage_id}/")).data
        assert (stage["due_on"], stage["ends_on"]) == ("2026-12-25", "2026-12-28")
        assert (stage["status"] == "late") == late
        assert api.get(world.route("deliverables/?state=late")).data["count"] == late
        assert api.get(world.route(f"rounds/{sent.pk}/")).data["review_due_on"] == "2026-12-28"
        for path in ("/projects/", world.page("materials/loans/"), world.page("stages/")):
            text = browser.get(path).text
            assert ("28.12.2026" in text, 'bad">Overdue' in text) == (True, late), path
        assert "moved from 25.12.2026" in browser.get(world.page("deliverables/")).text
        Notice.objects.all().delete()
        notices.remind()
    told = {Message.from_json(n.message).text().partition(":")[0] for n in Notice.objects.all()}
    assert told == {"Overdue since 28.12.2026" if late else "Due on 28.12.2026"}


def test_a_review_period_in_calendar_days_ends_on_a_working_day(world):
    deliverable = world.deliverable("report", world.stage(review_days=14, working_days=False))
    with on(date(2026, 12, 11)):
        assert world.deliver(deliverable, "a", "a.txt").review_due_on == MONDAY


def test_the_status_and_its_report_end_the_contract_on_the_working_day(world):
    world.stage(due_on=CHRISTMAS)
    api = world.api("manager")
    assert api.get(world.route("status/")).data["deadline"] == MONDAY
    report = api.get(world.route("report/?since=2026-12-01&until=2026-12-31&kind=xlsx"))
    assert "28.12.2026 (przesunięty z 25.12.2026)" in str(sheets_of(report.getvalue()))
