import re
from importlib import import_module

from django.apps import apps
from django.test import Client
from rest_framework.authtoken.models import Token

from core.models import User
from core.services import accounts

PASSWORD = "zmyślone-hasło-7"


def test_a_new_person_sets_their_own_password_through_a_link_that_works_once(world):
    page = world.browser("admin").post(
        "/people/new/", {"username": "nowa", "is_active": "on"}, follow=True
    )
    link = re.search(r"/password/[\w/-]+", page.text)[0]
    client = Client()
    client.post(client.get(link).url, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert client.post("/login/", {"username": "nowa", "password": PASSWORD}).url == "/"
    assert "został już użyty" in Client().get(link, follow=True).text


def test_user_names_differ_by_more_than_case(world):
    assert (
        "is taken"
        in world.api("admin").post("/api/v1/users/", {"username": "STAFF"}).json()["username"][0]
    )


def test_nobody_promotes_themselves(world):
    answer = (
        world.api("staff").patch("/api/v1/me/", {"licence": "nr 1", "is_superuser": True}).json()
    )
    assert (answer["licence"], answer["is_superuser"]) == ("nr 1", False)


def test_an_administrator_cannot_lock_themselves_out(world):
    assert (
        world.api("admin")
        .patch(f"/api/v1/users/{world.admin.pk}/", {"is_active": False})
        .status_code
        == 400
    )


def test_a_switched_off_account_loses_its_session_and_token(world):
    browser, api = world.browser("staff"), world.api("staff")
    world.api("admin").patch(f"/api/v1/users/{world.staff.pk}/", {"is_active": False})
    assert (browser.get("/").status_code, api.get("/api/v1/me/").status_code) == (302, 401)


def test_a_new_token_replaces_the_old(world):
    api = world.api("staff")
    token = api.post("/api/v1/me/token/").json()["token"]
    assert api.get("/api/v1/me/").status_code == 401
    assert (
        Client().get("/api/v1/me/", headers={"Authorization": f"Token {token}"}).json()["username"]
        == "staff"
    )


def status_with(token):
    return Client().get("/api/v1/me/", headers={"Authorization": f"Token {token}"}).status_code


def test_what_the_database_holds_of_a_token_opens_nothing(world):
    token = accounts.issue_token(user=world.staff)
    stored = Token.objects.get(user=world.staff).key
    assert [status_with(key) for key in (token, stored, stored[1:], "a\0b")] == [200, 401, 401, 401]


def test_a_token_stored_whole_works_before_and_after_it_is_migrated(world):
    token = Token.objects.create(user=world.staff).key
    assert status_with(token) == 200
    import_module("core.migrations.0004_token_digests").digest_tokens(apps, None)
    assert (Token.objects.filter(key=token).exists(), status_with(token)) == (False, 200)


def test_guessing_passwords_is_stopped(db):
    User.objects.create_user("ktos", password=PASSWORD)
    for _ in range(10):
        Client().post("/login/", {"username": "ktos", "password": "wrong"})
    assert Client().post("/login/", {"username": "ktos", "password": PASSWORD}).status_code == 429


def test_pages_are_polish_until_switched(db):
    client = Client(headers={"Accept-Language": "en"})
    assert "Zaloguj się" in client.get("/login/").text
    client.post("/language/", {"language": "en"})
    assert "Sign in" in client.get("/login/").text


def test_an_oversized_request_is_refused_unread(world):
    assert world.browser("staff").post("/account/", CONTENT_LENGTH="3000000000").status_code == 413


def test_a_rename_takes_no_other_persons_name(world):
    User.objects.create_user("Łucja")
    api, url = world.api("admin"), f"/api/v1/users/{world.staff.pk}/"
    names = ("GEODETA", "łucja", "Staff", "lucja")
    assert [api.patch(url, {"username": name}).status_code for name in names] == [
        400,
        400,
        200,
        200,
    ]
