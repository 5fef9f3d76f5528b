"""A round's findings in the API, and the decisions on its warnings."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.base import MessageField
from deliverables.checks.result import WARNING
from deliverables.models import CheckFinding, Round
from deliverables.models.decisions import WarningDecision
from formats.messages import Refusal, listing, msg


class WarningDecisionSerializer(serializers.ModelSerializer[WarningDecision]):
    decided_by = serializers.CharField()
    decision = serializers.ChoiceField(WarningDecision.Kind.choices, source="kind")

    class Meta:
        model = WarningDecision
        fields = ("id", "round", "decision", "rule", "count", "reason", "decided_by", "decided_at")


class CheckFindingSerializer(serializers.ModelSerializer[CheckFinding]):
    message = MessageField()
    acceptance = WarningDecisionSerializer(allow_null=True, read_only=True)

    class Meta:
        model = CheckFinding
        fields = (
            "id",
            "rule",
            "severity",
            "message",
            "file",
            "line",
            "gml_id",
            "type",
            "north",
            "east",
            "new",
            "acceptance",
        )


class ChosenWarningsSerializer(serializers.Serializer[Any]):
    """The findings in `ids`, or all the warnings of `rule`."""

    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        required=False,
        max_length=20_000,
    )
    rule = serializers.CharField(max_length=40, required=False)
    reason = serializers.CharField(max_length=1000)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("ids" in attrs) == ("rule" in attrs):
            raise serializers.ValidationError(_("Give either ids or rule."))
        return attrs


def chosen_findings(submission: Round, values: dict[str, Any]) -> QuerySet[CheckFinding]:
    if "rule" in values:
        return submission.findings.filter(rule=values["rule"], severity=WARNING)
    findings = submission.findings.filter(pk__in=values["ids"])
    if strange := set(values["ids"]).difference(findings.values_list("pk", flat=True)):
        raise Refusal(
            msg("This round has no such findings: %(ids)s.", ids=listing(sorted(strange)))
        )
    return findings
