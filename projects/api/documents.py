"""Documents, their signatures, and checking a PDF."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ApiView, FileSerializer, JobSerializer, returns_file
from core.api.forms import form_data
from core.forms import validated
from core.services.files import read_upload
from projects import tables
from projects.api.base import ProjectSerializer, ReadableApi
from projects.api.signatures import SignatureSerializer, SignatureVerificationSerializer
from projects.downloads import document_bundle, document_file
from projects.kinds import KINDS
from projects.models import Document, Signature
from projects.roles import Right
from projects.services import documents, signature_review, signing
from projects.signatures.verifying import verify_now
from projects.verification import Match, verify


class DocumentSerializer(ProjectSerializer):
    status = serializers.ChoiceField(Document.State.choices, source="state")
    file = serializers.SerializerMethodField(help_text="The PDF's URL, once it is made.")
    sha256 = serializers.CharField(source="file_id", allow_null=True)
    job = JobSerializer()
    signatures = SignatureSerializer(many=True)

    class Meta:
        model = Document
        fields = (
            *("id", "kind", "title", "number", "status", "contractor", "issued_at", "supersedes"),
            *("signers", "next_signer", "file", "sha256", "job", "signatures"),
        )

    def get_file(self, document: Document) -> str | None:
        return self.link("document-file", document) if document.file_id else None


class NewDocumentSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(sorted(KINDS))
    parameters = serializers.DictField(
        default=dict,
        help_text="; ".join(
            f"`{key}`: {', '.join(KINDS[key].form.base_fields) or 'none'}" for key in sorted(KINDS)
        ),
    )


class KeySerializer(serializers.Serializer[Any]):
    key = serializers.FileField(help_text="PKCS#12. Used once and never stored.")
    password = serializers.CharField(allow_blank=True, default="", trim_whitespace=False)


class DecisionSerializer(serializers.Serializer[Any]):
    accept = serializers.BooleanField()
    grounds = serializers.CharField(max_length=1000)


def _signs(serializer: Any) -> Any:
    return extend_schema(request=serializer, responses={201: SignatureSerializer})


class Documents(ReadableApi):
    model, serializer_class, filterset_class = Document, DocumentSerializer, tables.DocumentFilter
    write_rights = tuple(set(Right) - {Right.SET_UP})

    def get_queryset(self) -> Any:
        documents = super().get_queryset().select_related("job")
        return documents.prefetch_related("signatures__user", "signatures__reexaminations__user")

    @extend_schema(request=NewDocumentSerializer, responses={201: DocumentSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Make a draft."""
        values = self.valid(NewDocumentSerializer)
        kind = KINDS[values["kind"]]
        self.access.require(kind.right, *kind.draft_rights)
        data = form_data(kind.form, values["parameters"])
        wanted = validated(kind.form(data, access=self.access)).request()
        return self.shown(
            documents.make_draft(user=self.user, project=self.project, kind=kind, request=wanted),
            201,
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        """Delete a draft."""
        documents.delete_draft(user=self.user, document=self.get_object())
        return Response(status=204)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def redraft(self, request: Request, **kwargs: Any) -> Response:
        """Bring a draft up to date, or begin a new version."""
        return self.shown(documents.redraft(user=self.user, document=self.get_object()))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def issue(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(documents.issue(user=self.user, document=self.get_object()))

    @returns_file
    @action(["get"], detail=True)
    def file(self, request: Request, **kwargs: Any) -> FileResponse:
        return document_file(self.access, self.get_object())

    @returns_file
    @action(["get"], detail=True)
    def bundle(self, request: Request, **kwargs: Any) -> FileResponse:
        """A ZIP for filing: a copy to print, with the sheet of signatures and the scans of hand
        signatures, and the signed files byte for byte."""
        return document_bundle(self.access, self.get_object())

    @_signs(KeySerializer)
    @action(["post"], detail=True)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        return self._signed(
            signing.sign_with_key(
                user=self.user, document=self._to_sign(), **self.valid(KeySerializer)
            )
        )

    @_signs(FileSerializer)
    @action(["post"], detail=True)
    def signed(self, request: Request, **kwargs: Any) -> Response:
        """Upload the PDF signed elsewhere, or a XAdES file. Look at the answer's `state`."""
        document = self._to_sign()
        return self._signed(
            signing.upload_signed(
                user=self.user, document=document, upload=self.valid(FileSerializer)["file"]
            )
        )

    @_signs(FileSerializer)
    @action(["post"], detail=True)
    def scan(self, request: Request, **kwargs: Any) -> Response:
        document = self._to_sign()
        return self._signed(
            signing.upload_scan(
                user=self.user, document=document, upload=self.valid(FileSerializer)["file"]
            )
        )

    @returns_file
    @action(["get"], detail=True, url_path="signatures/<id:signature>")
    def signature(self, request: Request, signature: int, **kwargs: Any) -> FileResponse:
        return document_file(self.access, self.get_object(), signature)

    @extend_schema(request=DecisionSerializer, responses=SignatureSerializer)
    @signature.mapping.patch
    def decide(self, request: Request, signature: int, **kwargs: Any) -> Response:
        """Decide on a signature that is `undecided`."""
        self.access.require(Right.JUDGE_SIGNATURES)
        found = self._signature(signature)
        return self._signed(
            signing.decide(user=self.user, signature=found, **self.valid(DecisionSerializer)), 200
        )

    @extend_schema(request=None, responses=SignatureSerializer)
    @action(["post"], detail=True, url_path="signatures/<id:signature>/examine")
    def examine(self, request: Request, signature: int, **kwargs: Any) -> Response:
        """Examine again a signature that is `undecided`, or that the program rejected."""
        found = self._signature(signature)
        return self._signed(signature_review.examine_again(user=self.user, signature=found), 200)

    @extend_schema(responses=SignatureVerificationSerializer)
    @action(["get"], detail=True, url_path="signatures/<id:signature>/verify")
    def verify(self, request: Request, signature: int, **kwargs: Any) -> Response:
        """Verify a signature now, from the evidence kept with it. Nothing changes."""
        verification = verify_now(self._signature(signature))
        return Response(SignatureVerificationSerializer(verification).data)

    def _signature(self, pk: int) -> Signature:
        return get_object_or_404(self.get_object().signatures, pk=pk)

    def _to_sign(self) -> Document:
        document = self.get_object()
        signing.require_signer(self.access, document)
        return document

    def _signed(self, signature: Signature, status: int = 201) -> Response:
        return Response(
            SignatureSerializer(signature, context=self.get_serializer_context()).data, status
        )


class VerdictSerializer(serializers.Serializer[Any]):
    match = serializers.ChoiceField(Match.choices)
    genuine = serializers.BooleanField()
    current = serializers.BooleanField()
    document = DocumentSerializer(allow_null=True)
    verifications = SignatureVerificationSerializer(
        many=True, help_text="The electronic signatures that the file holds, each verified now."
    )


class Verification(ApiView):
    serializer_class = VerdictSerializer

    @extend_schema(request=FileSerializer, responses=VerdictSerializer)
    def create(self, request: Request) -> Response:
        """Whether a file is an issued document of one of your projects, and whether it is current."""
        _, data = read_upload(self.valid(FileSerializer)["file"], signing.MAX_BYTES)
        return Response(self.get_serializer(verify(self.user, data)).data)
