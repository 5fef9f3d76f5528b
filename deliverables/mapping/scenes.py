"""Rounds as base maps: one round, its surroundings, and the project's deliveries together."""

import re
from functools import partial

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from deliverables.basis import checked_obreby
from deliverables.models import Round
from maps.registry import Files, Recipe, Source, register_scene
from projects.access import Access

#: The baselines that a round's changes are listed against.
ROUND_BEFORE, ISSUED = "round", "issued"


def round_source(submission: Round) -> Source:
    return Source(f"round-{submission.pk}", str(submission), partial(_recipe, submission))


def round_id_of(source_key: str) -> int | None:
    match = re.fullmatch(r"round-([0-9]+)", source_key)
    return int(match[1]) if match else None


def drawable(access: Access) -> QuerySet[Round]:
    """The rounds that the user may see, and whose GML the checks could read."""
    return access.visible(Round).exclude(report=None).select_related("deliverable")


def _files(submission: Round) -> Files:
    return list(submission.files.values_list("name", "file"))


def _recipe(submission: Round) -> Recipe:
    """A round is never transformed: the reviewer sees the coordinates that were delivered."""
    baselines = {}
    if earlier := submission.earlier():
        baselines[ROUND_BEFORE] = _files(earlier)
    if issued := submission.issued:
        baselines[ISSUED] = [(issued.name, issued.file_id)]
    obreby = checked_obreby(submission) if baselines else []
    return Recipe(_files(submission), baselines, whole=not submission.changes_only, obreby=obreby)


def _sources(rounds: QuerySet[Round]) -> list[Source]:
    return [round_source(submission) for submission in rounds.defer("summary").order_by("pk")]


def _one(access: Access, pk: int) -> list[Source]:
    return [round_source(get_object_or_404(drawable(access), pk=pk))]


def _accepted(access: Access, pk: int) -> list[Source]:
    return _sources(drawable(access).filter(outcome=Round.Outcome.ACCEPTED))


def _around(access: Access, pk: int) -> list[Source]:
    """The accepted rounds of all other deliverables: the other bases, and the neighbours."""
    own = get_object_or_404(access.visible(Round), pk=pk)
    others = Q(outcome=Round.Outcome.ACCEPTED) & ~Q(deliverable=own.deliverable_id)
    return _sources(drawable(access).filter(others))


def _latest(access: Access, pk: int) -> list[Source]:
    """The last readable round of each deliverable that is not accepted yet."""
    later = Round.objects.filter(deliverable=OuterRef("deliverable"), number__gt=OuterRef("number"))
    last = drawable(access).exclude(Exists(later.exclude(report=None)))
    return _sources(last.exclude(outcome=Round.Outcome.ACCEPTED))


register_scene("round", _one)
register_scene("around", _around)
register_scene("accepted", _accepted, _("Accepted deliveries"))
register_scene("latest", _latest, _("Deliveries not accepted yet"), on=False)
