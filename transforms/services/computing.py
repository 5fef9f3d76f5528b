"""The worker's part: compute a started run and store its documentation."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from django.utils import timezone

from core.services import files, records
from core.services.jobs import Attempt
from formats.messages import msg
from transforms.annex5 import compute, package
from transforms.annex5.compute import Outcome
from transforms.annex5.scene import build_scene
from transforms.annex5.task import Particulars, Person
from transforms.models import Residual, Transformation
from transforms.services.inputs import build_task, load


def compute_run(attempt: Attempt) -> None:
    run = Transformation.objects.get(job=attempt.job)
    inputs = list(run.inputs.select_related("file"))
    attempt.report(5, msg("Reading the files"))
    task = build_task(run, {file.role: load(file) for file in inputs})
    attempt.report(20, msg("Transforming and checking"))
    outcome = compute.run(task)

    attempt.report(40, msg("Writing the listings and the report"))
    particulars = Particulars(
        date=timezone.localdate(run.started_at),
        title=str(run),
        persons=tuple(Person(**person) for person in run.persons),
        boundary=task.boundary,
        files=tuple((file.name, file.file_id) for file in inputs),
        **run.particulars,
    )
    scene = build_scene(outcome, particulars.boundary)
    folder = attempt.scratch / "package"
    folder.mkdir()
    report = package.write_package(
        outcome, particulars, scene, folder, lambda done: attempt.report(40 + 45 * done)
    )

    attempt.report(85, msg("Packing and storing"))
    result = {
        "passed": outcome.passed,
        "summary": outcome.summary(),
        "archive": files.store(_zipped(folder)),
        "report": files.store(folder / package.REPORT),
        "result": files.store(folder / package.RESULT),
        "listing": files.store(next(folder.glob(f"{package.USABLE}/Xy*.txt"))),
        "scene": files.store_json(scene.to_json()),
        "report_data": files.store_json(report.to_json()),
    }
    with attempt.finishing():
        records.save(records.locked(run), result)
        Residual.objects.bulk_create(_residuals(run, outcome), batch_size=2000)


def _zipped(folder: Path) -> Path:
    path = folder.with_suffix(".zip")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in sorted(folder.glob("ZASOB_*/*")):
            archive.write(file, file.relative_to(folder))
    return path


def _residuals(run: Transformation, outcome: Outcome) -> Iterator[Residual]:
    roles, kind, suspects = outcome.roles, Residual.Kind, set(outcome.one.suspects)
    groups = (
        (
            roles.fit,
            [kind.SUSPECT if number in suspects else kind.FIT for number in roles.fit.numbers],
        ),
        (roles.excluded, [kind.EXCLUDED] * len(roles.excluded)),
        (roles.control, [kind.CONTROL_A if twin < 0 else kind.CONTROL_B for twin in roles.twins]),
    )
    for known, kinds in groups:
        first = outcome.one.deviations(known)
        second = known.catalogue - outcome.final[known.index]
        if outcome.two and known is roles.fit:
            second = outcome.two.residuals
        for number, its_kind, z, d, v in zip(
            known.numbers, kinds, known.catalogue, first, second, strict=True
        ):
            row = Residual(run=run, number=number, kind=its_kind, x=z.real, y=z.imag)
            row.dx, row.dy, row.d = d.real, d.imag, abs(d)
            if outcome.two:
                row.vx, row.vy = v.real, v.imag
            yield row
