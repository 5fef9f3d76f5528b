from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.urls import reverse

from core.reference.kinds import KINDS
from core.services import reference, trust
from formats.messages import Message
from tests.trust.made_up import AUTHORITY, IMPOSTOR, issue, judged, verdict
from tests.world import upload, work


def finished(change):
    work()
    change = reference.changes().get(pk=change.pk)
    return " ".join(Message.from_json(line).text() for line in change.notes + change.job.errors)


def add(world, kind, *contents):
    uploads = [upload(f"plik-{number}", data) for number, data in enumerate(contents)]
    return finished(reference.add(user=world.admin, kind=KINDS[kind], uploads=uploads))


def states(kind):
    return [need.state for need in reference.status_of(KINDS[kind]).needs]


def test_a_list_gives_way_only_to_a_newer_one_of_the_same_signer(world):
    own = issue()
    assert states(trust.LISTS) == ["missing"]
    said = add(world, trust.LISTS, AUTHORITY.trusted_list(number=5))
    assert "SHA-256 fingerprint" in said
    assert "rests on the administrator" in said
    assert "older than" in add(world, trust.LISTS, AUTHORITY.trusted_list(number=4, withdrawn=-1))
    assert "another certificate" in add(world, trust.LISTS, IMPOSTOR.trusted_list(number=6))
    assert verdict(judged(own, sources=trust.trust_sources())) == "yes qualified"
    newer = AUTHORITY.trusted_list(number=7, withdrawn=-1)
    assert "Replaced" in add(world, trust.LISTS, newer, AUTHORITY.trusted_list(number=6))
    assert verdict(judged(own, sources=trust.trust_sources())) == "no neither"


def test_the_published_list_is_downloaded_and_shown_with_its_age(world, shared, serve, settings):
    server = serve(
        {"/www.nccert.pl/tsl/PL_TSL.xml": (shared / "signatures/PL_TSL.xml").read_bytes()}
    )
    settings.REFERENCE_MIRROR, settings.REFERENCE_DOWNLOADS = server.url, True
    said = finished(reference.download(user=world.admin, kind=KINDS[trust.LISTS]))
    assert "“Polish TSL Operator”, SHA-256 fingerprint FE203440 59A1BAE7" in said
    (need,) = reference.status_of(KINDS[trust.LISTS]).needs
    assert need.state == "overdue"
    assert "Qualified issuers: 18; time-stamp services: 14." in [one.text() for one in need.advice]
    for page in ("reference", "health"):
        text = world.browser("admin").get(reverse(page)).content.decode()
        assert "19.09.2023 10:03" in text
        assert "19.12.2023 10:03" in text


def test_a_crl_is_installed_only_if_a_known_authority_signed_it(world):
    own = issue()
    crl = AUTHORITY.crl([own])
    assert "no authority known here" in add(world, trust.CRLS, crl)
    add(world, trust.LISTS, AUTHORITY.trusted_list())
    assert "plik-1: the list names" in add(world, trust.CRLS, crl, IMPOSTOR.crl())
    assert "not a revocation list" in add(world, trust.CRLS, crl[:-5])
    assert "in the future" in add(world, trust.CRLS, AUTHORITY.crl(days=(2, 9)))
    assert trust.trust_sources().crls == ()
    stale = AUTHORITY.crl(days=(-9, -2))
    add(world, trust.CRLS, stale)
    assert states(trust.CRLS) == ["overdue", "off"]
    add(world, trust.CRLS, x509.load_der_x509_crl(crl).public_bytes(Encoding.PEM))
    assert "older than" in add(world, trust.CRLS, stale)
    assert states(trust.CRLS) == ["ready", "off"]
    assert judged(own, sources=trust.trust_sources()).revocation.state == "revoked"


def test_online_checks_are_the_administrators_choice(db, settings):
    assert not trust.trust_sources().online
    settings.REVOCATION_ONLINE = True
    assert trust.trust_sources().online
    assert states(trust.CRLS) == ["on"]
