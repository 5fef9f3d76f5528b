"""What people do with findings."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from core.models import User
from core.services import records
from projects.access import require, require_for
from projects.models import Contractor, Obreb, Project
from projects.roles import Right
from projects.services import revisions
from projects.services.bulk import Batch
from protocols.models import Comparison, Finding
from protocols.models.findings import CODES, MANUAL
from protocols.services.merging import placed

State = Finding.State


@transaction.atomic
def add_finding(
    *,
    user: User,
    project: Project,
    contractor: Contractor,
    subject: str,
    obreb: Obreb,
    number: str,
    code: int,
    description: str = "",
    parcels: str = "",
) -> Finding:
    require_for(user, project, Right.COMPARE, contractor.pk)
    if code not in CODES[subject]:
        raise ValidationError({"code": _("The list of buildings has only codes 1 to 3.")})
    _require_description(subject, code, description)
    identifier = f"{obreb.teryt}.{number.removeprefix(f'{obreb.teryt}.')}"
    finding = Finding(
        project=project, contractor=contractor, rule=MANUAL, revision=revisions.begin(project)
    )
    return records.save(
        finding,
        {
            "description": description,
            "parcels": parcels,
            **placed(subject, identifier, obreb.teryt, code),
        },
    )


@transaction.atomic
def change_findings(
    *, user: User, project: Project, findings: QuerySet[Finding], values: dict[str, Any], seen: int
) -> int:
    """Set any of `state`, `cause`, `remarks` and `description`. Returns how many changed."""
    access = require(user, project, Right.COMPARE)
    revision = revisions.begin(project)
    chosen = list(access.visible(Finding).filter(pk__in=findings.values("pk")))
    revisions.refuse_newer(chosen, seen)
    batch = Batch(Finding)
    merged = Comparison.objects.filter(project=project, counts__isnull=False)
    latest = dict(merged.order_by().values_list("contractor").annotate(Max("pk")))
    for finding in chosen:
        decision = _decision(finding, values.get("state"), latest.get(finding.contractor_id, 0))
        batch.change(finding, values | decision, {"revision": revision})
        needs_cause = finding.state in (State.KEPT, State.DISMISSED)
        if needs_cause and not (finding.cause.strip() or finding.withdrawn_with_id):
            raise ValidationError(
                {"cause": _("Say why it was not removed, or why it is dismissed.")}
            )
        if finding.rule == MANUAL:
            _require_description(finding.subject, finding.code, finding.description)
    batch.save()
    return len(batch.changed)


def _decision(finding: Finding, state: str | None, latest: int) -> dict[str, Any]:
    """Saving the same state is a decision only if that state was in question."""
    if not state or (state == finding.state and not (finding.contested or finding.doubtful)):
        return {}
    return {
        "decided_state": state,
        "decided_after": latest,
        "contested": False,
        "doubtful": False,
        "withdrawn_with_id": None,
    }


def _require_description(subject: str, code: int, description: str) -> None:
    if code == max(CODES[subject]) and not description.strip():
        raise ValidationError({"description": _("This code needs a description.")})
