"""A draft's files and their preview, worked out in memory.

Reading a long list takes seconds, so nothing here may be called under a lock.
"""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.models import StoredFile
from formats.messages import Message, Refusal
from transforms.models import LOCAL, InputFile, Transformation
from transforms.services import picking, skipping
from transforms.services.inputs import Loaded, load_roles
from transforms.services.preview import preview_of

Role = InputFile.Role
#: By role. Those that are new are not saved yet.
Inputs = dict[str, InputFile]


def assemble(
    run: Transformation,
    kept: Inputs,
    stored: Mapping[str, tuple[str, StoredFile]],
    *,
    from_bank: bool,
) -> Inputs:
    """The files that the run needs, from those `kept` and those just `stored`. Sets its preview."""
    local = LOCAL in (run.source, run.target)
    if Role.PARLOK in stored and not local:
        raise ValidationError(
            {"parlok": _("Choose “local” as one of the systems, or leave this out.")}
        )
    needed, stale = {Role.POINTS}, {*stored}
    if from_bank or Role.BANK in kept:
        stale |= {Role.BANK, Role.FIT}
    if not from_bank:
        needed.add(Role.FIT)
    if local:
        needed.add(Role.PARLOK)
    else:
        stale.add(Role.PARLOK)
    inputs = {role: file for role, file in kept.items() if role not in stale}
    for role, (name, content) in stored.items():
        inputs[role] = InputFile(role=role, name=name, file=content)
    if missing := needed - inputs.keys():
        raise ValidationError({role.value: _("This file is required.") for role in missing})
    try:
        loaded = _pick(run, inputs) if from_bank else {}
    except Refusal as refusal:
        return _await_bank(run, inputs, refusal)
    run.preview = preview_of(run, inputs.values(), loaded)
    return inputs


def reread(run: Transformation, inputs: Inputs, role: str) -> Inputs:
    """The same after a change in how one file is read, which may move the job."""
    loaded: dict[str, Loaded] = {}
    unpicked: tuple[Message, ...] = ()
    if role == Role.POINTS and Role.BANK in inputs:
        try:
            loaded = _pick(run, inputs)
        except Refusal as refusal:  # The earlier points stay, and the preview says what is wrong.
            unpicked = refusal.messages
    run.preview = preview_of(run, inputs.values(), loaded, unpicked)
    return inputs


def _await_bank(run: Transformation, inputs: Inputs, refusal: Refusal) -> Inputs:
    """The bank gave no fit points. The draft is kept if its preview may mend the job's list."""
    inputs.update((file.role, file) for file in picking.empty_files())
    run.preview = preview_of(run, inputs.values(), {}, refusal.messages)
    sheets, bad_rows = skipping.offered(run, Role.POINTS)
    if Role.POINTS in run.preview["files"] and len(sheets) < 2 and not bad_rows:
        raise refusal
    return inputs


def _pick(run: Transformation, inputs: Inputs) -> dict[str, Loaded]:
    """Puts the bank's points into `inputs`, and returns the files that it had to read."""
    loaded = load_roles(inputs.values(), Role.POINTS, Role.PARLOK)
    inputs.update((file.role, file) for file in picking.picked_files(run, loaded))
    return loaded
