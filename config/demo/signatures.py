"""Documents, signed with certificates that say that they are a demo's."""

from typing import Any

from django.core.files.base import ContentFile

from config.demo.project import Demo
from core.actors import acting_as
from core.forms import validated
from core.reference.kinds import KINDS as REFERENCE_KINDS
from core.services import files, jobs, trust
from core.services.reference import Terminal
from core.signature_process import confined
from formats.signatures import sign_with_pkcs12
from formats.signatures.demo import DemoAuthority, certificate_of, seal_reason
from formats.signatures.signing import Caption
from projects.access import Access
from projects.kinds import KINDS
from projects.models import Document
from projects.services import documents, signing

PASSWORD = "demo"  # noqa: S105 - it guards made-up keys
_SEAL, _REVOKED = "pieczec-podpisu-zaufanego", "contractor-uniewazniony"
_DAYS = (-1, 1825)


def load(demo: Demo) -> None:
    """Annex 4 shows a revoked certificate, a podpis zaufany and a qualified signature."""
    _set_up_trust(demo)
    author = demo.users["contractor"]
    annex = {
        "obreb": demo.project.obreby.get(number="0001").pk,
        "author": str(author),
        "licence": author.licence,
    }
    document = issue(demo, "contractor", "annex-4", annex)
    _sign_with(demo, document, "contractor", _REVOKED)
    _sign_as_podpis_zaufany(demo, document, "contractor")
    sign(demo, document, "geodeta")


def _set_up_trust(demo: Demo) -> None:
    """A made-up authority, named in a made-up trusted list, and the keys that it has issued."""
    authority = DemoAuthority()
    holders = {role: role for role in ("contractor", "geodeta", "staff", "manager")}
    keys = {
        name: authority.pkcs12(str(demo.users[role]), PASSWORD, qualified=True)
        for name, role in (holders | {_REVOKED: "contractor"}).items()
    }
    for name, key in (keys | {_SEAL: authority.seal_pkcs12(PASSWORD)}).items():
        demo.sample(_key_name(name), key)
    trust.add_roots(user=demo.users["admin"], upload=ContentFile(authority.root, "demo.der"))
    listed = ContentFile(authority.trusted_list(days=_DAYS), "zmyslona-lista-zaufana.xml")
    Terminal(REFERENCE_KINDS[trust.LISTS]).add([listed])
    revoked = authority.crl([certificate_of(keys[_REVOKED], PASSWORD)], days=(0, _DAYS[1]))
    Terminal(REFERENCE_KINDS[trust.CRLS]).add([ContentFile(revoked, "zmyslona-lista.crl")])


def issue(demo: Demo, role: str, key: str, parameters: dict[str, Any]) -> Document:
    user, kind = demo.users[role], KINDS[key]
    request = validated(kind.form(parameters, access=Access.of(user, demo.project))).request()
    with acting_as(user):
        draft = documents.make_draft(user=user, project=demo.project, kind=kind, request=request)
        jobs.run(documents.issue(user=user, document=draft).job_id)
    return Document.objects.get(pk=draft.pk)


def sign(demo: Demo, document: Document, *roles: str) -> None:
    for role in roles:
        _sign_with(demo, document, role, role)


def _sign_with(demo: Demo, document: Document, role: str, name: str) -> None:
    key = ContentFile((demo.samples / _key_name(name)).read_bytes(), _key_name(name))
    with acting_as(demo.users[role]):
        signing.sign_with_key(user=demo.users[role], document=document, key=key, password=PASSWORD)
    document.refresh_from_db()


def _sign_as_podpis_zaufany(demo: Demo, document: Document, role: str) -> None:
    assert document.file
    user, seal = demo.users[role], (demo.samples / _key_name(_SEAL)).read_bytes()
    field = documents.field_name(document.signers.index(role))
    pdf, reason = files.read_stored(document.file), seal_reason(str(user))
    signed = confined(sign_with_pkcs12, pdf, seal, PASSWORD, field, reason, Caption(str(user)))
    with acting_as(user):
        upload = ContentFile(signed, "podpis-zaufany.pdf")
        signing.upload_signed(user=user, document=document, upload=upload)
    document.refresh_from_db()


def _key_name(holder: str) -> str:
    return f"klucz-{holder}-haslo-{PASSWORD}.p12"
