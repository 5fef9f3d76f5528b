"""The base of every API view inside a project."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from core.api.base import ApiView
from projects.access import UNCONFIRMED, M
from projects.addressed import InProject
from projects.models import Contractor
from projects.roles import Right


class ProjectApi(ApiView, InProject):
    """Serves only `model.objects.visible_to(user)` within the project of the address."""

    model: ClassVar[Any]
    #: Any one of these allows a write. Services check again.
    write_rights: ClassVar[tuple[Right, ...]] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        request.access = self.access  # type: ignore[attr-defined]
        if request.method not in ("GET", "HEAD", "OPTIONS"):
            self.access.require(*self.rights_to_write())

    def rights_to_write(self) -> tuple[Right, ...]:
        """`write_rights`, unless the present action has its own."""
        return self.write_rights

    def handle_exception(self, exc: Exception) -> Response:
        """A denial without a reason tells a member whose role awaits confirmation of that."""
        access = getattr(self.request, "access", None)
        unexplained = isinstance(exc, PermissionDenied) and not exc.args
        if unexplained and access and access.awaits_confirmation:
            exc = PermissionDenied(str(UNCONFIRMED))
        return super().handle_exception(exc)

    def visible(self, model: type[M]) -> QuerySet[M]:
        if getattr(self, "swagger_fake_view", False):
            return model._default_manager.none()
        return self.access.visible(model)

    def get_queryset(self) -> Any:
        return self.visible(self.model)

    def selected(self, values: dict[str, Any]) -> Any:
        """Takes `SelectionSerializer`'s `ids` and `all` out of the values."""
        ids, rows = values.pop("ids", []), self.filter_queryset(self.get_queryset())
        return rows if values.pop("all") else rows.filter(pk__in=ids)


class ReadableApi(mixins.ListModelMixin, mixins.RetrieveModelMixin, ProjectApi):
    """Adds the list and the single record."""


class VisibleRecord(serializers.PrimaryKeyRelatedField[Any]):
    """The id of a record of this project that the user may see."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("pk_field", serializers.IntegerField(min_value=1, max_value=2**62))
        super().__init__(**options)

    def get_queryset(self) -> Any:
        records: Any = self.queryset
        return self.context["view"].visible(records.model)


class ProjectSerializer(serializers.ModelSerializer[Any]):
    """For records inside a project. Uniqueness is the service's to check, under its lock."""

    serializer_related_field = VisibleRecord

    def get_validators(self) -> list[Any]:
        return []

    def link(self, name: str, record: Any, *more: object) -> str:
        arguments = [record.project_id, record.pk, *more]
        return reverse(f"api:{name}", arguments, request=self.context["request"])


class ForFirmSerializer(serializers.Serializer[Any]):
    contractor = VisibleRecord(
        queryset=Contractor.objects.all(), required=False, help_text="For the county's side to say."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.setdefault("contractor", self.context["view"].access.contractor):
            raise serializers.ValidationError({"contractor": self.error_messages["required"]})
        return attrs


class SelectionSerializer(serializers.Serializer[Any]):
    """The records of a bulk action: those in `ids`, or with `all` those that the query's filter matches."""

    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        required=False,
        max_length=20_000,
    )
    all = serializers.BooleanField(default=False)
    seen = serializers.IntegerField(
        min_value=0, help_text="The highest `revision` among the records as you read them."
    )


class ChangedSerializer(serializers.Serializer[Any]):
    changed = serializers.IntegerField()


def bulk_action(serializer: Any, **options: Any) -> Callable[[Any], Any]:
    """A POST on a list, which answers how many records changed."""

    def decorate(method: Any) -> Any:
        documented = extend_schema(
            request=serializer, responses=ChangedSerializer, filters=serializer is not None
        )
        return documented(action(["post"], detail=False, **options)(method))

    return decorate
