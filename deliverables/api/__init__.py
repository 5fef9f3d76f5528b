"""The API's routes for deliverables, and for the schema pack."""

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from deliverables.api import defects, deliverables, rounds, setup, trials

top = SimpleRouter(use_regex_path=False)
top.register("schema-packs", setup.Packs, "pack")

inside = SimpleRouter(use_regex_path=False)
inside.register("deliverables", deliverables.Deliverables, "deliverable")
inside.register("rounds", rounds.Rounds, "round")
inside.register("trials", trials.Trials, "trial")
inside.register("defects", defects.Defects, "defect")

project = [
    *inside.urls,
    path("deliverables/<id:pk>/trial/", trials.Trials.as_view({"post": "start"}), name="trial-new"),
    path(
        "rules/", setup.Rules.as_view({"get": "retrieve", "patch": "partial_update"}), name="rules"
    ),
    path(
        "rules/profile/",
        setup.Profile.as_view({"get": "retrieve", "patch": "partial_update"}),
        name="rule-profile",
    ),
    path(
        "stages/<id:pk>/accept/",
        setup.StageAcceptance.as_view({"post": "accept"}),
        name="stage-accept",
    ),
]

urlpatterns = [*top.urls, path("projects/<id:project_id>/", include(project))]
