from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import JobSerializer, returns_file
from core.templatetags.psip import said
from core.workdays import last_day
from deliverables import handover, layers, tables
from deliverables.api.changes import ChangeSerializer, listed_changes
from deliverables.api.contents import ContentsSerializer
from deliverables.api.findings import (
    CheckFindingSerializer,
    ChosenWarningsSerializer,
    WarningDecisionSerializer,
    chosen_findings,
)
from deliverables.basis import doubts
from deliverables.contents import RoundContents
from deliverables.mapping.changes import BASELINES, STATES
from deliverables.models import Round, RoundFile
from deliverables.models.trials import Checked
from deliverables.services import accepted_warnings, review, rounds
from projects.api.base import ChangedSerializer, ProjectSerializer, ReadableApi
from projects.roles import Right


def said_summary(checked: Checked) -> dict[str, Any] | None:
    """With its messages in the language of the request."""
    summary = checked.summary
    return summary and summary | {
        name: list(map(said, summary.get(name, []))) for name in ("notes", "refusal")
    }


def filtered_findings(request: Request, findings: Any) -> Any:
    return tables.FindingFilter(request.query_params, tables.with_acceptances(findings)).qs


class RoundFileSerializer(serializers.ModelSerializer[RoundFile]):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = RoundFile
        fields = ("id", "name", "sha256", "members")


class LastDayField(serializers.DateField):
    """The end of a period. One that was stored on a free day is given as the next working day."""

    def to_representation(self, value: Any) -> Any:
        return super().to_representation(last_day(value))


class RoundSerializer(ProjectSerializer):
    job = JobSerializer()
    files = RoundFileSerializer(many=True)
    summary = serializers.SerializerMethodField()
    doubts = serializers.SerializerMethodField(help_text="Why it may be incomplete without errors.")
    review_due_on = LastDayField(required=False, allow_null=True)
    page = serializers.CharField(source="get_absolute_url")
    changes_only = serializers.BooleanField(allow_null=True, help_text="How it was checked.")

    class Meta:
        model = Round
        fields = (
            "id",
            "deliverable",
            "number",
            "submitted_at",
            "comment",
            "files",
            "job",
            "changes_only",
            "issued",
            "verdict",
            "summary",
            "doubts",
            "review_due_on",
            "override_reason",
            "outcome",
            "page",
        )

    def get_doubts(self, submission: Round) -> list[str]:
        return list(map(said, doubts(submission)))

    def get_summary(self, submission: Round) -> dict[str, Any] | None:
        return said_summary(submission)


class OverrideSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=1000)


class OutcomeSerializer(serializers.Serializer[Any]):
    accept = serializers.BooleanField()


class CopiesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(
        child=serializers.FileField(), default=list, help_text="None: verify the stored files."
    )


class VerifiedSerializer(serializers.Serializer[Any]):
    name, sha256, matches = (
        serializers.CharField(),
        serializers.CharField(),
        serializers.BooleanField(),
    )


_FINDINGS = extend_schema(
    parameters=[OpenApiParameter(name) for name in ("q", "rule", "severity", "new", "accepted")],
    responses=CheckFindingSerializer(many=True),
)
_DECISION = extend_schema(request=ChosenWarningsSerializer, responses=ChangedSerializer)


class Rounds(ReadableApi):
    model, serializer_class, filterset_fields = Round, RoundSerializer, ()
    #: Any member may `verify`; the other actions ask for their own right.
    write_rights = tuple(set(Right) - {Right.SET_UP})

    def get_queryset(self) -> Any:
        return (
            super()
            .get_queryset()
            .select_related("job", "deliverable")
            .prefetch_related("files")
            .order_by("-pk")
        )

    def _filtered(self, findings: Any) -> Any:
        return filtered_findings(self.request, findings)

    @_FINDINGS
    @action(["get"], detail=True)
    def findings(self, request: Request, **kwargs: Any) -> Response:
        return self.paged(self._filtered(self.get_object().findings.all()), CheckFindingSerializer)

    @_FINDINGS
    @action(["get"], detail=True)
    def fixed(self, request: Request, **kwargs: Any) -> Response:
        """The findings of the round before that this one no longer has."""
        return self.paged(
            self._filtered(self.get_object().fixed_findings()), CheckFindingSerializer
        )

    @extend_schema(responses=ContentsSerializer)
    @action(["get"], detail=True)
    def contents(self, request: Request, **kwargs: Any) -> Response:
        """Counts, lengths, areas and shares of the round's objects, beside the round before."""
        return Response(ContentsSerializer(RoundContents(self.get_object())).data)

    @extend_schema(responses=WarningDecisionSerializer(many=True))
    @action(["get"], detail=True, url_path="warning-decisions")
    def warning_decisions(self, request: Request, **kwargs: Any) -> Response:
        """The acceptances of warnings, and their withdrawals, in this round and those before."""
        decisions = accepted_warnings.decisions_so_far(self.get_object())
        return self.paged(decisions, WarningDecisionSerializer)

    @_DECISION
    @action(["post"], detail=True, url_path="accept-warnings")
    def accept_warnings(self, request: Request, **kwargs: Any) -> Response:
        """Accept warnings of the round under review. That holds in later rounds too."""
        return Response({"changed": accepted_warnings.accept(**self._decision())})

    @_DECISION
    @action(["post"], detail=True, url_path="withdraw-acceptance")
    def withdraw_acceptance(self, request: Request, **kwargs: Any) -> Response:
        """Make accepted warnings count again, from the round under review on."""
        return Response({"changed": accepted_warnings.withdraw(**self._decision())})

    def _decision(self) -> dict[str, Any]:
        self.access.require(Right.REVIEW)
        submission, values = self.get_object(), self.valid(ChosenWarningsSerializer)
        return {
            "user": self.user,
            "submission": submission,
            "findings": chosen_findings(submission, values),
            "reason": values["reason"],
        }

    @extend_schema(
        parameters=[
            OpenApiParameter("against", enum=list(BASELINES)),
            OpenApiParameter("state", enum=list(STATES)),
        ],
        responses=ChangeSerializer(many=True),
    )
    @action(["get"], detail=True)
    def changes(self, request: Request, **kwargs: Any) -> Response:
        """The objects that differ from the round before, or from the issued data.

        They are found when the round's map is made. Until then the answer is a 400: ask again.
        """
        submission = self.get_object()
        return self.paged(listed_changes(self.access, submission, request.GET), ChangeSerializer)

    @returns_file
    @action(["get"], detail=True, url_path="files/<id:part>")
    def file(self, request: Request, part: int, **kwargs: Any) -> FileResponse:
        return handover.delivered_file(self.access, self.get_object(), part)

    @returns_file
    @action(["get"], detail=True, url_path="papers/<slug:what>")
    def paper(self, request: Request, what: str, **kwargs: Any) -> FileResponse:
        """The `receipt`, the checks' `report`, or the `digests` for sha256sum."""
        return handover.paper(self.get_object(), what)

    @returns_file
    @action(["get"], detail=True, url_path="layer/<slug:kind>")
    def layer(self, request: Request, kind: str, **kwargs: Any) -> FileResponse:
        """As `gpkg` or `geojson`."""
        submission = self.get_object()
        return layers.findings_layer(submission, self._filtered(submission.findings.all()), kind)

    @extend_schema(request=CopiesSerializer, responses=VerifiedSerializer(many=True))
    @action(["post"], detail=True, pagination_class=None)
    def verify(self, request: Request, **kwargs: Any) -> Response:
        verified = handover.verify(self.get_object(), self.valid(CopiesSerializer)["files"])
        return Response([row._asdict() for row in verified])

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def check(self, request: Request, **kwargs: Any) -> Response:
        """Run again a check that was not completed, or an undecided one against new issued data."""
        return self.shown(rounds.check_again(user=self.user, submission=self.get_object()))

    @extend_schema(request=OverrideSerializer)
    @action(["post"], detail=True)
    def override(self, request: Request, **kwargs: Any) -> Response:
        self.access.require(Right.REVIEW)
        return self.shown(
            review.override(
                user=self.user, submission=self.get_object(), **self.valid(OverrideSerializer)
            )
        )

    @extend_schema(request=OutcomeSerializer)
    @action(["post"], detail=True)
    def decide(self, request: Request, **kwargs: Any) -> Response:
        """Accept the round, or return it with its open defects."""
        self.access.require(Right.REVIEW)
        return self.shown(
            review.decide(
                user=self.user, submission=self.get_object(), **self.valid(OutcomeSerializer)
            )
        )
