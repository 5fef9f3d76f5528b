"""What an examination of a signed PDF reports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from formats.messages import Message, msg


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    answer: Answer
    detail: Message

    def to_json(self) -> dict[str, Any]:
        return {"answer": self.answer.value, "detail": self.detail.to_json()}


def yes(detail: Message) -> Finding:
    return Finding(Answer.YES, detail)


def no(detail: Message) -> Finding:
    return Finding(Answer.NO, detail)


def unknown(detail: Message) -> Finding:
    return Finding(Answer.UNKNOWN, detail)


def worst(findings: Iterable[Finding]) -> Finding:
    """The first NO, failing that the first UNKNOWN, failing that the first."""
    order = [Answer.NO, Answer.UNKNOWN, Answer.YES]
    return min(findings, key=lambda finding: order.index(finding.answer))


class Level(StrEnum):
    """What a signature is in law."""

    QUALIFIED = "qualified"
    ZAUFANY = "zaufany"
    NEITHER = "neither"
    UNKNOWN = "unknown"


class CheckState(StrEnum):
    GOOD = "good"
    #: Of revocation: nothing reliable was at hand. Of a time stamp: its authority is not known.
    NOT_CHECKED = "not checked"
    REVOKED = "revoked"
    #: The signature has no time stamp.
    ABSENT = "absent"
    #: The time stamp is damaged, forged, or stamps something else.
    INVALID = "invalid"


@dataclass(frozen=True)
class Check(Finding):
    """A finding on revocation or on a time stamp. Only the state GOOD has the answer YES."""

    state: CheckState

    @classmethod
    def of(cls, state: CheckState, detail: Message) -> "Check":
        answers = {
            CheckState.GOOD: Answer.YES,
            CheckState.REVOKED: Answer.NO,
            CheckState.INVALID: Answer.NO,
        }
        return cls(answers.get(state, Answer.UNKNOWN), detail, state)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"state": self.state.value}


REVOCATION_NOT_CHECKED = Check.of(CheckState.NOT_CHECKED, msg("Revocation was not checked."))
NO_TIMESTAMP = Check.of(CheckState.ABSENT, msg("The signature has no time stamp."))
LEVEL_NOT_KNOWN = msg("It is not known what kind of signature this is.")


@dataclass(frozen=True)
class Signer:
    #: Only a claim unless `trusted` is YES.
    name: str
    issuer: str
    #: By the signer's own clock, in ISO 8601; empty if the signature gives no time.
    signed_at: str
    #: Podpis zaufany: the ministry's seal, applied on behalf of `name`.
    seal: bool
    intact: Finding
    #: NO if the certificate is revoked. Revocation that was not checked leaves it as it is.
    trusted: Finding
    #: QUALIFIED and ZAUFANY are given only where `intact` and `trusted` are YES.
    level: Level = Level.UNKNOWN
    #: Why it has that level.
    level_detail: Message = LEVEL_NOT_KNOWN
    revocation: Check = REVOCATION_NOT_CHECKED
    timestamp: Check = NO_TIMESTAMP
    #: When the signature is proved to have existed, in ISO 8601: by a good time stamp, or else
    #: by its receipt. The certificate is judged as of then.
    proven_at: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "issuer": self.issuer,
            "signed_at": self.signed_at,
            "seal": self.seal,
            "intact": self.intact.to_json(),
            "trusted": self.trusted.to_json(),
            "level": self.level.value,
            "level_detail": self.level_detail.to_json(),
            "revocation": self.revocation.to_json(),
            "timestamp": self.timestamp.to_json(),
            "proven_at": self.proven_at,
        }


@dataclass(frozen=True)
class Examination:
    """An upload is good only if all four findings are YES: none implies another."""

    extends: Finding
    only_signatures: Finding
    #: Over all signatures, the earlier ones included.
    intact: Finding
    #: Over the new signatures.
    trusted: Finding
    #: The new signatures, oldest first.
    signers: list[Signer]
    #: All that the signers were judged by, to be stored for `verify_again`. It may hold
    #: certificates with personal data, so it is not in `to_json`. Empty if nobody was judged.
    evidence: bytes = field(default=b"", repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "extends": self.extends.to_json(),
            "only_signatures": self.only_signatures.to_json(),
            "intact": self.intact.to_json(),
            "trusted": self.trusted.to_json(),
            "signers": [signer.to_json() for signer in self.signers],
        }
