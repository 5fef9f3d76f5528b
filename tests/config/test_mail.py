"""Mail, from a real worker to a real SMTP server that asks for STARTTLS and a password."""

import contextlib
import datetime
import email
import email.policy
import http.client
import ipaddress
import os
import re
import ssl
import subprocess
import sys
import urllib.parse

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from benchmarks.rig import Rig, answer, free_port, wait_for
from benchmarks.witness import column
from tests.servers import environment

URL, SENDER, LOGIN = "https://psip.example", "psip@example.org", ("psip", "made-up secret")
#: Loaded by every process. Password links go each second and not every twenty.
HURRIED = """
from config.settings import *
CELERY_BEAT_SCHEDULE["links"]["schedule"] = 1
"""


def write_certificate(path):
    """A self-signed one for 127.0.0.1, with its key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=Made-up mail"), datetime.timedelta(1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(address, critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    path.write_bytes(
        certificate.public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    )


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.append((envelope.mail_from, envelope.rcpt_tos, message))
        return "250 OK"


@contextlib.contextmanager
def mail_server(rig):
    tls, inbox = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Inbox()
    tls.load_cert_chain(rig.variables["SSL_CERT_FILE"])
    server = Controller(
        inbox,
        "127.0.0.1",
        int(rig.variables["PSIP_SMTP_PORT"]),
        server_hostname="localhost",
        ready_timeout=60,
        tls_context=tls,
        require_starttls=True,
        auth_required=True,
        authenticator=lambda *given: AuthResult(
            success=tuple(part.decode() for part in given[-1]) == LOGIN, handled=False
        ),
    )
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mail")
    write_certificate(folder / "mail.pem")
    with environment(folder) as variables:
        variables |= {
            "PSIP_SMTP_HOST": "127.0.0.1",
            "PSIP_SMTP_PORT": str(free_port()),
            "PSIP_SMTP_USER": LOGIN[0],
            "PSIP_SMTP_PASSWORD": LOGIN[1],
            "PSIP_MAIL_FROM": SENDER,
            "PSIP_URL": URL,
            "SSL_CERT_FILE": str(folder / "mail.pem"),
        }
        (folder / "hurried.py").write_text(HURRIED)
        rig = Rig(variables, own_redis=False)
        rig.variables["PYTHONPATH"] += f"{os.pathsep}{folder}"
        rig.variables["DJANGO_SETTINGS_MODULE"] = "hurried"
        with rig.running():
            yield rig


def request(rig, method, path, body=None, headers=None):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", rig.port, 120)) as connection:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.read()
    return response


def submit(rig, path, headers, method="POST", **fields):
    headers = headers | {"Content-Type": "application/x-www-form-urlencoded"}
    return request(rig, method, path, urllib.parse.urlencode(fields), headers).status


def give_address(rig, role):
    address, token = f"{role}@example.org", {"Authorization": f"Token {rig.tokens[role]}"}
    assert submit(rig, "/api/v1/me/", token, "PATCH", email=address) == 200
    return address


def ask_for_link(rig, address):
    cookie = request(rig, "GET", "/password/").getheader("Set-Cookie").partition(";")[0]
    headers = {"Cookie": cookie, "X-CSRFToken": cookie.partition("=")[2]}
    return submit(rig, "/password/", headers, email=address)


def bring_forward(rig, entry):
    """Send the worker now what the scheduler would within a minute."""
    script = (
        f"from config.celery import app; app.send_task(app.conf.beat_schedule[{entry!r}]['task'])"
    )
    subprocess.run([sys.executable, "-c", script], env=rig.variables, check=True)


def test_a_forgotten_password_link_arrives_and_opens(rig):
    address = give_address(rig, "manager")
    with mail_server(rig) as inbox:
        assert ask_for_link(rig, address) == 302
        ((sender, recipients, message),) = wait_for(lambda: inbox, "the link")
    assert (sender, recipients, message["Subject"]) == (SENDER, [address], "[PSIP] Nowe hasło")
    link = re.search(rf"{URL}(\S+)", message.get_content())[1]
    assert request(rig, "GET", link).getheader("Location").endswith("/set-password/")


def test_a_notice_waits_for_a_mail_server_that_is_down_and_then_arrives(rig):
    address = give_address(rig, "staff")
    files = [("files", "sprawozdanie.txt", b"Sprawozdanie")]
    status, delivery = answer(rig.upload("contractor", "deliverables/1/submit/", files))
    assert (status, ask_for_link(rig, give_address(rig, "outsider"))) == (201, 302)
    bring_forward(rig, "mail")
    log = rig.folder / "work.log"
    wait_for(lambda: re.search(r"(?i)ERROR.*notice \d", log.read_text()), "the worker to fail")

    def waiting():
        return column(rig, "SELECT id FROM projects_notice WHERE to_mail")

    def submitted():
        found = (message for _, recipients, message in inbox if recipients == [address])
        return [message for message in found if "Przekazano" in message["Subject"]]

    wait_for(waiting, "the notice to be put back")
    with mail_server(rig) as inbox:
        bring_forward(rig, "mail")
        wait_for(lambda: submitted() and not waiting(), "the notice")
    (message,) = submitted()
    assert f"{URL}/projects/1/rounds/{delivery['id']}/" in message.get_content()
