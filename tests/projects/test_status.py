"""The home page, the portfolio, the pace, the status report and notices."""

from datetime import date, timedelta
from unittest.mock import Mock

from django.core import mail
from django.utils import timezone

from core.actors import acting_as
from core.models import User
from core.workdays import latest_overdue
from deliverables.services import review
from projects.access import Access
from projects.models import Membership, Notice, Project
from projects.services import notices
from projects.status.overview import Overview
from tests.samples import pdf_text, sheets_of
from tests.world import PROJECT


def day(offset):
    return timezone.localdate() + timedelta(offset)


def duties(world, role):
    return [(d["text"], d["late"]) for d in world.api(role).get("/api/v1/duties/").data["results"]]


def told():
    return sorted(set(Notice.objects.values_list("user__username", flat=True)))


def test_work_waits_for_one_side_at_a_time(world):
    deliverable = world.deliverable("report", world.stage(due_on=latest_overdue()))
    assert duties(world, "contractor") == [("To deliver in the stage “Etap 1”: 1", True)]
    assert duties(world, "staff") == duties(world, "rival") == []
    submission = world.deliver(deliverable, "a", "a.txt")
    assert duties(world, "staff") == [(f"Review {submission}", False)]
    assert duties(world, "contractor") == []


def test_the_portfolio_counts_only_what_the_reader_may_see(world):
    world.deliverable("report", world.stage(due_on=latest_overdue()))
    rows = {
        role: world.api(role).get("/api/v1/portfolio/").data["results"]
        for role in ("manager", "rival")
    }
    assert [(row["deadline"], row["late_deliverables"]) for row in rows["manager"]] == [
        (latest_overdue(), 1)
    ]
    assert [row["late_deliverables"] for row in rows["rival"]] == [0]


def test_the_finish_date_follows_the_slowest_work(world):
    def overview():
        return Overview.of(Access.of(world.manager, world.project))

    materials = world.materials(*(f"P.1804.2015.{n}" for n in range(1, 6)), obreby=[world.obreb])
    world.agree(materials.filter(identifier__lte="P.1804.2015.2"))
    assert overview().finish == day(42)  # Two in 28 days, and three to go.
    first, *_ = [world.deliverable("report") for _ in range(3)]
    assert overview().finish is None
    review.decide(user=world.staff, submission=world.deliver(first, "a", "a.txt"), accept=True)
    assert overview().finish == day(56)
    assert overview().to_json()["matrix"] == {
        "180404_2.0001": [{"done": 2, "total": 5}, {"done": 1, "total": 3}]
    }


def test_the_report_counts_the_events_of_its_period(world):
    world.deliver(world.deliverable("report", world.stage(name="=1+1")), "a", "a.txt")

    def report(offset, kind):
        query = {"since": day(offset), "until": day(offset), "kind": kind}
        return world.api("manager").get(world.route("report/"), query).getvalue()

    for offset, count in ((0, "1"), (-1, "0")):
        book = sheets_of(report(offset, "xlsx"))
        events = {row[0]: str(row[1]) for row in book["Zdarzenia w okresie"]}
        assert events["Przekazania"] == count
    assert "=1+1" in [row[0] for row in book["Etapy"]]
    assert "=1+1" in pdf_text(report(0, "pdf"))


def test_a_verdict_is_told_to_the_county_and_the_firm_but_not_its_rival(world):
    world.deliver(world.deliverable("report"), "a", "a.txt")
    assert told() == ["colleague", "contractor", "geodeta", "staff"]
    world.api("staff").post("/api/v1/notices/read/")
    assert {notice.user for notice in Notice.objects.filter(read=True)} == {world.staff}
    notices.send_mail()
    assert mail.outbox == []


def test_a_deadline_is_recalled_once_as_it_nears_and_once_when_past(world, monkeypatch):
    world.deliverable("report", world.stage(due_on=date(2026, 6, 17)))
    counts = []
    for today in [date(2026, 6, number) for number in (12, 14, 15, 18, 19)]:
        monkeypatch.setattr(timezone, "localdate", lambda today=today: today)
        notices.remind()
        counts.append(Notice.objects.filter(user=world.contractor).count())
    assert counts == [0, 1, 1, 2, 2]


def test_mail_is_sent_once_and_survives_a_server_that_is_down(world, settings, monkeypatch):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "https://psip.example"
    User.objects.filter(username="contractor").update(email="wykonawca@example.org")
    deliverable = world.deliverable("report", note="x\nBcc: y@example.org")
    submission = world.deliver(deliverable, "a", "a.txt")
    with monkeypatch.context() as patch:
        patch.setattr(mail, "send_mail", Mock(side_effect=ConnectionRefusedError))
        notices.send_mail()
    notices.send_mail()
    notices.send_mail()
    (sent,) = mail.outbox
    assert sent.recipients() == ["wykonawca@example.org"]
    assert sent.message()["Bcc"] is None
    assert f"https://psip.example{submission.get_absolute_url()}" in sent.body


def test_only_the_administrator_is_told_what_the_installation_lacks(world):
    told = [
        role
        for role in ("admin", "manager")
        if "Upload the certificates" in world.browser(role).get("/").text
    ]
    assert told == ["admin"]


def test_notices_do_not_follow_a_person_out_of_their_firm_or_the_project(world, settings):
    settings.EMAIL_HOST = "localhost"
    for name in ("colleague", "contractor", "geodeta", "staff"):
        User.objects.filter(username=name).update(email=f"{name}@example.org")
    world.deliver(world.deliverable("report"), "a", "a.txt")

    def member(user):
        return world.route(f"members/{user.memberships.get().pk}/")

    api = world.api("manager")
    api.patch(member(world.colleague), {"contractor": world.rival.memberships.get().contractor_id})
    api.delete(member(world.contractor))
    api.patch(member(world.geodeta), {"role": "staff"})
    world.api("admin").patch(f"/api/v1/users/{world.staff.pk}/", {"is_active": False})
    notices.send_mail()
    assert world.api("colleague").get("/api/v1/notices/").data["count"] == 0
    assert {sent.to[0] for sent in mail.outbox} == {"geodeta@example.org"}


def test_the_portfolio_tells_an_administrator_no_false_zero(world):
    world.materials("P.1")
    rows = {
        role: world.browser(role).get("/projects/?q=testowy&export=csv").getvalue().splitlines()[1]
        for role in ("staff", "admin")
    }
    assert rows["staff"].decode() == "Projekt testowy;jarosławski;;Starostwo staff;1;0;0;0;0;0;0"
    assert rows["admin"].decode() == "Projekt testowy;jarosławski;;Administrator;;;;;;;"


def test_an_administrator_who_is_no_member_is_told_so_and_given_no_counts(world):
    world.materials("P.1", obreby=[world.obreb])
    matrices = [
        Overview.of(Access.of(user, world.project)).matrix for user in (world.staff, world.admin)
    ]
    assert [len(matrix[0][1]) for matrix in matrices] == [1, 0]
    told = {
        (role, path): "only as one of its members" in world.browser(role).get(world.page(path)).text
        for role in ("staff", "admin")
        for path in ("materials/", "scope/", "members/")
    }
    assert [key for key in told if told[key]] == [("admin", "materials/"), ("admin", "scope/")]


def test_a_count_in_the_portfolio_leads_to_its_list(world):
    world.materials("P.1", "P.2")
    text = world.browser("staff").get("/projects/").text
    assert f'<a href="{world.page("materials/")}?">2</a>' in text
    assert "discrepancies/" not in text


def test_history_is_searched_by_record_and_by_person_and_sorted_by_action(world):
    with acting_as(world.staff):
        world.materials("Żółty")
    world.materials("Inny")[0].delete()

    def listed(query):
        rows = world.browser("manager").get(world.page(f"history/?{query}")).context["table"].data
        return [(row.entry.object_repr, row.entry.action) for row in rows]

    assert listed("q=zolty") == listed("q=staff+zolty") == [("Żółty", 0)]
    assert listed("q=staff+inny") == []
    assert listed("q=inny&sort=action") == [("Inny", 0), ("Inny", 2)]
    assert listed("q=inny&sort=-action") == [("Inny", 2), ("Inny", 0)]


def test_the_home_page_leaves_a_long_list_of_projects_to_the_portfolio(world):
    for number in range(9):
        project = Project.objects.create(**PROJECT | {"name": f"Umowa {number}"})
        Membership.objects.create(project=project, user=world.staff, role="staff")
    text = world.browser("staff").get("/").text
    assert (text.count("Umowa "), "All projects (10)" in text) == (7, True)


def test_the_portfolio_marks_a_deadline_that_has_passed(world):
    def shown():
        return world.browser("manager").get("/projects/").text

    world.stage(starts_on=day(-19), due_on=day(0))
    assert "Overdue</span>" not in shown()
    world.stage(starts_on=day(-19), due_on=latest_overdue())
    assert f'{latest_overdue():%d.%m.%Y}<br><span class="badge bad">Overdue</span>' in shown()
