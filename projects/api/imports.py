"""Imports: upload, look at the preview, adjust, apply."""

from typing import Any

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
from projects.importing import IMPORTERS
from projects.models import Import
from projects.services import imports


class ImportSerializer(ProjectSerializer):
    preview = serializers.SerializerMethodField(help_text="Null once applied.")

    class Meta:
        model = Import
        fields = ("id", "kind", "name", "options", "applied_at", "counts", "preview")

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
        }


class NewImportSerializer(FileSerializer):
    kind = serializers.ChoiceField(sorted(IMPORTERS))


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
        form = IMPORTERS[batch.kind].options_form
        data = form_data(form, batch.options | values.get("options", {}))
        options = validated(form(data)).cleaned_data
        columns = values.get("columns", batch.columns)
        return self.shown(
            imports.adjust(user=self.user, batch=batch, options=options, columns=columns)
        )

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def apply(self, request: Request, **kwargs: Any) -> Response:
        """Write every row, or with any error none."""
        return self.shown(imports.apply(user=self.user, batch=self.get_object()))
