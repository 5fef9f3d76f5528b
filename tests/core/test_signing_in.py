"""The second factor, forgotten passwords, and sessions that end."""

import re
import smtplib
from datetime import timedelta
from unittest import mock

import pytest
from django.core import mail
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.models import User
from core.services import accounts


def code():
    return f"{totp(TOTPDevice.objects.get().bin_key):06}"


@pytest.fixture
def enrolled(world):
    client = world.browser("staff")
    assert "data:image/png" in client.get("/code/").text
    assert client.post("/code/?next=https://example.org/", {"code": code()}).url == "/account/"
    return client


def test_the_password_alone_then_opens_no_page_no_api_and_not_the_key(world, enrolled):
    assert enrolled.get(world.page()).status_code == 200
    second = world.browser("staff")
    assert second.get(world.page()).url.startswith("/code/?next=")
    assert second.get(world.route()).status_code == 403
    assert second.post("/account/code/").url.startswith("/code/")
    assert "data:image/png" not in second.get("/code/").text


def test_a_code_works_once_and_failures_are_counted(world, enrolled):
    device = TOTPDevice.objects.get()
    used = f"{totp(device.bin_key, t0=0, drift=device.last_t - int(timezone.now().timestamp()) // 30):06}"
    assert "does not work" in world.browser("staff").post("/code/", {"code": used}).text
    assert TOTPDevice.objects.get().throttling_failure_count == 1


def test_an_administrator_can_require_it_which_ends_the_old_token(world):
    api = world.api("staff")
    world.api("admin").patch(f"/api/v1/users/{world.staff.pk}/", {"needs_second_factor": True})
    assert api.get(world.route()).status_code == 401
    assert "data:image/png" in world.browser("staff").get("/", follow=True).text


def test_an_administrator_resets_it_for_a_lost_phone(world, enrolled):
    world.api("admin").delete(f"/api/v1/users/{world.staff.pk}/second-factor/")
    assert world.browser("staff").get(world.page()).status_code == 200


def test_a_forgotten_password_is_mailed_once_and_tells_a_stranger_nothing(world, settings):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "localhost", "https://psip.example"
    User.objects.filter(username="staff").update(email="urzad@example.org")
    client, api = world.browser("stranger"), world.api("staff")
    answers = {
        client.post("/password/", {"email": address}).url
        for address in ("URZAD@example.org", "urzad@example.org", "x@example.org")
    }
    accounts.mail_password_links()
    accounts.mail_password_links()
    (sent,) = mail.outbox
    assert (answers, sent.to) == ({"/login/"}, ["urzad@example.org"])
    form = client.get(re.search(r"https://psip.example(\S+)", sent.body)[1]).url
    client.post(form, dict.fromkeys(("new_password1", "new_password2"), "długie nowe hasło"))
    assert User.objects.get(username="staff").check_password("długie nowe hasło")
    assert api.get(world.route()).status_code == 401


@pytest.mark.parametrize(
    ("error", "tries"), [(ConnectionRefusedError(), 1), (smtplib.SMTPRecipientsRefused({}), 2)]
)
def test_a_link_outlives_a_mail_failure_and_one_bad_address_stops_no_other(world, error, tries):
    User.objects.filter(username__in=["staff", "geodeta"]).update(email="urzad@example.org")
    accounts.ask_for_link("urzad@example.org")
    with mock.patch.object(mail, "send_mail", side_effect=error) as send:
        accounts.mail_password_links()
    accounts.mail_password_links()
    assert (send.call_count, len(mail.outbox)) == (tries, 2)


def test_a_session_ends_after_twelve_hours(world, monkeypatch):
    client, now = world.browser("staff"), timezone.now()
    for hours, status in ((11, 200), (13, 302)):
        monkeypatch.setattr(timezone, "now", lambda hours=hours: now + timedelta(hours=hours))
        assert client.get("/account/").status_code == status


def test_behind_a_proxy_a_guesser_locks_out_only_their_own_address(client, db, settings):
    settings.AXES_CLIENT_IP_CALLABLE = "core.middleware.address_behind_proxy"

    def guess(forwarded):
        data = {"username": "staff", "password": "x"}
        return client.post("/login/", data, headers={"X-Forwarded-For": forwarded}).status_code

    assert [guess(f"192.0.2.{n}, 198.51.100.1") for n in range(10)][-1] == 429
    assert guess("198.51.100.2") == 200


def test_a_reset_for_a_lost_phone_ends_the_token(world, enrolled):
    api = world.api("staff")
    world.api("admin").delete(f"/api/v1/users/{world.staff.pk}/second-factor/")
    assert api.get(world.route()).status_code == 401


def test_refused_letters_do_not_fill_the_round(world, monkeypatch):
    monkeypatch.setattr("core.services.mail._AT_A_TIME", 2)
    User.objects.update(email="urzad@example.org")
    accounts.ask_for_link("urzad@example.org")
    answers = [smtplib.SMTPRecipientsRefused({})] * 2 + [1] * 9
    with mock.patch.object(mail, "send_mail", side_effect=answers):
        accounts.mail_password_links()
    assert User.objects.filter(link_to_mail=False).count() == 2


def test_signing_out_of_an_ended_session_does_not_spoil_the_next_sign_in(world):
    world.staff.set_password("długie nowe hasło")
    world.staff.save()
    client, login = (
        world.browser("stranger"),
        {"username": "staff", "password": "długie nowe hasło"},
    )
    assert client.post(client.post("/logout/").url, login).url == "/"
    assert client.post("/login/?next=/notices/", login).url == "/notices/"


def test_whoever_owes_a_code_is_offered_no_menu_and_no_notices(world, enrolled):
    page = enrolled.get("/account/").text
    assert ("Two-step sign-in is on." in page, "<nav" in page) == (True, True)
    page = world.browser("staff").get("/code/").text
    assert ("<nav" in page, "/notices/" in page, "Sign out" in page) == (False, False, True)
