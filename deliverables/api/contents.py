"""What a round contains, in the API."""

from typing import Any

from rest_framework import serializers

from deliverables.contents import RoundContents


class ContentsRowSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    unit = serializers.CharField(help_text="m, m², %, or empty for a number of objects.")
    value = serializers.FloatField(source="now.number", allow_null=True)
    before = serializers.FloatField(source="before.number", allow_null=True)
    difference = serializers.FloatField(allow_null=True)


class ContentsTableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    rows = ContentsRowSerializer(many=True)


class ContentsSerializer(serializers.Serializer[RoundContents]):
    basis = serializers.CharField(help_text="What it is compared with, or why it has no figures.")
    figures = serializers.JSONField(allow_null=True)
    round_before = serializers.IntegerField(source="earlier.pk", allow_null=True)
    figures_before = serializers.JSONField(allow_null=True)
    tables = ContentsTableSerializer(source="sections", many=True)
