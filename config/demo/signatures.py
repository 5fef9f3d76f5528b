"""Documents, signed with certificates that say that they are a demo's."""

from typing import Any

from django.core.files.base import ContentFile

from config.demo.project import Demo
from core.actors import acting_as
from core.forms import validated
from core.services import jobs, trust
from formats.signatures.demo import DemoAuthority
from projects.access import Access
from projects.kinds import KINDS
from projects.models import Document
from projects.services import documents, signing

PASSWORD = "demo"  # noqa: S105 - it guards made-up keys


def load(demo: Demo) -> None:
    authority = DemoAuthority()
    trust.add_roots(user=demo.users["admin"], upload=ContentFile(authority.root, "demo.der"))
    for role in ("contractor", "geodeta", "staff", "manager"):
        demo.sample(_key_name(role), authority.pkcs12(str(demo.users[role]), PASSWORD))
    author = demo.users["contractor"]
    annex = {
        "obreb": demo.project.obreby.get(number="0001").pk,
        "author": str(author),
        "licence": author.licence,
    }
    sign(demo, issue(demo, "contractor", "annex-4", annex), "contractor", "geodeta")


def issue(demo: Demo, role: str, key: str, parameters: dict[str, Any]) -> Document:
    user, kind = demo.users[role], KINDS[key]
    request = validated(kind.form(parameters, access=Access.of(user, demo.project))).request()
    with acting_as(user):
        draft = documents.make_draft(user=user, project=demo.project, kind=kind, request=request)
        jobs.run(documents.issue(user=user, document=draft).job_id)
    return Document.objects.get(pk=draft.pk)


def sign(demo: Demo, document: Document, *roles: str) -> None:
    for role in roles:
        key = ContentFile((demo.samples / _key_name(role)).read_bytes(), _key_name(role))
        with acting_as(demo.users[role]):
            signing.sign_with_key(
                user=demo.users[role], document=document, key=key, password=PASSWORD
            )
        document.refresh_from_db()


def _key_name(role: str) -> str:
    return f"klucz-{role}-haslo-{PASSWORD}.p12"
