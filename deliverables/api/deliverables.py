from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import FileSerializer, returns_file
from core.views.downloads import attachment
from deliverables import tables
from deliverables.api.rounds import RoundSerializer
from deliverables.models import Deliverable
from deliverables.models.issued import IssuedFile
from deliverables.services import issued, planning, rounds
from projects.api.base import ProjectSerializer, ReadableApi, VisibleRecord
from projects.models import CadastralUnit, Contractor, Obreb, Stage
from projects.roles import Right


class IssuedFileSerializer(serializers.ModelSerializer[IssuedFile]):
    sha256 = serializers.CharField(source="file_id")
    added_by = serializers.CharField(allow_null=True)

    class Meta:
        model = IssuedFile
        fields = ("id", "name", "sha256", "added_by", "created_at")


class DeliverableSerializer(ProjectSerializer):
    issued_files = IssuedFileSerializer(many=True, help_text="The one in use comes first.")
    status = serializers.ChoiceField(Deliverable.State.choices, source="state")
    due_on = serializers.DateField(source="stage.due_on")

    class Meta:
        model = Deliverable
        fields = (
            "id",
            "name",
            "kind",
            "stage",
            "contractor",
            "unit",
            "obreb",
            "due_on",
            "status",
            "accepted_on",
            "changes_only",
            "issued_name",
            "issued_files",
            "rounds",
        )


class ExpectSerializer(serializers.Serializer[Any]):
    stage = VisibleRecord(queryset=Stage.objects.all())
    contractor = VisibleRecord(queryset=Contractor.objects.all())
    kind = serializers.ChoiceField(Deliverable.Kind.choices)
    note = serializers.CharField(max_length=150, required=False)
    units = VisibleRecord(queryset=CadastralUnit.objects.all(), many=True, required=False)
    obreby = VisibleRecord(queryset=Obreb.objects.all(), many=True, required=False)
    changes_only = serializers.BooleanField(required=False)


class ChangesOnlySerializer(serializers.Serializer[Any]):
    changes_only = serializers.BooleanField()


class SubmitSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)
    comment = serializers.CharField(max_length=2000, allow_blank=True, default="")


class Deliverables(ReadableApi):
    model, serializer_class, filterset_class = (
        Deliverable,
        DeliverableSerializer,
        tables.DeliverableFilter,
    )
    write_rights = (Right.SET_UP, Right.DELIVER, Right.REVIEW)

    def get_queryset(self) -> Any:
        rows = super().get_queryset().select_related("stage")
        return rows.prefetch_related("rounds", "issued_files__added_by")

    @extend_schema(request=ExpectSerializer, responses={201: DeliverableSerializer(many=True)})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """One for each unit and obręb given, or with none, one for the whole project."""
        self.access.require(Right.SET_UP)
        return Response(
            self.get_serializer(
                planning.expect(user=self.user, **self.valid(ExpectSerializer)), many=True
            ).data,
            201,
        )

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        planning.drop(user=self.user, deliverable=self.get_object())
        return Response(status=204)

    @extend_schema(request=SubmitSerializer, responses={201: RoundSerializer})
    @action(["post"], detail=True)
    def submit(self, request: Request, **kwargs: Any) -> Response:
        """Send a round. Poll it until it has a `verdict`."""
        self.access.require(Right.DELIVER)
        deliverable, values = self.get_object(), self.valid(SubmitSerializer)
        submission = rounds.submit(
            user=self.user,
            deliverable=deliverable,
            uploads=values["files"],
            comment=values["comment"],
        )
        return Response(
            RoundSerializer(submission, context=self.get_serializer_context()).data, 201
        )

    @extend_schema(request=FileSerializer)
    @action(["put"], detail=True)
    def issued(self, request: Request, **kwargs: Any) -> Response:
        """The data that the county issued, with which each new round is compared."""
        self.access.require(Right.REVIEW)
        return self.shown(
            issued.set_issued_data(
                user=self.user,
                deliverable=self.get_object(),
                upload=self.valid(FileSerializer)["file"],
            )
        )

    @returns_file
    @action(["get"], detail=True, url_path="issued/<id:part>", url_name="issued-file")
    def issued_file(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        """One of its `issued_files`. Only for those who may open scans."""
        found = issued.opened(self.access, self.get_object(), part)
        return attachment(found.file, found.name)

    @extend_schema(request=ChangesOnlySerializer)
    @action(["put"], detail=True)
    def form(self, request: Request, **kwargs: Any) -> Response:
        """Expect changes only, or a whole base, from the next round."""
        self.access.require(Right.REVIEW)
        deliverable, values = self.get_object(), self.valid(ChangesOnlySerializer)
        return self.shown(
            planning.set_changes_only(user=self.user, deliverable=deliverable, **values)
        )
