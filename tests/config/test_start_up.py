"""What the settings make of the host's name, and what PSIP says of its libraries."""

import re

import pytest
from django.test import Client

from config import environment
from config.cli import installation
from core.pdf.printer import print_html
from tests.servers import ROOT


def sign_in_status(host_header, origin):
    client = Client(enforce_csrf_checks=True, headers={"Host": host_header, "Origin": origin})
    client.get("/login/", secure=True)
    token = client.cookies["csrftoken"].value
    return client.post("/login/", {"csrfmiddlewaretoken": token}, secure=True).status_code


def test_the_host_header_of_nginx_lets_a_form_through_on_any_port(db, settings):
    settings.ALLOWED_HOSTS = ["psip.example.org"]
    variable = re.search(r"proxy_set_header Host (\S+);", (ROOT / "deploy/nginx.conf").read_text())
    sent = {"$host": "psip.example.org", "$http_host": "psip.example.org:8443"}[variable[1]]
    assert sign_in_status(sent, "https://psip.example.org:8443") == 200


@pytest.mark.parametrize(
    "variables",
    [
        {"PSIP_HOSTS": "psip.example.org:8443, other.example.org"},
        {"PSIP_HOSTS": "psip.example.org", "PSIP_URL": "https://psip.example.org:8443/"},
    ],
)
def test_a_named_port_is_in_links_and_survives_a_proxy_that_drops_it(
    db, settings, monkeypatch, variables
):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    settings.ALLOWED_HOSTS = environment.hosts()
    settings.CSRF_TRUSTED_ORIGINS = environment.own_origins()
    assert environment.public_url() == "https://psip.example.org:8443"
    assert sign_in_status("psip.example.org", "https://psip.example.org:8443") == 200
    assert sign_in_status("psip.example.org", "https://psip.example.org:9000") == 403


@pytest.mark.parametrize("missing", [True, False])
def test_a_missing_harfbuzz_subset_is_said_once(monkeypatch, capsys, caplog, missing):
    monkeypatch.setattr("weasyprint.text.ffi.harfbuzz_subset", None if missing else object())
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    installation.check_printing()
    assert print_html("<p>Zażółć <b>gęślą</b> <i>jaźń</i>").startswith(b"%PDF")
    assert [record.message for record in caplog.records if record.levelname != "INFO"] == []
    assert capsys.readouterr().err.count("HarfBuzz-Subset") == missing
