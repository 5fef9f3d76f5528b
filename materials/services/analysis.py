"""Annex 4: verdicts and their agreement, for one material or thousands."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import User
from materials.models import Analysis, Material
from materials.services.prompts import announce_review
from materials.services.writing import unreviewed
from projects.access import Access, require
from projects.models import Contractor, Project
from projects.roles import Right
from projects.services import revisions
from projects.services.bulk import Batch

State = Analysis.State


class Verdicts:
    """Collects a firm's verdicts, from a form or a spreadsheet."""

    def __init__(self, access: Access, revision: int) -> None:
        self.access, self.revision = access, revision
        self.batch = Batch(Analysis)
        self.today = timezone.localdate()

    def give(
        self, material: Material, entry: Analysis | None, verdict: str, justification: str
    ) -> bool:
        """Whether anything changes. A change voids an agreement; a returned entry always goes back."""
        values = {"verdict": verdict, "justification": justification}
        stamp = {"author": self.access.user, "analysed_on": self.today, **unreviewed(self.revision)}
        if entry is None:
            owner = {"project": self.access.project, "contractor": self.access.contractor}
            self.batch.add(Analysis(material=material, **owner, **values, **stamp))
            return True
        return self.batch.change(
            entry, values | stamp if entry.state == State.RETURNED else values, stamp
        )


def entries_of(contractor: Contractor | None, materials: QuerySet[Material]) -> QuerySet[Analysis]:
    return Analysis.objects.filter(
        contractor=contractor, material__in=materials.values("pk")
    ).select_related("material")


@transaction.atomic
def analyse(
    *,
    user: User,
    project: Project,
    materials: QuerySet[Material],
    verdict: str,
    justification: str = "",
    seen: int,
) -> int:
    """Returns how many entries changed."""
    access = require(user, project, Right.ANALYSE)
    justification = justification.replace("\r\n", "\n").strip()
    if verdict != Analysis.Verdict.USABLE and not justification:
        raise ValidationError(
            {"justification": _("Give the scope of use, or the reason why it is not usable.")}
        )
    verdicts = Verdicts(access, revisions.begin(project))
    chosen = list(materials.all())
    entries = {entry.material_id: entry for entry in entries_of(access.contractor, materials)}
    revisions.refuse_newer([*chosen, *entries.values()], seen)
    changed = sum(
        verdicts.give(material, entries.get(material.pk), verdict, justification)
        for material in chosen
    )
    verdicts.batch.save()
    return changed


@transaction.atomic
def review(
    *,
    user: User,
    project: Project,
    contractor: Contractor | None,
    materials: QuerySet[Material],
    agree: bool,
    remark: str = "",
    seen: int,
) -> int:
    """Agree the firm's entries for these materials, or return them. Returns how many changed.

    Materials that have no entry are passed over, and so, when agreeing, are those already agreed.
    """
    require(user, project, Right.AGREE)
    if not (agree or remark.strip()):
        raise ValidationError({"remark": _("Say what the contractor should change.")})
    revision = revisions.begin(project)
    entries = list(entries_of(contractor, materials))
    revisions.refuse_newer([*entries, *(entry.material for entry in entries)], seen)
    if any(entry.author_id == user.pk for entry in entries):  # They were the contractor's before.
        raise ValidationError(_("You cannot agree entries that you wrote yourself."))
    batch = Batch(Analysis)
    values = {"state": (State.AGREED if agree else State.RETURNED).value, "remark": remark.strip()}
    stamp = {"reviewer": user, "reviewed_on": timezone.localdate(), "revision": revision}
    for entry in entries:
        if not (agree and entry.state == State.AGREED):
            batch.change(entry, values, stamp)
    batch.save()
    announce_review(project, batch.changed, remark)
    return len(batch.changed)
