"""Imports: upload, look at the preview, adjust, apply."""

from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FileSerializer
from core.api.forms import form_data
from core.forms import validated
from core.templatetags.psip import said
from projects.api.base import ProjectApi, ProjectSerializer
from projects.importing import IMPORTERS, BadLine, Place
from projects.models import Import
from projects.services import imports


def _row(row: BadLine) -> dict[str, Any]:
    return {**row.place._asdict(), "cause": said(row.cause)}


class ImportSerializer(ProjectSerializer):
    options = serializers.JSONField(source="reading_options", required=False)
    skipped = serializers.SerializerMethodField(
        help_text="The rows that are left out: `sheet`, `line` and `cause`."
    )
    preview = serializers.SerializerMethodField(help_text="Null once applied.")

    class Meta:
        model = Import
        fields = ("id", "kind", "name", "options", "applied_at", "counts", "preview", "skipped")

    def get_skipped(self, batch: Import) -> list[dict[str, Any]]:
        return list(map(_row, imports.skipped_rows(batch)))

    def get_preview(self, batch: Import) -> dict[str, Any] | None:
        if batch.applied_at:
            return None
        preview = imports.preview(user=self.context["request"].user, batch=batch)
        plan, sheet = preview.plan, preview.sheet
        return {
            "description": list(map(said, plan.description)),
            "headings": sheet.table.headings if sheet else [],
            "columns": sheet.columns if sheet else {},
            "fields": list(IMPORTERS[batch.kind].columns),
            "counts": {"added": plan.added, "changed": plan.changed, "unchanged": plan.unchanged},
            "sample": plan.sample,
            "notes": list(map(said, plan.notes)),
            "errors": list(map(said, preview.errors)),
            "bad_rows": list(map(_row, preview.skippable)),
            "sheets": [{"name": name, "read": read} for name, read in plan.sheets.items()],
            "reading": list(map(said, plan.reading)),
            "passed_over": [{**at._asdict(), "text": text} for at, text in plan.passed_over],
            "layouts": [
                {"sheets": sheets, "notes": list(map(said, used + unused))}
                for sheets, used, unused in plan.layouts
            ],
            "kinds": plan.own_kinds,
            "standard_kinds": IMPORTERS[batch.kind].standard_kinds,
        }


class NewImportSerializer(FileSerializer):
    kind = serializers.ChoiceField(sorted(IMPORTERS))


class SkippedRowSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField(default="", allow_blank=True, trim_whitespace=False)
    line = serializers.IntegerField(min_value=1)


class AdjustmentSerializer(serializers.Serializer[Any]):
    options = serializers.DictField(
        required=False,
        help_text=" ".join(
            f"For `{key}`: {', '.join(importer.options_form.base_fields)}."
            for key, importer in sorted(IMPORTERS.items())
        ),
    )
    columns = serializers.DictField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        help_text="Field: column, from 0.",
    )
    kinds = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="A kind in the file: one of the preview's `standard_kinds`, or empty to keep it.",
    )
    skip = SkippedRowSerializer(
        many=True,
        required=False,
        help_text="More rows to leave out, from the preview's `bad_rows`. "
        "An empty list takes back every skip. Send it without the other fields.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "skip" in attrs and any(value for name, value in attrs.items() if name != "skip"):
            cause = gettext("Choose how the file is read first, and skip rows in the next request.")
            raise serializers.ValidationError({"skip": cause})
        return attrs


class Imports(mixins.RetrieveModelMixin, ProjectApi):
    model, serializer_class = Import, ImportSerializer
    write_rights = tuple({right for kind in IMPORTERS.values() for right in kind.rights})

    @extend_schema(request=NewImportSerializer, responses={201: ImportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Upload a file. Nothing is imported until `apply/`."""
        values = self.valid(NewImportSerializer)
        importer = IMPORTERS[values["kind"]]
        return self.shown(
            imports.upload(
                user=self.user, project=self.project, importer=importer, file=values["file"]
            ),
            201,
        )

    @extend_schema(request=AdjustmentSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        batch, values = self.get_object(), self.valid(AdjustmentSerializer)
        if values.get("skip"):
            rows = [Place(**row) for row in values["skip"]]
            return self.shown(imports.skip(user=self.user, batch=batch, rows=rows))
        if "skip" in values:
            return self.shown(imports.skip_nothing(user=self.user, batch=batch))
        form, given = IMPORTERS[batch.kind].options_form, values.get("options", {})
        options = batch.reading_options
        if given.keys() & {"sheet", "sheets"}:  # Either replaces the other.
            options |= {"sheet": None, "sheets": None}
        adjusted = imports.adjust(
            user=self.user,
            batch=batch,
            options=validated(form(form_data(form, options | given))).cleaned_data,
            columns=values.get("columns", batch.columns),
            kinds=values.get("kinds"),
        )
        return self.shown(adjusted)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def apply(self, request: Request, **kwargs: Any) -> Response:
        """Write every row that is not skipped, or with any error none."""
        return self.shown(imports.apply(user=self.user, batch=self.get_object()))
