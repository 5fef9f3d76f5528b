"""Rounds as base maps: one round or trial, its surroundings, and the project's deliveries together."""

import re
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from deliverables.basis import checked_obreby
from deliverables.models import Round
from deliverables.models.trials import Checked, Trial, was_read
from maps.registry import Files, Recipe, Source, register_scene
from projects.access import Access

#: The baselines that a round's changes are listed against.
ROUND_BEFORE, ISSUED = "round", "issued"
#: How the key of a trial's map begins.
TRIAL_KEY = "trial-"


def round_source(submission: Round) -> Source:
    return Source(f"round-{submission.pk}", str(submission), partial(_recipe, submission))


def trial_source(trial: Trial) -> Source:
    return Source(f"{TRIAL_KEY}{trial.pk}", str(trial), partial(_recipe, trial))


def checked_behind(access: Access, source_key: str) -> Checked | None:
    """The round or the trial that a source draws, if the user may see it."""
    if source_key.startswith(TRIAL_KEY):
        return access.visible(Trial).filter(pk=int(source_key.removeprefix(TRIAL_KEY))).first()
    pk = round_id_of(source_key)
    return access.visible(Round).filter(pk=pk).first() if pk else None


def round_id_of(source_key: str) -> int | None:
    match = re.fullmatch(r"round-([0-9]+)", source_key)
    return int(match[1]) if match else None


def drawable(access: Access) -> QuerySet[Round]:
    """The rounds that the user may see, and whose GML the checks could read."""
    return access.visible(Round).exclude(report=None).select_related("deliverable")


def _files(submission: Checked) -> Files:
    return list(submission.files.values_list("name", "file"))


def _recipe(submission: Checked) -> Recipe:
    """A round is never transformed: the reviewer sees the coordinates that were delivered."""
    baselines = {}
    if earlier := submission.earlier():
        baselines[ROUND_BEFORE] = _files(earlier)
    if issued := submission.issued:
        baselines[ISSUED] = [(issued.name, issued.file_id)]
    obreby = checked_obreby(submission) if baselines else []
    return Recipe(
        _files(submission),
        baselines,
        whole=not submission.changes_only,
        obreby=obreby,
        temporary=isinstance(submission, Trial),
    )


def _sources(rounds: QuerySet[Round]) -> list[Source]:
    return [round_source(submission) for submission in rounds.defer("summary").order_by("pk")]


def _one(access: Access, pk: int) -> list[Source]:
    return [round_source(get_object_or_404(drawable(access), pk=pk))]


def _accepted(access: Access, pk: int) -> list[Source]:
    return _sources(drawable(access).filter(outcome=Round.Outcome.ACCEPTED))


def _trial(access: Access, pk: int) -> list[Source]:
    trial = get_object_or_404(access.visible(Trial).select_related("deliverable"), pk=pk)
    if not was_read(trial):
        raise Http404
    return [trial_source(trial)]


def _around(model: type[Checked], access: Access, pk: int) -> list[Source]:
    """The accepted rounds of all other deliverables: the other bases, and the neighbours."""
    own: Any = get_object_or_404(access.visible(model), pk=pk)
    others = Q(outcome=Round.Outcome.ACCEPTED) & ~Q(deliverable=own.deliverable_id)
    return _sources(drawable(access).filter(others))


def _latest(access: Access, pk: int) -> list[Source]:
    """The last readable round of each deliverable that is not accepted yet."""
    later = Round.objects.filter(deliverable=OuterRef("deliverable"), number__gt=OuterRef("number"))
    last = drawable(access).exclude(Exists(later.exclude(report=None)))
    return _sources(last.exclude(outcome=Round.Outcome.ACCEPTED))


register_scene("round", _one)
register_scene("around", partial(_around, Round))
register_scene("trial", _trial)
register_scene("trial-around", partial(_around, Trial))
register_scene("accepted", _accepted, _("Accepted deliveries"))
register_scene("latest", _latest, _("Deliveries not accepted yet"), on=False)
