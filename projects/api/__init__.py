"""The API's routes for projects and their set-up."""

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from projects.api import (
    documents,
    founding,
    imports,
    members,
    project,
    scope,
    setup,
    signing_many,
    status,
)

top = SimpleRouter(use_regex_path=False)
top.register("projects", project.Projects, "project")
top.register("project-files", founding.ProjectFiles, "project-file")
top.register("verify", documents.Verification, "verification")
top.register("duties", status.Duties, "duty")
top.register("notices", status.Notices, "notice")
top.register("portfolio", status.Portfolio, "portfolio")

inside = SimpleRouter(use_regex_path=False)
inside.register("units", setup.Units, "unit")
inside.register("obreby", setup.Obreby, "obreb")
inside.register("contractors", setup.Contractors, "contractor")
inside.register("stages", setup.Stages, "stage")
inside.register("members", members.Members, "member")
inside.register("history", project.History, "activity")
inside.register("scope-rows", scope.ScopeRows, "scope-row")
inside.register("periods", scope.Periods, "period")
inside.register("documents", documents.Documents, "document")
inside.register("to-sign", signing_many.ToSign, "to-sign")
inside.register("imports", imports.Imports, "import")

scope_view = scope.Scope.as_view({"get": "retrieve", "patch": "partial_update"})

urlpatterns = [
    *top.urls,
    path("projects/<id:project_id>/", include(inside.urls)),
    path("projects/<id:project_id>/scope/", scope_view, name="scope"),
]
