"""Who gives a role, who confirms it, and what a manager cannot reach through either."""

from urllib.parse import urlsplit

import pytest
from django.test import Client
from rest_framework.test import APIClient

from core.models import User
from core.services import accounts
from materials.services import scans
from projects.access import Access
from projects.models import Membership, Project
from projects.roles import Right
from projects.services import members, setup
from tests.world import PROJECT, upload

PASSWORD = "zmyślone-hasło-7"


def route_of(world, name, tail=""):
    membership = Membership.objects.get(project=world.project, user__username=name)
    return world.route(f"members/{membership.pk}/{tail}")


def give(world, role, by="manager", name="nowa", **more):
    """Adds an account that was made without any link."""
    world.users[name] = User.objects.create_user(name)
    body = {"username": name, "role": role, **more}
    return world.api(by).post(world.route("members/"), body).json()


def invite(world, role, by="manager", **more):
    person = {"username": "nowa", "email": "kierownik@example.org"}
    body = {"person": person, "role": role, **more}
    url = world.api(by).post(world.route("members/invite/"), body).json()["url"]
    world.users["nowa"] = User.objects.get(username="nowa")
    return url


def enter(url):
    """A browser that has followed a password link and tried to sign in."""
    client = Client()
    if (answer := client.get(urlsplit(url).path)).status_code == 302:
        client.post(answer.url, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    client.post("/login/", {"username": "nowa", "password": PASSWORD})
    return client


def confirm(world, by, name="nowa", **body):
    return world.api(by).post(route_of(world, name, "confirmation/"), body)


def reads_personal_data(world, name="nowa"):
    return Right.READ_PERSONAL_DATA in Access.of(world.users[name], world.project).rights


def make_admin_a_manager(world):
    Membership.objects.create(project=world.project, user=world.admin, role="manager")


@pytest.mark.parametrize("who", ["manager", "admin"])
def test_nobody_changes_their_own_role(world, who):
    make_admin_a_manager(world)
    route = route_of(world, who)
    assert "their own role" in world.api(who).patch(route, {"role": "staff"}).text
    page = world.browser(who).post(route.removeprefix("/api/v1"), {"role": "geodeta"})
    assert page.status_code == 200
    assert world.api(who).patch(route, {"role": "manager"}).status_code == 200
    assert world.users[who].memberships.get().role == "manager"


def test_an_administrator_who_leaves_cannot_come_back_in_another_role(world):
    make_admin_a_manager(world)
    api = world.api("admin")
    assert api.delete(route_of(world, "admin")).status_code == 204
    assert (
        "own role" in api.post(world.route("members/"), {"username": "admin", "role": "staff"}).text
    )
    form = {"account": world.admin.pk, "role": "staff"}
    world.browser("admin").post(world.page("members/new/"), form)
    assert not world.admin.memberships.exists()


def test_a_county_role_works_at_once_and_opens_personal_data_when_confirmed(world):
    reveal = world.route(f"protocols/{world.protocol().pk}/reveal/")
    assert give(world, "staff")["awaits_confirmation"]
    api = world.api("nowa")
    assert api.post(world.route("materials/"), {"identifier": "P.1"}).status_code == 201
    refused = api.post(reveal)
    assert (refused.status_code, "awaits confirmation" in refused.text) == (403, True)
    assert "awaits confirmation" in world.browser("nowa").get(world.page()).text
    assert confirm(world, "geodeta").json() == {"url": None}
    assert "Tajne" in api.post(reveal).text
    shown = api.get(route_of(world, "nowa")).json()
    assert (shown["given_by"], shown["confirmed_by"]) == ("manager", "geodeta")
    latest = api.get(world.route("history/")).json()["results"]
    change = {"field": "awaits confirmation", "before": "yes", "after": "no"}
    assert [entry["user"] for entry in latest if change in entry["changes"]] == ["geodeta"]


def test_an_unconfirmed_geodeta_does_not_sign(world):
    document = world.issue("staff", "annex-2")
    give(world, "geodeta")
    api, mine = world.api("nowa"), world.route("documents/?mine=true")
    body = {"file": upload("skan.pdf", "x")}
    refused = api.post(world.route(f"documents/{document.pk}/scan/"), body, format="multipart")
    assert (refused.status_code, "awaits confirmation" in refused.text) == (403, True)
    assert api.get(mine).json()["count"] == 0
    assert "your turn" not in world.browser("nowa").get(document.get_absolute_url()).text
    confirm(world, "admin")
    assert "your turn" in world.browser("nowa").get(document.get_absolute_url()).text


def test_those_who_may_confirm_are_asked_to(world):
    give(world, "geodeta", name="druga")
    give(world, "staff")
    asked = {
        role
        for role in world.users
        if "Confirm the role of nowa" in world.api(role).get("/api/v1/duties/").text
    }
    assert asked == {"geodeta", "admin"}
    assert "nowa awaits confirmation" in world.api("geodeta").get("/api/v1/notices/").text
    assert {role: confirm(world, role).status_code for role in ("manager", "druga", "staff")} == {
        "manager": 403,
        "druga": 403,
        "staff": 403,
    }
    assert confirm(world, "druga", "druga").status_code == 403
    assert not reads_personal_data(world)


def test_an_administrator_who_made_the_project_is_its_manager_like_any_other(world):
    world.project = setup.create_project(user=world.admin, values=PROJECT)
    assert give(world, "geodeta", by="admin")["awaits_confirmation"]
    assert confirm(world, "admin").status_code == 403
    give(world, "manager", by="admin", name="drugi")
    give(world, "staff", by="drugi", name="trzecia")
    assert confirm(world, "admin", "trzecia").status_code == 403
    world.users["second"] = User.objects.create_superuser("second")
    assert confirm(world, "second").status_code == 200
    assert reads_personal_data(world)


def test_an_administrator_from_outside_gives_a_confirmed_role_unless_a_manager_holds_the_account(
    world,
):
    assert not give(world, "staff", by="admin", name="pewna")["awaits_confirmation"]
    invite(world, "manager")
    changed = world.api("admin").patch(route_of(world, "nowa"), {"role": "staff"})
    assert changed.json()["awaits_confirmation"]


@pytest.mark.parametrize(
    ("name", "role", "awaits"),
    [
        ("staff", "geodeta", True),
        ("staff", "staff", False),
        ("geodeta", "staff", False),
        ("contractor", "staff", True),
    ],
)
def test_a_changed_role_is_confirmed_anew_unless_it_only_loses_rights(world, name, role, awaits):
    changed = world.api("manager").patch(route_of(world, name), {"role": role, "contractor": None})
    assert changed.json()["awaits_confirmation"] is awaits


def test_a_change_of_role_confirms_nothing(world):
    give(world, "geodeta")
    body = {"role": "staff", "awaits_confirmation": False}
    world.api("manager").patch(route_of(world, "nowa"), body)
    assert "changed meanwhile" in confirm(world, "geodeta", role="geodeta").text
    assert not reads_personal_data(world)


def test_confirming_shuts_out_the_manager_who_used_the_invitation(world):
    browser = enter(invite(world, "staff"))
    token = accounts.issue_token(user=world.nowa)
    mailed = accounts.password_path(User.objects.get(username="nowa"))
    assert browser.get(world.page()).status_code == 200
    assert world.api("geodeta").get(route_of(world, "nowa", "confirmation/")).json() == {
        "email": "kierownik@example.org",
        "made_by": "manager",
        "link_holders": ["manager"],
    }
    link = confirm(world, "geodeta").json()["url"]
    assert browser.get(world.page()).status_code == 302
    assert APIClient().get("/api/v1/me/", HTTP_AUTHORIZATION=f"Token {token}").status_code == 401
    assert enter(mailed).get(world.page()).status_code == 302
    assert User.objects.get(username="nowa").email == ""
    assert enter(link).post(world.page("exports/")).status_code == 302
    assert reads_personal_data(world)


def test_an_invitation_kept_for_later_dies_when_the_role_is_confirmed_on_the_page(world):
    kept = invite(world, "staff")
    page, browser = (
        route_of(world, "nowa", "confirm/").removeprefix("/api/v1"),
        world.browser("geodeta"),
    )
    assert "went through a manager: Manager Testowy" in browser.get(page).text
    done = browser.post(page, {"role": "staff", "email": "nowa@example.org"}, follow=True)
    assert "/password/" in done.text
    assert User.objects.get(username="nowa").email == "nowa@example.org"
    assert enter(kept).get(world.page()).status_code == 302


def test_a_geodeta_gets_no_link_to_an_account_that_works_elsewhere(world):
    invite(world, "staff")
    elsewhere = Project.objects.exclude(pk=world.project.pk).get()
    members.add_member(user=world.outsider, project=elsewhere, account=world.nowa, role="manager")
    assert "Ask an administrator" in confirm(world, "geodeta").text
    assert confirm(world, "admin").json()["url"]


@pytest.mark.parametrize("name", ["staff", "geodeta", "contractor"])
def test_an_administrator_who_manages_the_project_gets_no_way_into_its_accounts(world, name):
    account = world.users[name]
    account.set_password(PASSWORD)
    account.save()
    api, url = world.api("admin"), f"/api/v1/users/{account.pk}/"
    assert api.post(f"{url}password-link/").status_code == 200
    make_admin_a_manager(world)
    assert "Another administrator" in api.post(f"{url}password-link/").text
    assert "Another administrator" in api.patch(url, {"email": "moj@example.org"}).text
    assert api.patch(url, {"licence": "nr 1"}).status_code == 200


def test_a_link_made_by_a_managing_administrator_before_confirmation_dies_with_it(world):
    make_admin_a_manager(world)
    give(world, "staff")
    kept = world.api("admin").post(f"/api/v1/users/{world.nowa.pk}/password-link/").json()["url"]
    assert confirm(world, "geodeta").json()["url"]
    assert enter(kept).get(world.page()).status_code == 302


def test_a_contractor_account_made_by_the_manager_reads_no_declarant_and_is_announced(world):
    protocol = world.protocol()
    document = world.issue("contractor", "annex-6", protocol=protocol.pk)
    invite(world, "contractor", contractor=world.firm.pk)
    api, route = world.api("nowa"), world.route(f"protocols/{protocol.pk}/")
    answers = (
        api.post(f"{route}reveal/"),
        api.post(f"{route}authors/", {"colleague": world.nowa.memberships.get().pk}),
        api.get(world.route(f"documents/{document.pk}/file/")),
    )
    assert [answer.status_code for answer in answers] == [403, 403, 403]
    told = {
        role
        for role in world.users
        if "has added nowa" in world.api(role).get("/api/v1/notices/").text
    }
    assert told == {"geodeta", "contractor", "colleague"}


@pytest.mark.parametrize(
    ("who", "reason"), [("manager", "Scans of operaty"), ("nowa", "Your role awaits")]
)
def test_those_to_whom_scans_are_closed_are_told_why(world, who, reason):
    give(world, "staff")
    material = world.materials("P.1804.2015.2").get()
    (scan,) = scans.add_scans(
        user=world.staff, project=world.project, uploads=[upload("P.1804.2015.2.txt", "x")]
    )
    file, browser = f"scans/{scan.pk}/file/", world.browser(who)
    for answer in (browser.get(world.page(file)), world.api(who).get(world.route(file))):
        assert (answer.status_code, reason in answer.text) == (403, True)
    for page in (material.get_absolute_url(), world.page("scans/")):
        text = browser.get(page).text
        assert (reason in text, file in text) == (True, False)


def test_a_contractor_account_made_by_the_manager_gets_only_the_closed_files_that_it_sent(world):
    invite(world, "contractor", contractor=world.firm.pk)
    submission = world.deliver(world.deliverable("report"), "Jan Zmyślony", "wykaz.bin")
    url = world.route(f"rounds/{submission.pk}/files/{submission.files.get().pk}/")

    def statuses():
        return [world.api(role).get(url).status_code for role in ("manager", "nowa", "colleague")]

    assert statuses() == [403, 403, 200]
    type(submission).objects.update(submitted_by=world.nowa)
    assert statuses() == [403, 200, 200]
