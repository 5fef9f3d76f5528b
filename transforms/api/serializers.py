from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.base import FiniteField, JobSerializer, JsonField, MessageField
from projects.api.base import ProjectSerializer, VisibleRecord
from transforms.downloads import NAMES
from transforms.models import InputFile, NamedSystem, Residual, Status, Transformation
from transforms.models.runs import UPLOADED
from transforms.services.runs import READ_OPTIONS, SETTINGS


class ResponsibleSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200)
    licence = serializers.CharField(max_length=200)


class ListRowSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField(
        allow_blank=True,
        trim_whitespace=False,
        required=False,
        help_text="Empty unless several sheets are read.",
    )
    line = serializers.IntegerField()
    cause = MessageField()


class ReadOptionsSerializer(serializers.ModelSerializer[InputFile]):
    sheets = serializers.ListField(
        child=serializers.CharField(max_length=100, trim_whitespace=False),
        max_length=1000,
        required=False,
        help_text="With none, every visible sheet of points is read.",
    )

    class Meta:
        model = InputFile
        fields: tuple[str, ...] = READ_OPTIONS


class RereadSerializer(ReadOptionsSerializer):
    skipped = serializers.ListField(
        child=ListRowSerializer(),
        required=False,
        help_text="All the rows to go without: of the preview's `bad_rows`, and those skipped "
        "already. Send it alone, since a change of any other option empties it.",
    )

    class Meta(ReadOptionsSerializer.Meta):
        fields = (*READ_OPTIONS, "skipped")

    def validate_skipped(self, rows: list[dict[str, Any]]) -> list[tuple[str, int]]:
        if not all("line" in row for row in rows):  # A PATCH requires no field, however deep.
            raise serializers.ValidationError(_("Give each row's line."))
        return [(row.get("sheet", ""), row["line"]) for row in rows]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "skipped" in attrs and len(attrs) > 1:
            message = _("First choose how the file is read, then skip the bad rows that remain.")
            raise serializers.ValidationError({"skipped": message})
        return attrs


class InputSerializer(ReadOptionsSerializer):
    sha256 = serializers.CharField(source="file_id")
    skipped = ListRowSerializer(many=True)

    class Meta(ReadOptionsSerializer.Meta):
        fields = ("role", "name", "sha256", *READ_OPTIONS, "skipped")


class ReadFileSerializer(serializers.Serializer[Any]):
    description = serializers.ListField(child=MessageField())
    rows = serializers.ListField(child=serializers.DictField())


class ListChoicesSerializer(serializers.Serializer[Any]):
    sheets = serializers.ListField(child=serializers.CharField())
    bad_rows = ListRowSerializer(many=True)


class PreviewSerializer(serializers.Serializer[Any]):
    choices = serializers.DictField(
        child=ListChoicesSerializer(),
        required=False,
        help_text="By role: the sheets to choose from, and the bad rows that can be skipped.",
    )
    files = serializers.DictField(child=ReadFileSerializer())
    counts = serializers.DictField(child=serializers.IntegerField(), allow_null=True)
    warnings = serializers.ListField(child=MessageField())
    outside = serializers.ListField(
        child=MessageField(),
        required=False,
        help_text="Points far outside the county. The run then starts only with `confirm_outside`.",
    )
    errors = serializers.ListField(child=MessageField())  # type: ignore[assignment]


class TransformationSerializer(ProjectSerializer):
    status = serializers.ChoiceField(Status.choices)
    persons = ResponsibleSerializer(many=True)
    inputs = InputSerializer(many=True)
    preview = PreviewSerializer(allow_null=True)
    job = JobSerializer(allow_null=True)
    summary = serializers.SerializerMethodField(help_text="As `summary.json` of `psip transform`.")
    files = serializers.SerializerMethodField(help_text="URLs; `archive` is Annex 5's ZIP.")

    class Meta:
        model = Transformation
        fields = (
            *("id", *SETTINGS, "persons", "exclusions", "contractor", "parent", "started_at"),
            *("materials", "status", "passed", "inputs", "preview", "job", "summary", "files"),
            "outside_confirmed_by",
        )

    def get_summary(self, run: Transformation) -> dict[str, Any] | None:
        if run.summary is None:
            return None
        return {
            **run.summary,
            "warnings": list(map(MessageField().to_representation, run.summary["warnings"])),
        }

    def get_files(self, run: Transformation) -> dict[str, str]:
        return {what: self.link("transformation-file", run, what) for what in NAMES if run.summary}


class DraftSerializer(ProjectSerializer):
    """Systems and height default to the project's."""

    points = serializers.FileField(allow_empty_file=True)
    fit = serializers.FileField(allow_empty_file=True, required=False)
    from_bank = serializers.BooleanField(
        required=False, help_text="Pick the fit points from the bank."
    )
    local_system = VisibleRecord(
        queryset=NamedSystem.objects.all(), required=False, help_text="In place of `parlok`."
    )
    control = serializers.FileField(allow_empty_file=True, required=False, allow_null=True)
    parlok = serializers.FileField(allow_empty_file=True, required=False)
    height = FiniteField(required=False)
    persons = JsonField(
        required=False,
        help_text='`[{"name": …, "licence": …}]`. Default: the caller, from their account.',
    )

    class Meta:
        model = Transformation
        fields: tuple[str, ...] = (*SETTINGS, "persons", *UPLOADED, "from_bank", "local_system")
        extra_kwargs = {"source": {"required": False}, "target": {"required": False}}

    def validate_persons(self, value: Any) -> list[dict[str, str]]:
        persons = serializers.ListField(child=ResponsibleSerializer(), min_length=1, max_length=10)
        return [dict(person) for person in persons.run_validation(value)]


class StartSerializer(serializers.Serializer[Any]):
    confirm_outside = serializers.BooleanField(
        default=False,
        help_text="Start although points lie far outside the county. The run records who did.",
    )


class NewTransformationSerializer(StartSerializer, DraftSerializer):
    draft = serializers.BooleanField(
        default=False, help_text="Stop at the preview; `start/` goes on."
    )

    class Meta(DraftSerializer.Meta):
        fields = (*DraftSerializer.Meta.fields, "draft", "confirm_outside")


class MaterialNamesSerializer(serializers.Serializer[Any]):
    names = serializers.ListField(
        child=serializers.CharField(max_length=100),
        max_length=1000,
        help_text="Identifiers or KERG numbers.",
    )


class RerunSerializer(serializers.Serializer[Any]):
    exclude = serializers.DictField(
        child=serializers.CharField(max_length=300),
        required=False,
        help_text="Point number: reason.",
    )


class ResidualSerializer(serializers.ModelSerializer[Residual]):
    class Meta:
        model = Residual
        fields = ("number", "kind", "x", "y", "dx", "dy", "d", "vx", "vy")


class ListedPointSerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    source_x, source_y = serializers.FloatField(), serializers.FloatField()
    x, y = serializers.FloatField(), serializers.FloatField()
    vx, vy = serializers.FloatField(), serializers.FloatField()
