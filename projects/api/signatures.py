"""How the API shows a signature and what was found of it."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.base import ProjectSerializer
from projects.models import Reexamination, Signature
from projects.signatures import summary
from projects.signatures.judging import Stored


class SignerFactSerializer(serializers.Serializer[Any]):
    state = serializers.CharField()
    text = serializers.CharField(source="word", help_text="The state in the request's language.")
    detail = serializers.CharField()


class SignerSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    issuer = serializers.CharField()
    level = SignerFactSerializer(help_text="qualified, zaufany, neither or unknown.")
    timestamp = SignerFactSerializer(help_text="good, absent, invalid or not checked.")
    revocation = SignerFactSerializer(help_text="good, revoked or not checked.")


@extend_schema_field(SignerSerializer(many=True))
class SignersField(serializers.ReadOnlyField):
    def get_attribute(self, instance: Any) -> Any:
        return super().get_attribute(instance) or {}

    def to_representation(self, value: Stored) -> Any:
        return SignerSerializer(summary.signers(value), many=True).data


def findings_of(examination: Stored | None) -> dict[str, dict[str, str]] | None:
    checks = summary.checks(examination).items()
    return {name: {"answer": fact.state, "detail": fact.detail} for name, fact in checks} or None


class ReexaminationSerializer(ProjectSerializer):
    user = serializers.CharField(source="user.username")
    earlier_state = serializers.CharField()
    result = serializers.CharField(help_text="The state after it.")
    earlier_findings = serializers.SerializerMethodField()
    earlier_signers = SignersField(source="earlier_examination")

    class Meta:
        model = Reexamination
        fields = (
            *("user", "created_at", "result"),
            *("earlier_state", "earlier_findings", "earlier_signers"),
        )

    def get_earlier_findings(self, record: Reexamination) -> dict[str, dict[str, str]] | None:
        return findings_of(record.earlier_examination)


class SignatureSerializer(ProjectSerializer):
    user = serializers.CharField(source="user.username")
    findings = serializers.SerializerMethodField(
        help_text="Each check's `answer` (yes, no, unknown) and `detail`."
    )
    signers = SignersField(source="examination", help_text="The file's new signatures.")
    reexaminations = ReexaminationSerializer(many=True, read_only=True)
    file = serializers.SerializerMethodField()

    class Meta:
        model = Signature
        fields = (
            *("id", "role", "user", "created_at", "method", "state", "findings", "grounds", "file"),
            *("signers", "reexaminations"),
        )

    def get_findings(self, signature: Signature) -> dict[str, dict[str, str]] | None:
        return findings_of(signature.examination)

    def get_file(self, signature: Signature) -> str:
        return self.link("document-signature", signature.document, signature.pk)


class SignatureVerificationSerializer(serializers.Serializer[Any]):
    signature = serializers.IntegerField(source="signature.pk")
    valid = serializers.BooleanField()
    from_evidence = serializers.BooleanField(
        help_text="False if none was kept: today's trusted certificates and lists were used."
    )
    findings = serializers.SerializerMethodField()
    signers = SignersField(source="examination")

    def get_findings(self, verification: Any) -> dict[str, dict[str, str]] | None:
        return findings_of(verification.examination)
