"""How a draft's files were understood, and whether it can run."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from core.services.files import read_stored
from formats.messages import Message, Refusal, listing, msg
from formats.points import PointList
from formats.points.choices import choices_after
from transforms.annex5.compute import run_stage_one, warnings_of
from transforms.annex5.task import Task
from transforms.geodesy.systems import System
from transforms.models import InputFile, Transformation
from transforms.services import picking, skipping
from transforms.services.inputs import Loaded, build_task, load, options_of, own_lists

_FIRST_ROWS = 4


def build_preview(run: Transformation) -> dict[str, Any]:
    """From the run's stored files."""
    return preview_of(run, run.inputs.select_related("file"), {})


def preview_of(
    run: Transformation,
    inputs: Iterable[InputFile],
    read: Mapping[str, Loaded],
    unpicked: Sequence[Message] = (),
) -> dict[str, Any]:
    """`files` by role, the `errors` that stop the run, its `warnings`, and `counts` if it is ready.

    `outside` names the points far outside the county, whose boundary was the file `outline`.
    `read` holds, by role, the files that need not be read again.
    `choices` has, by role, a list's `sheets` and the `bad_rows` that can be skipped.
    `unpicked` says why the bank gave no fit points, if the draft still waits for them.
    """
    inputs = list(inputs)
    awaited = picking.awaited(inputs)
    refusals: dict[str, Refusal] = {}
    files: dict[str, dict[str, Any]] = {}
    loaded: dict[str, Loaded] = {}
    errors: list[Message] = []
    for file in inputs:
        if file.role in awaited:
            continue
        try:
            content = loaded[file.role] = read[file.role] if file.role in read else load(file)
        except Refusal as refusal:
            errors += refusal.messages
            refusals[file.role] = Refusal(*refusal.messages)  # Its traceback holds the file.
        else:
            files[file.role] = (
                _list(content) if isinstance(content, PointList) else _system(content)
            )
    if awaited and not errors:
        errors += unpicked or [
            msg("The bank's fit points are not picked yet. Read the list again.")
        ]
    warnings: list[Message] = []
    outside: list[Message] = []
    counts = None
    if not errors:
        try:
            task, warnings = _without_military(run, build_task(run, loaded))
            one = run_stage_one(task)
        except Refusal as refusal:
            errors += refusal.messages
        else:
            warnings += warnings_of(one)
            outside = [one.far.describe(task.points.numbers)] if one.far else []
            fit, control = len(one.roles.fit), len(one.roles.control)
            others = len(one.source) - fit - control
            counts = {"fit": fit, "control": control, "transformed": others}
    return {
        "files": files,
        "warnings": _stored(warnings),
        "counts": counts,
        "errors": _stored(errors),
        "outside": _stored(outside),
        "outline": run.project.outline_id,
        "choices": {
            file.role: _choices(run, file, loaded, refusals.get(file.role), stopped=bool(errors))
            for file in own_lists(inputs)
        },
    }


def _choices(
    run: Transformation,
    file: InputFile,
    loaded: Mapping[str, Loaded],
    refusal: Refusal | None,
    *,
    stopped: bool,
) -> dict[str, Any]:
    if refusal:
        try:
            data = read_stored(file.file)
        except Refusal:  # The stored file is lost, as the preview's errors say.
            return skipping.offer(file, (), ())
        return skipping.offer(file, *choices_after(refusal, data, file.name, options_of(file)))
    points = loaded[file.role]
    assert isinstance(points, PointList)
    outside = skipping.outside_rows(run, file.role, loaded) if stopped else []
    return skipping.offer(file, points.sheets, outside)


def _without_military(run: Transformation, task: Task) -> tuple[Task, list[Message]]:
    """The task with the exclusions that starting the run adds, and a warning that names them."""
    numbers = picking.military_among(run.project, task.fit, task.catalogue or task.target)
    if not numbers:
        return task, []
    exclusions = dict.fromkeys(numbers, picking.MILITARY_REASON)
    warning = msg(
        "The bank marks these fit points as military, so the run will exclude them: %(numbers)s.",
        numbers=listing(exclusions),
    )
    return replace(task, exclusions=exclusions | task.exclusions), [warning]


def _stored(messages: Iterable[Message]) -> list[dict[str, Any]]:
    return [message.to_json() for message in messages]


def _list(points: PointList) -> dict[str, Any]:
    shown = sorted({*range(min(_FIRST_ROWS, len(points))), len(points) - 1})
    heights = int(np.count_nonzero(~np.isnan(points.h)))
    counted = msg(
        "points: %(count)s, with a height: %(heights)s", count=len(points), heights=heights
    )
    rows = [
        {
            "line": int(points.lines[i]),
            "number": points.numbers[i],
            "x": float(points.x[i]),
            "y": float(points.y[i]),
            "h": None if math.isnan(points.h[i]) else float(points.h[i]),
            "rest": points.rest[i],
        }
        for i in shown
    ]
    return {"description": _stored([*points.description, counted]), "rows": rows}


def _system(system: System) -> dict[str, Any]:
    assert system.local
    parameters = system.local.parameters
    description = msg(
        "the system %(name)s, tied to zone %(zone)s of “1965” by a polynomial of degree %(degree)s",
        name=parameters.name,
        zone=parameters.zone,
        degree=len(parameters.to_1965.coefficients) - 1,
    )
    return {"description": _stored([description]), "rows": []}
