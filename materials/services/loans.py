"""Lending materials to a contractor, and taking them back."""

import datetime

from django.db import transaction
from django.db.models import QuerySet

from core.models import User
from formats.messages import Refusal, listing, msg
from materials.models import Loan, Material
from materials.services.prompts import announce_loans
from projects.access import require
from projects.models import Contractor, Counter, Project
from projects.roles import Right
from projects.services import revisions
from projects.services.bulk import Batch


@transaction.atomic
def lend(
    *,
    user: User,
    project: Project,
    materials: QuerySet[Material],
    contractor: Contractor,
    lent_on: datetime.date,
    due_on: datetime.date | None = None,
) -> int:
    require(user, project, Right.KEEP_INVENTORY)
    revisions.begin(project)
    if due_on and due_on < lent_on:
        raise Refusal(msg("The date of return cannot precede that of the loan."))
    if out := list(_open_loans(materials)):
        raise Refusal(
            msg("Nothing was lent, because these are still out: %(names)s.", names=listing(out))
        )
    batch, lending = Batch(Loan), Counter.step(project.pk, "lending")
    for material in materials.all():
        batch.add(
            Loan(
                project=project,
                material=material,
                contractor=contractor,
                lent_on=lent_on,
                due_on=due_on,
                lending=lending,
            )
        )
    batch.save()
    announce_loans(project, batch.created)
    return len(batch.created)


@transaction.atomic
def take_back(
    *, user: User, project: Project, materials: QuerySet[Material], returned_on: datetime.date
) -> int:
    """Those that are not out are passed over."""
    require(user, project, Right.KEEP_INVENTORY)
    revisions.begin(project)
    batch = Batch(Loan)
    for loan in _open_loans(materials):
        if returned_on < loan.lent_on:
            raise Refusal(msg("The date of return cannot precede that of the loan."))
        batch.change(loan, {"returned_on": returned_on})
    batch.save()
    announce_loans(project, batch.changed)
    return len(batch.changed)


def _open_loans(materials: QuerySet[Material]) -> QuerySet[Loan]:
    return Loan.objects.filter(
        material__in=materials.values("pk"), returned_on=None
    ).select_related("material")
