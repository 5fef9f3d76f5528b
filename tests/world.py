"""A project with a person in every role, a rival contractor and an outsider."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import pytest
from django.core.files.base import ContentFile
from django.test import Client
from rest_framework.authtoken.models import Token
from rest_framework.test import APIClient

from config.demo.network import made_up_network
from core.forms import validated
from core.models import Job, User
from core.services import jobs
from deliverables.services import planning, review, rounds
from materials.models import Material
from materials.services import analysis, inventory
from projects.access import Access
from projects.kinds import KINDS
from projects.models import CadastralUnit, Contractor, Document, Membership, Obreb, Project, Stage
from projects.services import documents, revisions
from protocols.models import Declarant
from protocols.services import comparisons, ownerless
from transforms.services import runs

PROJECT = {
    "name": "Projekt testowy",
    "county": "jarosławski",
    "teryt": "1804",
    "zone_1965": 1,
    "zone_2000": 8,
    "mean_height": 200,
}
PROTOCOL = {
    "parcels": "12/1",
    **dict.fromkeys(("office_town", "court_town"), "Jarosławiu"),
    **dict.fromkeys(("searched_from", "searched_until", "inspected_on"), date(2026, 3, 2)),
    **dict.fromkeys(
        ("informants", "land_use", "buildings", "structures", "devices"), "Tajne ustalenie"
    ),
}
#: Made up: the PESEL is of someone born in the year 2299.
PERSON = {
    **dict.fromkeys(
        ("given_names", "surname", "parents", "address", "card_issuer", "statement"), "Tajne dane"
    ),
    "pesel": "99723100001",
    "card_number": "ZZZ500000",
}
SECRETS = ("Tajne", PERSON["pesel"], PERSON["card_number"])
MEMBERS = ("manager", "staff", "geodeta", "contractor", "colleague", "rival")


@cache
def network():
    return made_up_network(others=60)


def upload(name, content):
    return ContentFile(content.encode() if isinstance(content, str) else content, name)


def work():
    """Do what a worker would."""
    while job := Job.objects.filter(state=Job.State.QUEUED).first():
        jobs.run(job.pk)


@dataclass
class World:
    project: Project
    users: dict
    firm: Contractor
    unit: CadastralUnit
    obreb: Obreb

    def __getattr__(self, role):
        return self.users[role]

    def browser(self, role):
        client = Client()
        client.cookies["django_language"] = "en"
        if role != "stranger":
            client.force_login(self.users[role], "django.contrib.auth.backends.ModelBackend")
        return client

    def api(self, role):
        client = APIClient(headers={"Accept-Language": "en"})
        client.default_format = "json"
        if role != "stranger":
            token = Token.objects.get_or_create(user=self.users[role])[0]
            client.credentials(HTTP_AUTHORIZATION=f"Token {token.key}")
        return client

    def page(self, path=""):
        return f"/projects/{self.project.pk}/{path}"

    def route(self, path=""):
        return f"/api/v1{self.page(path)}"

    def draft(self, role="contractor", title="Osnowa", **texts):
        texts = {
            "points": network().points,
            "fit": network().fit,
            "control": network().control,
        } | texts
        return runs.create_draft(
            user=self.users[role],
            project=self.project,
            values={"title": title, "persons": [{"name": "Osoba testowa", "licence": "nr 00000"}]},
            uploads={name: upload(f"{name}.txt", text) for name, text in texts.items()},
        )

    def run(self, role="contractor", **options):
        run = runs.start(user=self.users[role], run=self.draft(role, **options))
        work()
        return type(run).objects.get(pk=run.pk)

    def materials(self, *identifiers, **values):
        added = [
            inventory.add_material(
                user=self.staff, project=self.project, values={"identifier": name, **values}
            )
            for name in identifiers
        ]
        return Material.objects.filter(pk__in=[material.pk for material in added])

    def analyse(self, materials, reason="", role="contractor"):
        verdict, seen = "partly" if reason else "usable", revisions.current(self.project)
        analysis.analyse(
            user=self.users[role],
            project=self.project,
            materials=materials,
            verdict=verdict,
            justification=reason,
            seen=seen,
        )

    def agree(self, materials, reason=""):
        self.analyse(materials, reason)
        seen = revisions.current(self.project)
        analysis.review(
            user=self.geodeta,
            project=self.project,
            contractor=self.firm,
            materials=materials,
            agree=True,
            seen=seen,
        )

    def compare(self, content, side=""):
        comparison = comparisons.start(
            user=self.contractor,
            project=self.project,
            contractor=self.firm,
            uploads={side: [upload("egib.swd", content)]},
        )
        work()
        return type(comparison).objects.get(pk=comparison.pk)

    def protocol(self, **values):
        """A complete one, with SECRETS in every personal field."""
        protocol = ownerless.create_protocol(
            user=self.contractor,
            project=self.project,
            values=PROTOCOL | {"obreb": self.obreb} | values,
        )
        ownerless.save_declarant(
            user=self.contractor, protocol=protocol, declarant=Declarant(), values=PERSON, seen=None
        )
        ownerless.attach(
            user=self.contractor, protocol=protocol, uploads=[upload("Tajne-zdjecie.jpg", "x")]
        )
        return type(protocol).objects.get(pk=protocol.pk)

    def stage(self, **values):
        days = {"starts_on": date(2026, 1, 1), "due_on": date(2099, 1, 1), "review_days": 10}
        name = f"Etap {Stage.objects.count() + 1}"
        return Stage.objects.create(project=self.project, **{"name": name} | days | values)

    def deliverable(self, kind="BDOT500", stage=None, **values):
        (added,) = planning.expect(
            user=self.manager,
            stage=stage or self.stage(),
            contractor=self.firm,
            kind=kind,
            obreby=[self.obreb],
            **values,
        )
        return added

    def deliver(self, deliverable, content, name="baza.gml", **values):
        submission = rounds.submit(
            user=self.contractor, deliverable=deliverable, uploads=[upload(name, content)], **values
        )
        work()
        return type(submission).objects.get(pk=submission.pk)

    def defect(self, submission, text="Brak ogrodzenia"):
        values = dict.fromkeys(("place", "description", "basis"), text) | {
            "due_on": date(2099, 1, 1)
        }
        return review.raise_defect(user=self.staff, submission=submission, values=values)

    def document(self, role, key, **parameters):
        user, kind = self.users[role], KINDS[key]
        request = validated(kind.form(parameters, access=Access.of(user, self.project))).request()
        return documents.make_draft(user=user, project=self.project, kind=kind, request=request)

    def issue(self, role, key, **parameters):
        document = documents.issue(
            user=self.users[role], document=self.document(role, key, **parameters)
        )
        work()
        return Document.objects.get(pk=document.pk)


def build_world():
    project = Project.objects.create(**PROJECT)
    users = {
        name: User.objects.create_user(name, first_name=name.title(), last_name="Testowy")
        for name in (*MEMBERS, "outsider")
    }
    users["admin"] = User.objects.create_superuser("admin")
    firm, other = (
        Contractor.objects.create(project=project, name=name) for name in ("Firma A", "Firma B")
    )
    firms = {"contractor": firm, "colleague": firm, "rival": other}
    for name in MEMBERS:
        role = "contractor" if name in firms else name
        Membership.objects.create(
            project=project, user=users[name], role=role, contractor=firms.get(name)
        )
    elsewhere = Project.objects.create(**PROJECT | {"name": "Inny projekt"})
    Membership.objects.create(project=elsewhere, user=users["outsider"], role="manager")
    unit = CadastralUnit.objects.create(project=project, teryt="180404_2", name="Jarosław")
    obreb = Obreb.objects.create(project=project, unit=unit, number="0001", name="Koniaczów")
    return World(project, users, firm, unit, obreb)


@pytest.fixture
def world(db):
    return build_world()
