"""A stored run as the task that `annex5` computes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from core.services.files import read_stored
from formats.messages import Refusal, located, msg
from formats.parlok import read_parlok
from formats.points import MAX_POINTS, PointList, ReadOptions, read_points
from formats.points.choices import as_chosen
from projects.services.setup import load_outline
from transforms.annex5.task import MAX_FIT_POINTS, Task
from transforms.geodesy.catalogue import get_system, local_system
from transforms.geodesy.systems import System
from transforms.models import LOCAL, InputFile, Transformation

Loaded = PointList | System


def load(file: InputFile) -> Loaded:
    data = read_stored(file.file)
    if file.role == InputFile.Role.PARLOK:
        return local_system(read_parlok(data, file.name), file.name)
    options = options_of(file)
    return as_chosen(read_points(data, file.name, options), options, file.skipped_rows)


def options_of(file: InputFile) -> ReadOptions:
    return ReadOptions(
        encoding=file.encoding,
        swap_xy=file.swap_xy,
        ignore_heights=file.ignore_heights,
        max_points=MAX_POINTS if file.role == InputFile.Role.POINTS else MAX_FIT_POINTS,
        sheets=tuple(file.sheets),
        header_line=file.header_line,
        list_faults=bool(file.skipped),
    )


def own_lists(files: Iterable[InputFile]) -> list[InputFile]:
    """The point lists that the user gave. A par.lok has one form, and the bank writes its own."""
    role, by_role = InputFile.Role, {file.role: file for file in files}
    fixed = (role.PARLOK, role.BANK, role.FIT) if role.BANK in by_role else (role.PARLOK,)
    return [file for file in by_role.values() if file.role not in fixed]


def load_roles(files: Iterable[InputFile], *roles: str) -> dict[str, Loaded]:
    return {file.role: load(file) for file in files if file.role in roles}


def system_of(code: str, loaded: Mapping[str, Loaded]) -> System:
    found = loaded.get(InputFile.Role.PARLOK) if code == LOCAL else get_system(code)
    if not isinstance(found, System):
        raise Refusal(msg("A local system needs its par.lok file."))
    return found


def build_task(run: Transformation, loaded: Mapping[str, Loaded]) -> Task:
    """`loaded` holds the run's files by role."""
    lists = {role: points for role, points in loaded.items() if isinstance(points, PointList)}
    return Task(
        source=system_of(run.source, loaded),
        target=system_of(run.target, loaded),
        catalogue=system_of(run.fit_system, loaded) if run.fit_system else None,
        points=_with_bank(lists[InputFile.Role.POINTS], lists.get(InputFile.Role.BANK)),
        fit=lists[InputFile.Role.FIT],
        control=lists.get(InputFile.Role.CONTROL),
        height=run.height,
        point_class=run.point_class,
        skip_stage_two=run.skip_stage_two,
        exclusions=run.exclusions,
        procedure=run.procedure,
        degree=run.degree,
        conformal=not run.non_conformal,
        boundary=load_outline(run.outline if run.job_id else run.project.outline),
        outside_confirmed_by=run.outside_confirmed_by,
    )


def stored_task(run: Transformation) -> Task:
    return build_task(run, {file.role: load(file) for file in run.inputs.select_related("file")})


def _with_bank(job: PointList, bank: PointList | None) -> PointList:
    """The job and the bank's fit points as one list, as Annex 5 has them."""
    if bank is None:
        return job
    where = {number: row for row, number in enumerate(bank.numbers)}
    for row, number in enumerate(job.numbers):
        if (twin := where.pop(number, None)) is not None and np.hypot(
            job.x[row] - bank.x[twin], job.y[row] - bank.y[twin]
        ) > 0.005:
            cause = msg(
                "the bank has a fit point numbered %(number)s with other coordinates.",
                number=number,
            )
            raise Refusal(located(cause, job.name, int(job.lines[row])))
    rows = list(where.values())
    columns: dict[str, Any] = {
        name: np.append(getattr(job, name), getattr(bank, name)[rows])
        for name in ("x", "y", "h", "lines")
    }
    return replace(job, numbers=[*job.numbers, *where], rest=job.rest + [""] * len(rows), **columns)
