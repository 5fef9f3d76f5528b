"""From the examination of a signed file to its state: accepted, rejected, or left to a person.

The functions read an examination as it is stored, in JSON. One stored by release 0.1.0 says nothing
of a signer's level, revocation or time stamp, and so these count as not checked.
"""

import re
from typing import Any, TypeAlias

from core.models import User
from formats.messages import Message, listing, msg
from formats.signatures import Answer, Examination, Finding, Signer
from formats.signatures.findings import CheckState, Level, no, unknown, yes
from formats.text import fold
from projects.models import Signature
from projects.models.project import RequiredSignature

Stored: TypeAlias = dict[str, Any]

#: Every stored examination has these. `required` and `awaited` are there only where they apply.
FINDINGS = ("extends", "only_signatures", "intact", "trusted", "identity")
#: A "no" to one of these rejects the file. A "no" to another leaves it to a person.
_DECISIVE = ("extends", "only_signatures", "intact", "required")

_ENOUGH = {
    RequiredSignature.QUALIFIED.value: {Level.QUALIFIED},
    RequiredSignature.QUALIFIED_OR_ZAUFANY.value: {Level.QUALIFIED, Level.ZAUFANY},
}
DEMANDS = {
    RequiredSignature.QUALIFIED.value: msg("This project requires a qualified signature."),
    RequiredSignature.QUALIFIED_OR_ZAUFANY.value: msg(
        "This project requires a qualified signature or podpis zaufany."
    ),
}


def judged(found: Examination, sender: User, required: str) -> Stored:
    """The examination to store: with who sent the file, and what the project requires."""
    examination = found.to_json() | {"identity": _identity(sender, found.signers).to_json()}
    if finding := requirement(examination, required):
        examination["required"] = finding.to_json()
    return examination


def state_of(examination: Stored) -> Signature.State:
    names = [name for name in (*FINDINGS, "required") if name in examination]
    answers = {name: examination[name]["answer"] for name in names}
    if is_revoked(examination) or any(answers.get(name) == Answer.NO for name in _DECISIVE):
        return Signature.State.REJECTED
    if set(answers.values()) != {Answer.YES} or _any(examination, "timestamp", CheckState.INVALID):
        return Signature.State.UNDECIDED
    return Signature.State.ACCEPTED


def objections(signature: Signature) -> list[Message]:
    """The findings for which it is rejected or waits for a person, each said once."""
    decisive = {"rejected": ("no",), "undecided": ("no", "unknown")}.get(signature.state, ())
    examination = signature.examination or {}
    stamps = [signer.get("timestamp", {}) for signer in signers_of(examination)]
    details: list[Message] = []
    for finding in (*examination.values(), *(one for one in stamps if one.get("answer") == "no")):
        if isinstance(finding, dict) and finding.get("answer") in decisive:
            details.append(Message.from_json(finding["detail"]))
    return [detail for index, detail in enumerate(details) if detail not in details[:index]]


def is_revoked(examination: Stored | None) -> bool:
    return _any(examination, "revocation", CheckState.REVOKED)


def signers_of(examination: Stored | None) -> list[Stored]:
    return list(examination["signers"]) if examination else []


def requirement(examination: Stored | None, required: str) -> Finding | None:
    """Whether every new signature in the file is of the required kind; None if any kind will do."""
    if not required:
        return None
    demand = DEMANDS[required]
    levels = {Level(signer.get("level", Level.UNKNOWN)) for signer in signers_of(examination)}
    short = levels - _ENOUGH[required]
    if Level.NEITHER in short:
        text = msg("%(demand)s This one is neither qualified nor podpis zaufany.", demand=demand)
        return no(text)
    if Level.ZAUFANY in short:
        return no(msg("%(demand)s This one is podpis zaufany.", demand=demand))
    if short or not levels:
        return unknown(msg("%(demand)s The kind of this one could not be told.", demand=demand))
    return yes(demand)


def _any(examination: Stored | None, check: str, state: CheckState) -> bool:
    return any(signer.get(check, {}).get("state") == state for signer in signers_of(examination))


def _identity(user: User, signers: list[Signer]) -> Finding:
    """Whether the signer is the person who is signed in. Names vary, so a mismatch is for a person.

    The signer of a podpis zaufany is the person on whose behalf the seal was applied.
    """
    if not signers:
        return unknown(msg("No signer could be read."))
    own, names = _words(user.get_full_name()), listing(signer.name for signer in signers)
    if user.first_name and user.last_name and all(own <= _words(one.name) for one in signers):
        return yes(msg("Signed by %(names)s.", names=names))
    return unknown(msg("Signed by %(names)s, but sent by %(user)s.", names=names, user=str(user)))


def _words(name: str) -> set[str]:
    return set(re.findall(r"\w+", fold(name)))
