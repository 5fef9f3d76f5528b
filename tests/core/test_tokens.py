"""When API tokens stop working, and what is shown of them."""

from datetime import timedelta
from importlib import import_module
from io import StringIO

import pytest
from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from rest_framework.authtoken.models import Token
from rest_framework.test import APIClient

from core.models import TokenDates, User
from core.services import accounts

OLD, NEW = "zmyślone-hasło-7", "inne-zmyślone-hasło-8"
NEW_TWICE = {"new_password1": NEW, "new_password2": NEW}
TOKEN = "/api/v1/me/token/"


@pytest.fixture
def person(db):
    return User.objects.create_user("ktos", password=OLD)


def program(key):
    return APIClient(headers={"Authorization": f"Token {key}", "Accept-Language": "en"})


def works(key):
    return program(key).get("/api/v1/me/").status_code == 200


def signed_in():
    client = Client()
    client.cookies["django_language"] = "en"
    assert client.post("/login/", {"username": "ktos", "password": OLD}).status_code == 302
    return client


def day(ahead):
    return timezone.localdate() + timedelta(ahead)


@pytest.mark.parametrize("way", ["page", "link", "command"])
def test_a_new_password_revokes_the_token(person, way, monkeypatch):
    key = accounts.issue_token(user=person)
    if way == "page":
        signed_in().post("/account/password/", {"old_password": OLD, **NEW_TWICE})
    elif way == "link":
        client = Client()
        client.post(client.get(accounts.password_path(person)).url, NEW_TWICE)
    else:
        monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
        call_command("changepassword", "ktos", stdout=StringIO())
    assert User.objects.get(pk=person.pk).check_password(NEW)
    assert not works(key)


def test_signing_in_and_editing_the_profile_keep_it_even_if_the_hash_is_upgraded(person):
    User.objects.update(password=(weak := make_password(OLD, salt="short")))
    key = accounts.issue_token(user=person)
    signed_in().post("/account/", {"first_name": "Ktoś"})
    assert User.objects.get(first_name="Ktoś").password != weak
    assert works(key)


def test_switching_an_account_back_on_does_not_revive_its_token(world):
    key = accounts.issue_token(user=world.staff)
    for active in (False, True):
        world.api("admin").patch(f"/api/v1/users/{world.staff.pk}/", {"is_active": active})
    assert not works(key)


def test_the_upgrade_revokes_only_the_tokens_of_accounts_already_switched_off(world):
    kept, _ = (Token.objects.create(user=user) for user in (world.staff, world.rival))
    User.objects.filter(username="rival").update(is_active=False)
    migration = import_module("core.migrations.0006_revoke_inactive_tokens")
    migration.revoke_tokens_of_inactive_accounts(apps, None)
    assert list(Token.objects.all()) == [kept]
    assert program(kept.key).get(TOKEN).json()["expires_on"] is None


def test_a_token_works_through_its_last_day(person):
    key = accounts.issue_token(user=person, expires_on=day(0))
    assert works(key)
    TokenDates.objects.update(expires_on=day(-1))
    answer = program(key).get("/api/v1/me/")
    assert (answer.status_code, f"until {day(-1):%d.%m.%Y}" in answer.text) == (401, True)
    assert "expired" in signed_in().get("/account/").text


def test_the_page_sets_an_expiry_and_a_bad_one_keeps_the_old_token(person):
    browser, key = signed_in(), accounts.issue_token(user=person)
    for wrong in (day(-1), "jutro"):
        browser.post("/account/token/", {"expires_on": wrong})
    assert works(key)
    page = browser.post("/account/token/", {"expires_on": day(30)}, follow=True)
    assert f"{day(30):%d.%m.%Y}" in page.text
    assert not works(key)


def test_a_token_cannot_prolong_itself(person):
    api = program(accounts.issue_token(user=person))
    api = program(api.post(TOKEN, {"expires_on": day(5)}).json()["token"])
    assert api.post(TOKEN, {"expires_on": day(6)}).status_code == 400
    api = program(api.post(TOKEN).json()["token"])
    assert api.get(TOKEN).json()["expires_on"] == str(day(5))


def test_the_last_use_is_shown_without_a_write_on_every_request(person):
    browser, key = signed_in(), accounts.issue_token(user=person)
    assert "no use recorded" in browser.get("/account/").text
    first = program(key).get(TOKEN).json()["last_used_at"]
    with CaptureQueriesContext(connection) as queries:
        assert program(key).get(TOKEN).json()["last_used_at"] == first
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    TokenDates.objects.update(last_used_at=timezone.now() - timedelta(minutes=6))
    assert program(key).get(TOKEN).json()["last_used_at"] > first
    assert "no use recorded" not in browser.get("/account/").text
