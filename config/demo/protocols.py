"""Two comparisons of a made-up register, its issued lists, and two made-up Annex 6 protocols."""

import datetime

from django.core.files.base import ContentFile
from django.utils import timezone

from config.demo import signatures
from config.demo.cadastre import made_up_cadastre
from config.demo.project import Demo
from config.demo.register import made_up_sketch
from core.actors import acting_as
from core.services import jobs
from projects.services import revisions, signing
from protocols.models import Declarant, Finding
from protocols.services import comparisons, findings, ownerless

#: Made up, as its names say.
DECLARANT = {
    "given_names": "Posiadacz",
    "surname": "Zmyślony (demo)",
    "parents": "zmyślone",
    "without_pesel": True,
    "address": "adres zmyślony",
    "card_number": "ZZZ500000",
    "card_issuer": "organ zmyślony",
    "statement": "Oświadczenie zmyślone: działkę użytkuję nieprzerwanie od 1987 r., po rodzicach.",
}


def load(demo: Demo) -> None:
    with acting_as(demo.users["contractor"]):
        _lists(demo)
        _protocols(demo)


def _lists(demo: Demo) -> None:
    user, project = demo.users["contractor"], demo.project
    firm = project.contractors.get()
    for name, mended in (("egib-zmyslony.swd", False), ("egib-zmyslony-po-poprawkach.swd", True)):
        uploads = {"": [demo.sample(name, made_up_cadastre(mended=mended))]}
        jobs.run(
            comparisons.start(user=user, project=project, contractor=firm, uploads=uploads).job_id
        )
    values = {
        "state": "kept",
        "cause": "Wymaga postępowania administracyjnego (przykład zmyślony).",
    }
    still_open = Finding.objects.filter(state="open")
    findings.change_findings(
        user=user,
        project=project,
        findings=still_open,
        values=values,
        seen=revisions.current(project),
    )
    signatures.sign(
        demo,
        signatures.issue(demo, "contractor", "annex-7", {"obreb": "180404_2.0013"}),
        "contractor",
    )
    obreb = project.obreby.get(number="0007")
    findings.add_finding(
        user=user,
        project=project,
        contractor=firm,
        code=1,
        obreb=obreb,
        subject="parcel",
        number="412/3",
    )


def _protocols(demo: Demo) -> None:
    user, project, today = demo.users["contractor"], demo.project, timezone.localdate()
    values = {
        **dict.fromkeys(("office_town", "court_town"), "Jarosławiu"),
        **dict.fromkeys(("buildings", "structures", "devices"), "brak"),
        "searched_from": today - datetime.timedelta(40),
        "searched_until": today - datetime.timedelta(25),
        "inspected_on": today - datetime.timedelta(12),
        "informants": "sołtysa (dane zmyślone)",
        "land_use": "łąka",
    }
    finding = Finding.objects.filter(subject="parcel", code=2).first()
    protocol = ownerless.create_protocol(user=user, project=project, values=values, finding=finding)
    ownerless.save_declarant(
        user=user, protocol=protocol, declarant=Declarant(), values=DECLARANT, seen=None
    )
    document = signatures.issue(demo, "contractor", "annex-6", {"protocol": protocol.pk})
    signing.upload_scan(
        user=user,
        document=document,
        upload=ContentFile(made_up_sketch("skan protokołu"), "skan-zmyslony.png"),
    )
    document.refresh_from_db()
    signatures.sign(demo, document, "contractor")
    ownerless.create_protocol(
        user=user,
        project=project,
        values={"obreb": project.obreby.get(number="0006"), "parcels": "88, 89/2"},
    )
