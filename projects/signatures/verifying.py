"""Verifying a kept signature now. It changes nothing."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.services import files
from core.services.trust import trust_sources, trusted_roots
from formats.messages import Refusal, msg
from formats.signatures.evidence import recall
from formats.signatures.findings import Examination, unknown
from projects.models import Signature
from projects.signatures import judging
from projects.signatures.examining import examine

_OUTCOMES = {
    Signature.State.ACCEPTED: (_("The signature verifies"), "good"),
    Signature.State.UNDECIDED: (_("The program cannot confirm the signature"), "warn"),
    Signature.State.REJECTED: (_("The signature does not verify"), "bad"),
}


@dataclass(frozen=True)
class Verification:
    """Who sent the file, and what the project requires, were settled when it was received."""

    signature: Signature
    examination: judging.Stored

    @property
    def from_evidence(self) -> bool:
        """If no evidence was kept, today's trusted certificates and lists were used."""
        return self.signature.evidence_id is not None

    @property
    def valid(self) -> bool:
        return judging.state_of(self.examination) == Signature.State.ACCEPTED

    @property
    def outcome(self) -> StrOrPromise:
        return _OUTCOMES[judging.state_of(self.examination)][0]

    @property
    def tone(self) -> str:
        return _OUTCOMES[judging.state_of(self.examination)][1]


def verify_now(signature: Signature) -> Verification:
    """Check the kept file again, as of its time stamp or receipt, so that a certificate which has
    expired since makes no difference. No network is used."""
    if signature.method == Signature.Method.SCAN:
        raise Refusal(msg("A scan of a hand signature cannot be verified by a program."))
    try:
        found = _examine_kept(signature)
    except Refusal as refusal:  # A stored file is damaged.
        unread = unknown(refusal.messages[0])
        found = Examination(unread, unread, unread, unread, [])
    return Verification(signature, found.to_json())


def _examine_kept(signature: Signature) -> Examination:
    data = files.read_stored(signature.file)
    if signature.evidence:
        kept = recall(files.read_stored(signature.evidence), data)
        roots, sources = list(kept.roots), kept.sources
    else:
        roots, sources = trusted_roots(), trust_sources(signature.created_at)
    return examine(
        signature.document,
        signature.role,
        signature.method,
        data,
        roots=roots,
        sources=replace(sources, online=False),
    )
