"""The API's routes for projects and their set-up."""

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from projects.api import members, project, setup

top = SimpleRouter(use_regex_path=False)
top.register("projects", project.Projects, "project")

inside = SimpleRouter(use_regex_path=False)
inside.register("units", setup.Units, "unit")
inside.register("obreby", setup.Obreby, "obreb")
inside.register("contractors", setup.Contractors, "contractor")
inside.register("members", members.Members, "member")
inside.register("history", project.History, "activity")

urlpatterns = [*top.urls, path("projects/<id:project_id>/", include(inside.urls))]
