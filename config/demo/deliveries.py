"""A contract in mid-course: one stage accepted, one under way, one ahead."""

import datetime

from django.core.files.base import ContentFile
from django.utils import timezone

from config.demo import signatures
from config.demo.districts import CENTRES, made_up_boundaries
from config.demo.project import Demo
from config.demo.register import made_up_sketch
from config.demo.village import made_up_hamlet, made_up_village
from core.actors import acting_as
from core.services import jobs
from deliverables.mapping.scenes import round_source
from deliverables.models import Defect, Deliverable, Round
from deliverables.services import planning, review, rounds
from maps.services import request_map
from materials.models import Material
from projects.models import Obreb, Stage
from projects.services import notices, setup

#: Name, and first and last day from today. The periods are made up, like the rest.
_STAGES = (
    ("Etap I: analiza materiałów i osnowa", -120, -30),
    ("Etap II: bazy BDOT500", -45, 60),
    ("Etap III: GESUT i operat", 30, 180),
)


def load(demo: Demo) -> None:
    report, bases = _plan(demo)
    _accept(
        demo,
        _send(demo, report, ContentFile("Sprawozdanie zmyślone.".encode(), "sprawozdanie.txt")),
    )
    with acting_as(demo.users["manager"]):
        planning.accept_stage(user=demo.users["manager"], stage=report.stage)

    pilot, accepted, returned, rejected = bases[:4]
    _village(demo, pilot)
    submission = _send(demo, accepted, _hamlet(demo, accepted))
    _accept(demo, submission)
    signatures.sign(
        demo,
        signatures.issue(demo, "staff", "acceptance", {"round": submission.pk}),
        "geodeta",
        "contractor",
    )
    _send(demo, rejected, _hamlet(demo, rejected, faulty=True))
    submission = _send(demo, returned, _hamlet(demo, returned))
    description = "Brak ogrodzenia wykazanego na szkicu polowym"
    _raise(demo, submission, "Skrajna posesja", description, [_centre(returned) + 30 + 30j])
    _return(demo, submission)
    notices.remind()


def _village(demo: Demo, bdot500: Deliverable) -> None:
    """EGiB and GESUT accepted; BDOT500 returned with pinned defects, and in review again."""
    obreb, manager, staff = _obreb(bdot500), demo.users["manager"], demo.users["staff"]
    cited = {base: _usable(obreb, base) for base in ("BDOT500", "GESUT")}
    village = made_up_village(
        _centre(bdot500),
        teryt=obreb.teryt,
        name=obreb.name,
        boundary=made_up_boundaries()[obreb.number],
        operaty={**cited, "EGiB": cited["BDOT500"][:12]},
        today=timezone.localdate(),
    )
    for kind, content in (("EGiB", village.egib), ("GESUT", village.gesut)):
        with acting_as(manager):
            (deliverable,) = planning.expect(
                user=manager,
                stage=bdot500.stage,
                contractor=bdot500.contractor,
                kind=kind,
                obreby=[obreb],
                note="pilotaż",
            )
        submission = _send(demo, deliverable, demo.sample(f"wies-{kind.lower()}.gml", content))
        if kind == "EGiB":
            _override(demo, submission)
        _accept(demo, submission)
    with acting_as(staff):
        issued = demo.sample("wies-bdot500-wydane.gml", village.issued)
        planning.set_issued_data(user=staff, deliverable=bdot500, upload=issued)

    first = _send(demo, bdot500, demo.sample("wies-bdot500-1.gml", village.first_round))
    flaws, sketch = village.flaws, ContentFile(made_up_sketch("wiata"), "szkic-zmyslony.png")
    displaced = "Wiata jest przesunięta o około 2 m względem szkicu polowego"
    omitted = "Brak placu zabaw widocznego w terenie i na ortofotomapie"
    surface = "Podjazd jest utwardzony, a wykazano grunt naturalny"
    defects = (
        _raise(demo, first, "Wiata na podwórzu", displaced, [flaws.displaced], sketch),
        _raise(demo, first, "Teren szkoły", omitted, flaws.omitted),
        _raise(demo, first, "Podjazd przy skrzyżowaniu", surface, [flaws.misdescribed]),
    )
    _return(demo, first)
    with acting_as(demo.users["contractor"]):
        for defect in defects[:2]:
            text = "Pomierzono w terenie i poprawiono (przykład zmyślony)."
            review.reply(user=demo.users["contractor"], defect=defect, text=text)
    _send(demo, bdot500, demo.sample("wies-bdot500-2.gml", village.second_round))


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


def _obreb(deliverable: Deliverable) -> Obreb:
    return Obreb.objects.get(pk=deliverable.obreb_id or 0)


def _centre(deliverable: Deliverable) -> complex:
    return CENTRES[_obreb(deliverable).number]


def _usable(obreb: Obreb, base: str) -> list[str]:
    usable = Material.objects.filter(
        coverage__obreb=obreb, analyses__verdict__in=["usable", "partly"], **{base.lower(): True}
    )
    return [material.identifier for material in usable]


def _hamlet(demo: Demo, deliverable: Deliverable, *, faulty: bool = False) -> "ContentFile[bytes]":
    obreb = _obreb(deliverable)
    content = made_up_hamlet(
        _centre(deliverable),
        seed=int(obreb.number),
        operaty=_usable(obreb, "BDOT500"),
        today=timezone.localdate(),
        faulty=faulty,
    )
    return demo.sample("bdot500-z-bledami.gml" if faulty else "bdot500.gml", content)


def _send(demo: Demo, deliverable: Deliverable, file: "ContentFile[bytes]") -> Round:
    with acting_as(demo.users["contractor"]):
        submission = rounds.submit(
            user=demo.users["contractor"], deliverable=deliverable, uploads=[file]
        )
    jobs.run(submission.job_id)
    if deliverable.is_gml:
        _draw(demo, submission)
    return submission


def _draw(demo: Demo, submission: Round) -> None:
    """Build the round's map now, so that nobody's first look at the demo waits for it."""
    source = round_source(submission)
    jobs.run(request_map(user=demo.users["contractor"], project=demo.project, source=source).job_id)


def _override(demo: Demo, submission: Round) -> None:
    """EGiB needs the official schemas, which the demo does not have."""
    reason = (
        "Nie wgrano jeszcze urzędowych schematów EGiB, więc zgodności z nimi nie sprawdzono. "
        "Pozostałe kontrole nie wykazały błędów (przykład zmyślony)."
    )
    with acting_as(demo.users["staff"]):
        review.override(user=demo.users["staff"], submission=submission, reason=reason)


def _accept(demo: Demo, submission: Round) -> None:
    with acting_as(demo.users["staff"]):
        review.decide(user=demo.users["staff"], submission=submission, accept=True)


def _raise(
    demo: Demo,
    submission: Round,
    place: str,
    description: str,
    pin: list[complex],
    *uploads: "ContentFile[bytes]",
) -> Defect:
    values = {
        "place": place,
        "description": f"{description} (przykład zmyślony).",
        "basis": "OPZ, rozdział IV (przykład zmyślony)",
        "due_on": timezone.localdate() + datetime.timedelta(2),
    }
    corners = [(round(at.imag, 2), round(at.real, 2)) for at in pin]
    with acting_as(demo.users["staff"]):
        return review.raise_defect(
            user=demo.users["staff"],
            submission=submission,
            values=values,
            pin=corners,
            uploads=uploads,
        )


def _return(demo: Demo, submission: Round) -> None:
    with acting_as(demo.users["staff"]):
        review.decide(user=demo.users["staff"], submission=submission, accept=False)
