"""Findings and protocols as lists show them."""

from django.db.models import CharField, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Concat

from projects.access import Access
from projects.models import Document, Obreb, Project
from protocols.models import Finding, Protocol


def listed(access: Access) -> QuerySet[Finding]:
    return access.visible(Finding).defer("sketch", "evidence")


def obreb_named(project: Project, identifier: str) -> Obreb | None:
    """By an identifier such as 180404_2.0007."""
    unit, _, number = identifier.rpartition(".")
    return Obreb.objects.filter(project=project, unit__teryt=unit, number=number).first()


def obreb_names(access: Access) -> dict[str, str]:
    """By identifier: the project's obręby, then any others that its findings are in."""
    names = {obreb.teryt: str(obreb) for obreb in access.visible(Obreb).select_related("unit")}
    others = (
        access.visible(Finding)
        .exclude(obreb__in=names)
        .order_by("obreb")
        .values_list("obreb", flat=True)
    )
    return names | {obreb: obreb or "?" for obreb in others.distinct()}


def protocols(access: Access) -> QuerySet[Protocol]:
    """With `document_state`, that of the latest issued document, or None."""
    subject = Concat(Value("protocol "), Cast(OuterRef("pk"), CharField()))
    issued = Document.objects.filter(
        project=access.project, kind="annex-6", subject=subject
    ).exclude(number="")
    rows = (
        access.visible(Protocol)
        .select_related("obreb", "contractor")
        .prefetch_related("declarants")
    )
    return rows.annotate(document_state=Subquery(issued.values("state")[:1]))
