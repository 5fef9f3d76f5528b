"""What the administrator is told about the schemas: a line for each base and each standard."""

from collections.abc import Sequence

from core.reference.kinds import Need, State
from deliverables.checks.schema import is_stand_in
from deliverables.checks.xsd.advice import COPY_OF_2015, VALIDATOR, addresses, lacking
from deliverables.checks.xsd.library import Outline
from deliverables.checks.xsd.places import STANDARDS, by_version, label_of
from formats.messages import Message, listing, msg

_BUILT_IN = msg(
    "PSIP checks this base against its built-in model, so it can pass without the official schema."
)
_NO_EGIB = msg(
    "Without it, a file with EGiB objects cannot get a positive verdict. It comes with GUGiK's "
    "validator: choose Code, then Download ZIP, and add that ZIP here."
)
_NO_2015 = msg(
    "Needed only for files in the 2015 model. GUGiK and the maker of the county's system have it; "
    "a copy is at this address."
)


def schema_needs(outline: Outline, in_pack: Sequence[str]) -> list[Need]:
    """`in_pack` names the schemas that a whole pack supplies, together with their imports."""
    bases = [
        _base(base, model, outline, in_pack)
        for model in (2021, 2015)
        for base in ("EGiB", "BDOT500", "GESUT")
    ]
    lacks = outline.lacks(*STANDARDS, *outline.bases())
    if in_pack and not outline.lacks(*outline.bases()):
        lacks = []
    standards = [
        _standard(key, outline, addresses([p for p in lacks if p.key == key], outline.sets))
        for key in STANDARDS
    ]
    return bases + standards


def _base(base: str, model: int, outline: Outline, in_pack: Sequence[str]) -> Need:
    def is_own(label: str) -> bool:
        return label.startswith(f"{base} ") and label.endswith(" 2015") == (model == 2015)

    keys = [key for key in outline.bases() if is_own(label_of(key))]
    short = [key for key in keys if outline.lacks(key)]
    ready = {label_of(key) for key in keys if key not in short}
    ready |= {name for name in in_pack if is_own(name) and not is_stand_in(name)}
    built_in = model == 2021 and base != "EGiB"
    advice: list[Message] = []
    if ready:
        advice.append(msg("In use: %(names)s.", names=listing(sorted(ready, key=by_version))))
    if short:
        advice.append(lacking(map(label_of, short), outline.lacks(*short)))
    if built_in and not ready:
        advice.append(_BUILT_IN)
    state: State = "ready" if ready else "optional" if built_in else "missing"
    label, source = f"{base} ({model})", VALIDATOR if model == 2021 else COPY_OF_2015
    if ready or short:
        own_files = any(place.key not in STANDARDS for place in outline.lacks(*short))
        return Need(label, state, advice, [source] if own_files else [])
    if not built_in:
        advice.append(_NO_EGIB if model == 2021 else _NO_2015)
    return Need(label, state, advice, [] if built_in else [source])


def _standard(key: str, outline: Outline, missing: list[str]) -> Need:
    label = STANDARDS[key].label
    if not missing:
        held = key in outline.sets
        return Need(label, "ready", [] if held else [msg("The schema pack supplies it.")])
    if key in outline.sets:
        return Need(label, "missing", [msg("These files of it are still missing:")], missing)
    advice = msg("Every official schema imports it. PSIP can download it, or add it from here:")
    return Need(label, "missing", [advice], missing)
