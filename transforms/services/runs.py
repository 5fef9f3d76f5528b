"""A run's life: drafted, corrected, started, repeated."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import StoredFile, User
from core.services import files, jobs, records
from formats.messages import Message, Refusal, listing, msg
from formats.points import MAX_BYTES
from materials.services.inventory import find_materials
from projects.access import require, require_own
from projects.models import Project
from projects.roles import Right
from transforms.annex5.checks import MIN_FIT_POINTS
from transforms.models import InputFile, Residual, Transformation
from transforms.services import drafting, picking, skipping
from transforms.services.drafting import Inputs
from transforms.services.inputs import own_lists
from transforms.services.preview import build_preview, preview_of

JOB = "transformation"
SETTINGS = (
    "title",
    "source",
    "target",
    "fit_system",
    "point_class",
    "height",
    "skip_stage_two",
    "procedure",
    "degree",
    "non_conformal",
)
READ_OPTIONS = ("swap_xy", "ignore_heights", "encoding", "sheets", "header_line")

Uploads = Mapping[str, "File[Any] | None"]
#: In `values`, beside the model's own: take the fit points from the bank; a kept system's par.lok.
FROM_BANK, LOCAL_SYSTEM = "from_bank", "local_system"


def create_draft(
    *, user: User, project: Project, values: dict[str, Any], uploads: Uploads
) -> Transformation:
    """`uploads` are by role. A file that cannot be read does not stop the draft, whose preview
    says why."""
    access = require(user, project, Right.TRANSFORM)
    assert access.contractor
    defaults = {
        "source": project.system_1965,
        "target": project.system_2000,
        "height": project.mean_height,
    }
    stored, values, from_bank = _store(uploads, values)
    run = Transformation(project=project, contractor=access.contractor, created_by=user, **defaults)
    _set(run, values)
    return _write(run, drafting.assemble(run, {}, stored, from_bank=bool(from_bank)))


def update_draft(
    *, user: User, run: Transformation, values: dict[str, Any], uploads: Uploads
) -> Transformation:
    """A role that maps to None loses its file; one that is not mentioned keeps it."""
    _require_own(user, run)
    stored, values, from_bank = _store(uploads, values)

    def change(draft: Transformation, inputs: Inputs) -> Inputs:
        systems = _systems(draft)
        _set(draft, values)
        if _systems(draft) != systems or _other_parlok(inputs, stored):
            for file in inputs.values():
                file.skipped = []
        as_before = InputFile.Role.BANK in inputs and InputFile.Role.FIT not in stored
        kept = {role: file for role, file in inputs.items() if role not in uploads}
        return drafting.assemble(
            draft, kept, stored, from_bank=as_before if from_bank is None else from_bank
        )

    return _revise(run, change)


def set_read_options(
    *, user: User, run: Transformation, role: str, options: dict[str, Any]
) -> Transformation:
    """Choose how a file is read. Any change takes back the skipping of its bad rows."""
    _require_own(user, run)

    def change(draft: Transformation, inputs: Inputs) -> Inputs:
        file = _input(inputs, role)
        if (options.get("sheets") or options.get("header_line") is not None) and (
            file not in own_lists(inputs.values())
        ):
            raise Refusal(msg("Sheets and a header can be chosen only in your own point lists."))
        if any(getattr(file, name) != value for name, value in options.items()):
            file.skipped = []
        _set(file, options)
        return drafting.reread(draft, inputs, role)

    return _revise(run, change)


def skip_rows(
    *,
    user: User,
    run: Transformation,
    role: str,
    rows: Iterable[skipping.Place],
    seen: int | None = None,
) -> Transformation:
    """Go without exactly these bad rows of a file; with none, skip nothing.

    `seen` is the draft's revision at which the user saw them.
    """
    _require_own(user, run)
    places = list(rows)

    def change(draft: Transformation, inputs: Inputs) -> Inputs:
        if seen not in (None, draft.revision):
            raise Refusal(msg("The draft has changed since you saw these rows. Look again."))
        skipping.set_skipped(_input(inputs, role), skipping.offered(draft, role)[1], places)
        return drafting.reread(draft, inputs, role)

    return _revise(run, change)


@transaction.atomic
def delete_draft(*, user: User, run: Transformation) -> None:
    _require_own(user, run)
    _locked_draft(run).delete()


def start(*, user: User, run: Transformation, confirm_outside: bool = False) -> Transformation:
    """Start a draft. Starting twice, as by a double click, starts once.

    Points far outside the county are refused without `confirm_outside`, which the run records.
    """
    _require_own(user, run)
    if run.preview and run.preview.get("outline") != run.project.outline_id:
        with suppress(Refusal):  # It has started already.
            _revise(run, _preview_again)
    return _start(user, run, confirm_outside)


def _preview_again(draft: Transformation, inputs: Inputs) -> Inputs:
    draft.preview = preview_of(draft, inputs.values(), {})
    return inputs


@transaction.atomic
def _start(user: User, run: Transformation, confirm_outside: bool) -> Transformation:
    run = records.locked(run)
    if run.job_id:
        return run
    preview = run.preview or build_preview(run)
    if errors := preview["errors"]:
        raise Refusal(*map(Message.from_json, errors))
    if outside := preview.get("outside"):
        if not confirm_outside:
            advice = msg(
                "Check the files and their systems. If the points belong to this work, confirm it."
            )
            raise Refusal(*map(Message.from_json, outside), advice)
        run.outside_confirmed_by = str(user)
    project = run.project
    run.particulars = {
        "project": project.name,
        "county": project.county,
        "contractor": run.contractor.name,
    }
    run.outline_id = project.outline_id
    run.exclusions = picking.military_in(run) | run.exclusions
    return _launch(run, user)


def create_and_start(
    *,
    user: User,
    project: Project,
    values: dict[str, Any],
    uploads: Uploads,
    confirm_outside: bool = False,
) -> Transformation:
    """Both steps at once. Input that is refused leaves no draft behind."""
    run = create_draft(user=user, project=project, values=values, uploads=uploads)
    try:
        return start(user=user, run=run, confirm_outside=confirm_outside)
    except Refusal:
        delete_draft(user=user, run=run)
        raise


@transaction.atomic
def rerun(
    *, user: User, run: Transformation, exclude: Mapping[str, str] | None = None
) -> Transformation:
    """A new run from this one's stored input, less the fit points in `exclude` (number: reason)."""
    _require_own(user, run)
    run = records.locked(run)
    if run.job is None or run.job.pending:
        raise Refusal(msg("Only a run that has ended can be repeated."))
    exclusions = picking.military_in(run) | run.exclusions | _checked_exclusions(run, exclude or {})
    for twin in run.reruns.with_status("working"):
        if twin.exclusions == exclusions:  # A double click.
            return twin
    copied = (*SETTINGS, "project", "contractor", "persons", "particulars", "outline")
    again = Transformation(created_by=user, parent=run, exclusions=exclusions)
    again.outside_confirmed_by = run.outside_confirmed_by
    for name in copied:
        setattr(again, name, getattr(run, name))
    _launch(again, user)
    for file in run.inputs.all():
        file.pk, file.run = None, again
        file.save(force_insert=True)
    again.materials.set(run.materials.all())
    return again


@transaction.atomic
def link_materials(*, user: User, run: Transformation, names: list[str]) -> None:
    """Say which materials the points come from, by identifier or KERG number."""
    _require_own(user, run)
    run.materials.set(find_materials(run.project, names))


def _require_own(user: User, run: Transformation) -> None:
    require_own(user, run.project, Right.TRANSFORM, run.contractor_id)


def _input(inputs: Inputs, role: str) -> InputFile:
    if role not in inputs:
        raise Refusal(msg("Someone has just deleted this."))
    return inputs[role]


def _systems(run: Transformation) -> tuple[str, str, str]:
    return run.source, run.target, run.fit_system or run.target


def _other_parlok(inputs: Inputs, stored: Mapping[str, tuple[str, StoredFile]]) -> bool:
    old, new = inputs.get(InputFile.Role.PARLOK), stored.get(InputFile.Role.PARLOK)
    return bool(old and new and old.file != new[1])


def _launch(run: Transformation, user: User) -> Transformation:
    return records.save(
        run, {"job": jobs.enqueue(kind=JOB, user=user), "started_at": timezone.now()}
    )


def _checked_exclusions(run: Transformation, exclude: Mapping[str, str]) -> dict[str, str]:
    if not exclude:
        return {}
    fit = run.residuals.filter(kind__in=(Residual.Kind.FIT, Residual.Kind.SUSPECT))
    numbers = set(fit.values_list("number", flat=True))
    if unknown := sorted(set(exclude) - numbers):
        raise Refusal(msg("Not among the fit points: %(numbers)s.", numbers=listing(unknown)))
    if not all(reason.strip() for reason in exclude.values()):
        raise Refusal(msg("Give the reason for the exclusion; the report states it."))
    if len(numbers) - len(exclude) < MIN_FIT_POINTS:
        raise Refusal(msg("Fewer than 4 fit points would remain. Start again with more of them."))
    return {number: " ".join(reason.split()) for number, reason in exclude.items()}


def _store(
    uploads: Uploads, values: dict[str, Any]
) -> tuple[dict[str, tuple[str, StoredFile]], dict[str, Any], bool | None]:
    """The files by role, the run's own values, and whether the bank gives the fit points."""
    stored = {
        role: files.store_upload(file, MAX_BYTES)
        for role, file in uploads.items()
        if file is not None
    }
    values = dict(values)
    if kept := values.pop(LOCAL_SYSTEM, None):
        stored.setdefault(InputFile.Role.PARLOK, ("par.lok", kept.file))
    from_bank = values.pop(FROM_BANK, None)
    if from_bank and InputFile.Role.FIT in stored:
        raise ValidationError(
            {"fit": _("Give this file or take the points from the bank, not both.")}
        )
    return stored, values, from_bank


def _locked_draft(run: Transformation) -> Transformation:
    run = records.locked(run)
    if run.job_id:
        raise Refusal(msg("A run that has started never changes. Repeat it instead."))
    return run


def _set(record: Transformation | InputFile, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(record, name, value)
    record.full_clean()


def _revise(
    run: Transformation, change: Callable[[Transformation, Inputs], Inputs]
) -> Transformation:
    """`change` reads files, so it holds no lock. After an edit made meanwhile it starts again."""
    while True:
        with transaction.atomic():
            draft = _locked_draft(run)
            inputs = {file.role: file for file in draft.inputs.select_related("file")}
        inputs = change(draft, inputs)
        with transaction.atomic():
            if _locked_draft(run).revision == draft.revision:
                draft.revision += 1
                return _write(draft, inputs)


@transaction.atomic
def _write(draft: Transformation, inputs: Inputs) -> Transformation:
    records.save(draft)
    draft.inputs.exclude(pk__in=[file.pk for file in inputs.values() if file.pk]).delete()
    for file in inputs.values():
        records.save(file, {"run": draft})
    return draft
