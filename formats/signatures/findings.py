"""What an examination of a signed PDF reports."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from formats.messages import Message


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
    trusted: Finding

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "issuer": self.issuer,
            "signed_at": self.signed_at,
            "seal": self.seal,
            "intact": self.intact.to_json(),
            "trusted": self.trusted.to_json(),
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

    def to_json(self) -> dict[str, Any]:
        return {
            "extends": self.extends.to_json(),
            "only_signatures": self.only_signatures.to_json(),
            "intact": self.intact.to_json(),
            "trusted": self.trusted.to_json(),
            "signers": [signer.to_json() for signer in self.signers],
        }
