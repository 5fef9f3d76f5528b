"""Asking for a map, and the job that indexes it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import shapely
from django.db import IntegrityError, transaction

from core.models import Job, StoredFile, User
from core.services import files, jobs
from formats.messages import Message, Refusal, msg
from maps.county import county_area, obreby_area
from maps.index import FORMAT, MapIndex, Summary, build_index
from maps.models import StoredMap
from maps.registry import Files, Recipe, Source
from maps.systems import Move, move_between
from projects.models import Project

JOB = "map"


def request_map(*, user: User, project: Project, source: Source) -> StoredMap:
    """The source's map. A job is queued if there is none, or its recipe has changed."""
    recipe = _as_json(source.recipe())
    maps = StoredMap.objects.filter(project=project, key=source.key).select_related("job")
    stored = maps.first()
    if stored and (stored.recipe, stored.format) == (recipe, FORMAT) and _is_whole(stored):
        return stored
    with suppress(IntegrityError), transaction.atomic():  # Someone else asked at the same moment.
        job = jobs.enqueue(kind=JOB, user=user)
        values = {"recipe": recipe, "format": FORMAT, "job": job, "file": None, "contents": None}
        if stored:
            maps.update(**values)
        else:
            StoredMap.objects.create(project=project, key=source.key, **values)
    return maps.get()


def request_maps(*, user: User, project: Project, sources: Sequence[Source]) -> list[StoredMap]:
    """The maps of many sources, in one query once they exist. Their recipes are not looked at again."""
    maps = StoredMap.objects.filter(project=project, key__in=[source.key for source in sources])
    known = {stored.key: stored for stored in maps.filter(format=FORMAT).select_related("job")}
    return [
        known.get(source.key) or request_map(user=user, project=project, source=source)
        for source in sources
    ]


@transaction.atomic
def retry_maps(*, user: User, project: Project, sources: Sequence[Source]) -> None:
    """Queue again those of the sources' maps whose job has failed."""
    maps = StoredMap.objects.filter(project=project, key__in=[source.key for source in sources])
    for pk in maps.filter(job__state=Job.State.FAILED).values_list("pk", flat=True):
        maps.filter(pk=pk).update(job=jobs.enqueue(kind=JOB, user=user))


def index_map(attempt: jobs.Attempt) -> None:
    """The job. If its map was asked for again meanwhile, the later job makes it."""
    own = StoredMap.objects.filter(job=attempt.job)
    values = {}
    if stored := own.first():
        attempt.report(2, msg("Drawing the map"))
        path, recipe = attempt.scratch / "map", _from_json(stored.recipe)
        summary = _build(stored.project, recipe, path, lambda done: attempt.report(2 + 95 * done))
        file = files.store(path, temporary=recipe.temporary)
        values = {"file": file, "contents": summary.to_json()}
    with attempt.finishing():
        if values:
            own.update(**values)


@contextmanager
def map_in_job(project: Project, source: Source, scratch: Path) -> Iterator[MapIndex]:
    """The source's map for another job, which cannot wait for it: built in `scratch` if need be."""
    recipe = source.recipe()
    with MapIndex(_plain(project, recipe.files, recipe.system, scratch / source.key)) as index:
        yield index


def _is_whole(stored: StoredMap) -> bool:
    try:
        return not stored.file_id or bool(files.local_path(StoredFile(sha256=stored.file_id)))
    except files.DamagedFile:
        return False


def _build(
    project: Project, recipe: Recipe, path: Path, progress: Callable[[float], None]
) -> Summary:
    baselines: dict[str, Path] = {}
    notes: list[Message] = []
    for name, earlier in recipe.baselines.items():
        try:
            baselines[name] = _plain(project, earlier, recipe.system, path.with_suffix(f".{name}"))
        except files.DamagedFile:
            raise
        except Refusal as refusal:  # It costs the list of changes, not the map.
            notes += [msg("The earlier data cannot be compared."), *refusal.messages[:1]]

    def move(system: str) -> tuple[str, Move] | None:
        between = move_between(system, recipe.system) if system != recipe.system else None
        return (recipe.system, between) if between else None

    sources = [
        (name, partial(files.open_stored, StoredFile(sha256=digest)))
        for name, digest in recipe.files
    ]
    area = _covered(project, recipe) if baselines else None
    summary = build_index(
        sources, path, baselines=baselines, move=move, area=area, progress=progress
    )
    summary.notes += notes
    return summary


def _covered(project: Project, recipe: Recipe) -> shapely.Geometry | None:
    """Where the files ought to hold each object of a baseline; None for everywhere."""
    if not recipe.whole:
        return shapely.Polygon()
    areas = list(filter(None, [county_area(project), obreby_area(project, recipe.obreby)]))
    return shapely.intersection_all(areas) if areas else None


def _plain(project: Project, made_from: Files, system: str, spare: Path) -> Path:
    """An index of these files: one that is stored already, or else a new one at `spare`."""
    recipe = Recipe(made_from, system=system)
    wanted = _as_json(recipe)
    made = StoredMap.objects.filter(project=project, format=FORMAT).exclude(file=None)
    for other, digest in made.values_list("recipe", "file"):
        if (other["files"], other["system"]) == (wanted["files"], system):
            with suppress(files.DamagedFile):
                return files.local_path(StoredFile(sha256=digest))
    spare.unlink(missing_ok=True)
    _build(project, recipe, spare, lambda done: None)
    return spare


def _as_json(recipe: Recipe) -> dict[str, Any]:
    return {
        "files": [list(file) for file in recipe.files],
        "baselines": {name: [list(f) for f in made] for name, made in recipe.baselines.items()},
        "system": recipe.system,
        # Only where they apply, so that the maps stored without them stay valid.
        **({} if recipe.whole else {"whole": False}),
        **({"obreby": list(recipe.obreby)} if recipe.obreby else {}),
        **({"temporary": True} if recipe.temporary else {}),
    }


def _from_json(data: dict[str, Any]) -> Recipe:
    return Recipe(**data)
