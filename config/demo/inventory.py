"""3,476 made-up materials, with their analysis in every state."""

import datetime

from django.core.files.base import ContentFile
from django.db.models import QuerySet
from django.db.models.functions import Mod
from django.utils import timezone

from config.demo.project import Demo
from config.demo.register import made_up_register, made_up_sketch
from core.actors import acting_as
from materials.models import Material
from materials.services import analysis, loans, scans
from projects.importing import IMPORTERS
from projects.services import imports, revisions

#: For each remainder of a material's id by 10.
_VERDICTS = (
    (range(6), "usable", ""),
    ([6], "partly", "Tylko pomiar sieci uzbrojenia terenu; treść sytuacyjna jest nieaktualna."),
    ([7], "partly", "Tylko budynki i ogrodzenia, po transformacji z układu „1965”."),
    ([8], "unusable", "Brak danych obserwacyjnych i nawiązania do osnowy."),
    ([9], "unusable", "Zastąpiony nowszym pomiarem."),
)


def load(demo: Demo) -> None:
    staff, project = demo.users["staff"], demo.project
    with acting_as(staff):
        file = demo.sample("rejestr-operatow.csv", made_up_register(3476))
        imports.apply(
            user=staff,
            batch=imports.upload(
                user=staff, project=project, importer=IMPORTERS["inventory"], file=file
            ),
        )
        pictured = [
            *_within(demo, "0001", "0013")[:10],
            *_within(demo, "0007", "0013")[:10],
            *_within(demo, "0011", "0013")[:10],
        ]
        sketches = [
            ContentFile(made_up_sketch(str(material)), f"{material}_szkic.png")
            for material in pictured
        ]
        scans.add_scans(
            user=staff,
            project=project,
            uploads=[*sketches, demo.sample("szkic-bez-numeru.png", made_up_sketch("?"))],
        )
        lent_on = timezone.localdate() - datetime.timedelta(20)
        firm = project.contractors.get()
        old = _within(demo, "0009", "0010").filter(year__lt=1995)
        loans.lend(
            user=staff,
            project=project,
            materials=old,
            contractor=firm,
            lent_on=lent_on,
            due_on=lent_on + datetime.timedelta(30),
        )
        loans.take_back(
            user=staff,
            project=project,
            materials=old.filter(year__lt=1985),
            returned_on=timezone.localdate(),
        )
    analyse(demo)


def analyse(demo: Demo) -> None:
    contractor, geodeta, project = demo.users["contractor"], demo.users["geodeta"], demo.project
    with acting_as(contractor):
        for remainders, verdict, reason in _VERDICTS:
            materials = (
                _within(demo, "0001", "0010").annotate(lot=Mod("pk", 10)).filter(lot__in=remainders)
            )
            seen = revisions.current(project)
            analysis.analyse(
                user=contractor,
                project=project,
                materials=materials,
                verdict=verdict,
                justification=reason,
                seen=seen,
            )
    returned = _within(demo, "0008", "0008").filter(analyses__verdict="unusable", year__gt=2005)
    with acting_as(geodeta):
        for reviewed, remark in (
            (returned, "Proszę wskazać operat, który zastępuje ten pomiar."),
            (_within(demo, "0001", "0006"), ""),
        ):
            analysis.review(
                user=geodeta,
                project=project,
                contractor=project.contractors.get(),
                materials=reviewed,
                agree=not remark,
                remark=remark,
                seen=revisions.current(project),
            )


def _within(demo: Demo, first: str, last: str) -> QuerySet[Material]:
    covered = Material.objects.filter(coverage__obreb__number__range=(first, last))
    return Material.objects.filter(project=demo.project, pk__in=covered.values("pk"))
