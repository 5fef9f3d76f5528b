"""A stored examination in a reader's words, for pages and the API alike.

Only what was checked and found in order has the tone "good".
"""

from dataclasses import dataclass
from typing import TypeAlias

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.templatetags.psip import said
from formats.signatures.findings import Answer, CheckState, Level
from projects.signatures.judging import Stored, signers_of

#: By state, its word and its tone.
Words: TypeAlias = dict[str, tuple[StrOrPromise, str]]

_CHECKS = {
    "extends": _("The file was made from the issued document"),
    "only_signatures": _("Only signatures were added"),
    "intact": _("Each signature is intact"),
    "trusted": _("The certificate has a trusted issuer"),
    "identity": _("Signed by the person who sent it"),
    "required": _("It is of the kind that the project requires"),
    "awaited": _("The document waits for this signature"),
}
_ANSWERS: Words = {
    Answer.YES: (_("yes"), "good"),
    Answer.NO: (_("no"), "bad"),
    Answer.UNKNOWN: (_("undecided"), "warn"),
}
_LEVELS: Words = {
    Level.QUALIFIED: (pgettext_lazy("a signature", "qualified"), "good"),
    Level.ZAUFANY: ("podpis zaufany", "good"),
    Level.NEITHER: (_("neither qualified nor podpis zaufany"), "idle"),
    Level.UNKNOWN: (pgettext_lazy("a signature's kind", "not established"), "warn"),
}
_NOT_CHECKED = (pgettext_lazy("of a signature", "not checked"), "warn")
_STAMPS: Words = {
    CheckState.GOOD: (pgettext_lazy("a time stamp", "valid"), "good"),
    CheckState.ABSENT: (pgettext_lazy("a time stamp", "none"), "idle"),
    CheckState.INVALID: (pgettext_lazy("a time stamp", "invalid"), "bad"),
}
_REVOCATIONS: Words = {
    CheckState.GOOD: (pgettext_lazy("a certificate", "not revoked"), "good"),
    CheckState.REVOKED: (pgettext_lazy("a certificate", "revoked"), "bad"),
}


@dataclass(frozen=True)
class Fact:
    """One line of an examination: what was asked, and what was found."""

    label: StrOrPromise
    #: The finding for programs: an `Answer`, a `Level` or a `CheckState`.
    state: str
    word: StrOrPromise
    tone: str
    detail: str


@dataclass(frozen=True)
class SignerSummary:
    name: str
    issuer: str
    level: Fact
    timestamp: Fact
    revocation: Fact

    @property
    def facts(self) -> list[Fact]:
        return [self.level, self.timestamp, self.revocation]


def checks(examination: Stored | None) -> dict[str, Fact]:
    """What was found of the file as a whole, by the finding's name."""
    return {
        name: Fact(label, one["answer"], *_ANSWERS[one["answer"]], said(one["detail"]))
        for name, label in _CHECKS.items()
        if (one := (examination or {}).get(name))
    }


def signers(examination: Stored | None) -> list[SignerSummary]:
    return [_signer(signer) for signer in signers_of(examination)]


def _signer(signer: Stored) -> SignerSummary:
    level = signer.get("level", Level.UNKNOWN)
    why = said(signer.get("level_detail")) or str(
        _("It was examined by an earlier version of PSIP, which did not check these three things.")
    )
    return SignerSummary(
        signer["name"],
        signer["issuer"],
        Fact(_("Kind of signature"), level, *_LEVELS[level], why),
        _check(_("Time stamp"), signer.get("timestamp", {}), _STAMPS),
        _check(_("Revocation of the certificate"), signer.get("revocation", {}), _REVOCATIONS),
    )


def _check(label: StrOrPromise, found: Stored, words: Words) -> Fact:
    state = found.get("state", CheckState.NOT_CHECKED)
    return Fact(label, state, *words.get(state, _NOT_CHECKED), said(found.get("detail")))
