"""The documents that wait for your signature, and signing several at once."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import returns_file
from core.templatetags.psip import said
from core.views.downloads import attachment
from projects import signing_queue
from projects.api.base import ProjectApi
from projects.api.documents import Documents, DocumentSerializer, KeySerializer
from projects.api.signatures import SignatureSerializer
from projects.forms.signing_many import SHOWN, read_shown
from projects.models import Document
from projects.services import signing_many
from projects.services.signing_many import Outcome, Result


class ManyWithKeySerializer(KeySerializer):
    documents = serializers.ListField(
        child=serializers.RegexField(SHOWN),
        allow_empty=False,
        help_text="Each as `id:sha256`, from the list. One whose PDF has changed is not signed.",
    )


class SignedFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        allow_empty=False,
        help_text="Signed PDFs and XAdES files, loose or in ZIPs.",
    )


class SigningOutcomeSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="The uploaded file's. Empty when signing with a key.")
    outcome = serializers.ChoiceField(Result.choices, source="result")
    document = serializers.IntegerField(source="document.pk", allow_null=True)
    signature = SignatureSerializer(allow_null=True)
    reasons = serializers.SerializerMethodField()

    def get_reasons(self, outcome: Outcome) -> list[str]:
        return [said(reason.to_json()) for reason in outcome.reasons]


class SigningOutcomesSerializer(serializers.Serializer[Any]):
    results = SigningOutcomeSerializer(many=True)


class DocumentToSignSerializer(DocumentSerializer):
    class Meta(DocumentSerializer.Meta):
        fields = ("id", "kind", "title", "number", "contractor", "file", "sha256")  # type: ignore[assignment]


class ToSign(mixins.ListModelMixin, ProjectApi):
    """The documents that wait for your electronic signature."""

    model, serializer_class = Document, DocumentToSignSerializer
    write_rights = Documents.write_rights

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return signing_queue.queue(self.access)

    @returns_file
    @action(["get"], detail=False)
    def file(self, request: Request, **kwargs: Any) -> FileResponse:
        """Their PDFs in one ZIP: the oldest, as many as are signed at once."""
        return attachment(signing_queue.batch_as_zip(self.access), signing_queue.ZIP_NAME)

    @extend_schema(request=ManyWithKeySerializer, responses=SigningOutcomesSerializer)
    @action(["post"], detail=False)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        """Sign several with one key. A wrong password signs none. Look at each `outcome`."""
        values = self.valid(ManyWithKeySerializer)
        shown = read_shown(values.pop("documents"))
        return self._told(
            signing_many.sign_all(user=self.user, project=self.project, shown=shown, **values)
        )

    @extend_schema(request=SignedFilesSerializer, responses=SigningOutcomesSerializer)
    @action(["post"], detail=False)
    def signed(self, request: Request, **kwargs: Any) -> Response:
        """Upload files signed elsewhere. Each is matched by its bytes. Look at each `outcome`."""
        uploads = self.valid(SignedFilesSerializer)["files"]
        return self._told(
            signing_many.upload_all(user=self.user, project=self.project, uploads=uploads)
        )

    def _told(self, outcomes: list[Outcome]) -> Response:
        context = self.get_serializer_context()
        return Response(SigningOutcomesSerializer({"results": outcomes}, context=context).data)
