"""A made-up authority with its trusted list, and short ways to have a certificate judged."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from formats.messages import msg
from formats.signatures.demo import DemoAuthority, certificate_of
from formats.signatures.findings import yes
from formats.signatures.sources import Claim
from formats.signatures.trust import Judge

AUTHORITY = DemoAuthority()
#: The same name under another key.
IMPOSTOR = DemoAuthority()
LISTED = AUTHORITY.sources()
INTACT = yes(msg("The signature is intact."))


def day(days):
    return datetime.now(UTC) + timedelta(days=days)


def issue(authority=AUTHORITY, name="Osoba Zmyślona", **options):
    options = {"qualified": True, "days": (-100, 100)} | options
    return certificate_of(authority.pkcs12(name, "", **options), "")


def judged(certificate, *, roots=(), sources=LISTED, at=None, online=False, intact=INTACT, **claim):
    judge = Judge(roots, replace(sources, received_at=at, online=online))
    return judge.signer(Claim(certificate, intact, **claim))


def verdict(signer):
    return f"{signer.trusted.answer} {signer.level}"
