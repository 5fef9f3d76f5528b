"""The schema pack, the rules' severities, and accepting a stage."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import AdministrationApi, FileSerializer
from deliverables.checks.rules import RULES
from deliverables.models import RuleSetting, SchemaPack
from deliverables.models.checks import SEVERITIES
from deliverables.models.profile import RuleProfile
from deliverables.services import packs, planning, rules
from projects.api.base import ProjectApi
from projects.api.setup import StageSerializer
from projects.models import Stage
from projects.roles import Right
from projects.services import revisions


class PackSerializer(serializers.ModelSerializer[SchemaPack]):
    class Meta:
        model = SchemaPack
        fields = ("id", "name", "schemas", "created_at")


class Packs(mixins.ListModelMixin, AdministrationApi):
    """The first listed is the one in use."""

    queryset, serializer_class = SchemaPack.objects.all(), PackSerializer

    @extend_schema(request=FileSerializer, responses={201: PackSerializer})
    def create(self, request: Request) -> Response:
        return self.shown(
            packs.install(user=self.user, upload=self.valid(FileSerializer)["file"]), 201
        )


class SeveritiesSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {rule: serializers.ChoiceField(SEVERITIES) for rule in RULES}


class Rules(ProjectApi):
    model, serializer_class = RuleSetting, SeveritiesSerializer
    write_rights = (Right.EDIT_SCOPE,)

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        return Response(rules.severities(self.project))

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        rules.set_severities(
            user=self.user,
            project=self.project,
            wanted=self.valid(SeveritiesSerializer, partial=True),
        )
        return self.retrieve(request)


class ChoicesSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {
            rule: serializers.ChoiceField(SEVERITIES, required=False, allow_null=True)
            for rule in RULES
        }


class RuleProfileSerializer(serializers.Serializer[Any]):
    as_gugik = serializers.BooleanField(
        help_text="Whether what GUGiK's validator rejects is an error."
    )
    chosen = ChoicesSerializer(
        help_text="The project's own severities, which come first. Send null to drop one."
    )


class Profile(ProjectApi):
    """The set of severities, and the project's departures from it. `rules/` gives the outcome."""

    model, serializer_class = RuleProfile, RuleProfileSerializer
    write_rights = (Right.EDIT_SCOPE,)

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        project = self.project
        return Response({"as_gugik": rules.is_as_gugik(project), "chosen": rules.choices(project)})

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        values = self.valid(RuleProfileSerializer, partial=True)
        rules.set_profile(user=self.user, project=self.project, **values)
        return self.retrieve(request)


class StageAcceptance(ProjectApi):
    model, serializer_class = Stage, StageSerializer
    write_rights = (Right.ACCEPT_STAGES,)

    def get_queryset(self) -> Any:
        return revisions.with_stamps(super().get_queryset())

    @extend_schema(request=None)
    def accept(self, request: Request, **kwargs: Any) -> Response:
        return self.shown(planning.accept_stage(user=self.user, stage=self.get_object()))
