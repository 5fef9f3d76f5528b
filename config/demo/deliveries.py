"""A contract in mid-course: one stage accepted, one under way, one ahead."""

import datetime

from django.core.files.base import ContentFile
from django.utils import timezone

from config.demo import signatures
from config.demo.delivery import made_up_gml, made_up_pack
from config.demo.project import Demo
from core.actors import acting_as
from core.services import jobs
from deliverables.models import Deliverable, Round
from deliverables.services import packs, planning, review, rounds
from materials.models import Material
from projects.models import Stage
from projects.services import notices, setup

#: Name, and first and last day from today. The periods are made up, like the rest.
_STAGES = (
    ("Etap I: analiza materiałów i osnowa", -120, -30),
    ("Etap II: bazy BDOT500", -45, 60),
    ("Etap III: GESUT i operat", 30, 180),
)


def load(demo: Demo) -> None:
    packs.install(
        user=demo.users["admin"], upload=demo.sample("schematy-zastepcze.zip", made_up_pack())
    )
    report, bases = _plan(demo)
    _accept(
        demo,
        _send(demo, report, ContentFile("Sprawozdanie zmyślone.".encode(), "sprawozdanie.txt")),
    )
    with acting_as(demo.users["manager"]):
        planning.accept_stage(user=demo.users["manager"], stage=report.stage)

    accepted, returned, reviewed, rejected = bases[:4]
    _send(demo, accepted, _gml(demo, accepted, faulty=True))
    second = _send(demo, accepted, _gml(demo, accepted, faulty=False))
    _accept(demo, second)
    signatures.sign(
        demo,
        signatures.issue(demo, "staff", "acceptance", {"round": second.pk}),
        "geodeta",
        "contractor",
    )
    _send(demo, reviewed, _gml(demo, reviewed, faulty=False))
    _send(demo, rejected, _gml(demo, rejected, faulty=True))
    submission, staff = (
        _send(demo, returned, _gml(demo, returned, faulty=False)),
        demo.users["staff"],
    )
    defect = {
        "place": "Działka 118/2",
        "description": "Brak ogrodzenia wykazanego na szkicu polowym (przykład zmyślony).",
        "basis": "OPZ, rozdział IV (przykład zmyślony)",
        "due_on": timezone.localdate() + datetime.timedelta(2),
    }
    with acting_as(staff):
        review.raise_defect(user=staff, submission=submission, values=defect)
        review.decide(user=staff, submission=submission, accept=False)
    notices.remind()


def _plan(demo: Demo) -> tuple[Deliverable, list[Deliverable]]:
    user, project, today = demo.users["manager"], demo.project, timezone.localdate()
    firm, units = project.contractors.get(), list(project.units.all())
    with acting_as(user):
        first, second, third = (
            setup.save_part(
                user=user,
                project=project,
                part=Stage(review_days=10, mend_days=7),
                values={
                    "name": name,
                    "starts_on": today + datetime.timedelta(start),
                    "due_on": today + datetime.timedelta(end),
                },
            )
            for name, start, end in _STAGES
        )
        (report,) = planning.expect(user=user, stage=first, contractor=firm, kind="report")
        bases = planning.expect(
            user=user,
            stage=second,
            contractor=firm,
            kind="BDOT500",
            obreby=list(project.obreby.all()),
        )
        for kind in ("GESUT", "operat"):
            planning.expect(user=user, stage=third, contractor=firm, kind=kind, units=units)
    return report, bases


def _gml(demo: Demo, deliverable: Deliverable, *, faulty: bool) -> "ContentFile[bytes]":
    usable = Material.objects.filter(
        coverage__obreb=deliverable.obreb, bdot500=True, analyses__verdict__in=["usable", "partly"]
    )
    content = made_up_gml(
        "BDOT500", faulty=faulty, operaty=[material.identifier for material in usable]
    )
    return demo.sample("bdot500-z-bledami.gml" if faulty else "bdot500.gml", content)


def _send(demo: Demo, deliverable: Deliverable, file: "ContentFile[bytes]") -> Round:
    with acting_as(demo.users["contractor"]):
        submission = rounds.submit(
            user=demo.users["contractor"], deliverable=deliverable, uploads=[file]
        )
    jobs.run(submission.job_id)
    return submission


def _accept(demo: Demo, submission: Round) -> None:
    with acting_as(demo.users["staff"]):
        review.decide(user=demo.users["staff"], submission=submission, accept=True)
