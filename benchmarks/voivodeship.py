"""Made-up data at a voivodeship's scale: one county is filled, then copied row by row."""

import datetime
from typing import Any

from auditlog.models import LogEntry
from django.core.files.base import ContentFile
from django.db import connection, transaction

from config.demo.register import made_up_register
from core.models import User
from deliverables.models import Deliverable
from materials.models import Analysis, Material
from materials.models.inventory import Coverage
from projects.importing import IMPORTERS
from projects.models import Activity, CadastralUnit, Contractor, Membership, Obreb, Project, Stage
from projects.services import imports, tallies
from protocols.models import Finding

COUNTIES, MATERIALS, FINDINGS = 25, 14_000, 4_000
_COPIED: tuple[Any, ...] = (
    Project,
    CadastralUnit,
    Obreb,
    Contractor,
    Material,
    Coverage,
    Analysis,
    Finding,
    Stage,
    Deliverable,
    LogEntry,
    Activity,
)
#: A copy's ids are the original's plus a multiple of this.
_STRIDE = 1_000_000
_EVERYWHERE = "everywhere-"


@transaction.atomic
def fill_county(share: float = 1) -> None:
    project, firm = Project.objects.get(), Contractor.objects.get()
    staff, author = (User.objects.get(username=name) for name in ("staff", "contractor"))
    file = ContentFile(made_up_register(round(share * MATERIALS)), "rejestr.csv")
    imports.apply(
        user=staff,
        batch=imports.upload(
            user=staff, project=project, importer=IMPORTERS["inventory"], file=file
        ),
    )
    owner: dict[str, Any] = {"project": project, "contractor": firm, "revision": 1}
    today = datetime.date.today()
    Analysis.objects.bulk_create(
        Analysis(
            material_id=pk,
            verdict="usable",
            author=author,
            analysed_on=today,
            state="agreed" if pk % 3 else "proposed",
            **owner,
        )
        for pk in Material.objects.values_list("pk", flat=True)[::2]
    )
    obreby = [obreb.teryt for obreb in project.obreby.all()]
    Finding.objects.bulk_create(
        Finding(
            subject="parcel",
            identifier=f"{obreby[n % len(obreby)]}.{n}",
            obreb=obreby[n % len(obreby)],
            number=str(n),
            sort_key=f"{n:010}",
            code=1,
            rule="no-geometry",
            **owner,
        )
        for n in range(round(share * FINDINGS))
    )


def add_member(role: str) -> str:
    """The name of a new member of the county, who will be one of every copy too."""
    user = User.objects.create_user(f"{_EVERYWHERE}{role}")
    firm = Contractor.objects.get() if role == "contractor" else None
    Membership.objects.create(project=Project.objects.get(), user=user, role=role, contractor=firm)
    return user.username


@transaction.atomic
def copy_counties() -> None:
    """On PostgreSQL."""
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for model in _COPIED:
            fields, table = model._meta.concrete_fields, quote(model._meta.db_table)
            columns = ", ".join(quote(field.column) for field in fields)
            values = ", ".join(
                quote(field.column)
                + (
                    f" + copy * {_STRIDE}"
                    if field.primary_key or field.related_model in _COPIED
                    else ""
                )
                for field in fields
            )
            cursor.execute(
                f"INSERT INTO {table} ({columns}) SELECT {values} "  # noqa: S608 - the models' own names
                f"FROM generate_series(1, {COUNTIES - 1}) AS copy, {table} ORDER BY copy"
            )
    Membership.objects.bulk_create(
        Membership(
            project_id=member.project_id + copy * _STRIDE,
            user_id=member.user_id,
            role=member.role,
            contractor_id=member.contractor_id and member.contractor_id + copy * _STRIDE,
        )
        for member in Membership.objects.filter(user__username__startswith=_EVERYWHERE)
        for copy in range(1, COUNTIES)
    )
    tallies.catch_up(list(Project.objects.values_list("pk", flat=True)))
