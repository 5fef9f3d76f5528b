"""Every route. Each app lists its pages in `urls` and its API in `api`."""

from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import archive.api
import core.api.accounts
import deliverables.api
import maps.api
import materials.api
import projects.api
import protocols.api
import transforms.api

api: list[URLPattern | URLResolver] = [
    path("", include(core.api.accounts.urlpatterns)),
    path("", include(projects.api.urlpatterns)),
    path("", include(maps.api.urlpatterns)),
    path("projects/<id:project_id>/", include(transforms.api.urlpatterns)),
    path("projects/<id:project_id>/", include(materials.api.urlpatterns)),
    path("projects/<id:project_id>/", include(protocols.api.urlpatterns)),
    path("", include(deliverables.api.urlpatterns)),
    path("projects/<id:project_id>/", include(archive.api.urlpatterns)),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
]

urlpatterns = [
    path("", include("core.urls")),
    path("", include("projects.urls")),
    path("", include("maps.urls")),
    path("projects/<id:project_id>/", include("transforms.urls")),
    path("projects/<id:project_id>/", include("materials.urls")),
    path("projects/<id:project_id>/", include("protocols.urls")),
    path("", include("deliverables.urls")),
    path("projects/<id:project_id>/", include("archive.urls")),
    path("api/v1/", include((api, "api"))),
]

handler400 = "core.views.errors.bad_request"
handler500 = "core.views.errors.server_error"
