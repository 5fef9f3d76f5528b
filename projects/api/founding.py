"""Starting a project from a file of obręby."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ApiView, FileSerializer, FiniteField
from core.templatetags.psip import said
from formats.districts import shapes
from formats.districts.interpretation import MAX_NAME, SWAPPED_AXES, USUAL_AXES
from formats.districts.systems import SYSTEMS
from formats.text import LEGACY_ENCODINGS
from projects.api.project import ProjectDetailsSerializer, Projects
from projects.models import Project
from projects.services import founding, setup
from projects.services.territory import READING_OPTIONS


class ReadingSerializer(serializers.Serializer[Any]):
    """How to read the file. What is not given is recognised."""

    system = serializers.ChoiceField(SYSTEMS, required=False)
    axes = serializers.ChoiceField((USUAL_AXES, SWAPPED_AXES), required=False)
    encoding = serializers.ChoiceField(LEGACY_ENCODINGS, required=False)


class ProjectFileSerializer(FileSerializer, ReadingSerializer):
    teryt = serializers.RegexField(
        r"^[0-9]{4}$", required=False, help_text="The county to take, if the file has several."
    )


class ProposedObrebSerializer(serializers.Serializer[Any]):
    teryt = serializers.CharField()
    name = serializers.CharField()
    hectares = serializers.FloatField(allow_null=True, help_text="Null without a boundary.")
    parcels = serializers.IntegerField(help_text="How many were joined, for want of an outline.")


class ProposalSerializer(serializers.Serializer[Any]):
    ticket = serializers.CharField(help_text="Names the file to `create/`, for a day.")
    project = serializers.DictField(help_text="The project's fields that the file gives.")
    system = serializers.CharField()
    units = serializers.DictField(child=serializers.CharField(), help_text="Names by TERYT code.")
    obreby = ProposedObrebSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class ProjectFromFileSerializer(serializers.ModelSerializer[Project], ReadingSerializer):
    ticket = serializers.CharField(max_length=200)
    mean_height = FiniteField()
    unit_names = serializers.DictField(
        child=serializers.CharField(max_length=MAX_NAME), required=False, help_text="By TERYT code."
    )
    county_outline = serializers.BooleanField(
        default=False, help_text="Make the obręby's outer edge the county's boundary."
    )

    class Meta:
        model = Project
        fields = (
            *(name for name in setup.PROJECT_FIELDS if name != "teryt"),
            *("ticket", "unit_names", "county_outline", *READING_OPTIONS),
        )
        extra_kwargs = {name: {"required": False} for name in ("county", "zone_1965", "zone_2000")}


def _reading(values: dict[str, Any]) -> dict[str, str]:
    """Takes the options of `ReadingSerializer` out of the values."""
    return {name: values.pop(name) for name in READING_OPTIONS if name in values}


class ProjectFiles(ApiView):
    queryset, serializer_class = Project.objects.none(), ProjectDetailsSerializer
    get_queryset = Projects.get_queryset

    @extend_schema(request=ProjectFileSerializer, responses=ProposalSerializer)
    def create(self, request: Request) -> Response:
        """Read a file of obręby, and propose a project. Nothing is created until `create/`."""
        setup.require_creator(self.user)
        values = self.valid(ProjectFileSerializer)
        ticket = founding.read_file(
            user=self.user, upload=values["file"], county=values.get("teryt", "")
        )
        found = founding.look(user=self.user, ticket=ticket, options=_reading(values))
        proposal = {
            "ticket": ticket,
            "project": founding.proposal(found),
            "system": found.system,
            "units": found.units,
            "obreby": [
                obreb._asdict()
                | {"hectares": obreb.geometry and shapes.hectares(obreb.geometry, found.system)}
                for obreb in found.districts
            ],
            "notes": list(map(said, found.notes)),
        }
        return Response(ProposalSerializer(proposal).data)

    @extend_schema(request=ProjectFromFileSerializer, responses={201: ProjectDetailsSerializer})
    @action(["post"], detail=False, url_path="create", url_name="create")
    def create_project(self, request: Request) -> Response:
        """Create the project with the file's units, obręby and boundaries.

        The fields that are not given are those of the proposal. The caller becomes its manager.
        """
        setup.require_creator(self.user)
        values = self.valid(ProjectFromFileSerializer)
        project = founding.create_project(
            user=self.user,
            ticket=values.pop("ticket"),
            options=_reading(values),
            unit_names=values.pop("unit_names", None),
            county_outline=values.pop("county_outline"),
            values=values,
        )
        return self.shown(project, 201)
