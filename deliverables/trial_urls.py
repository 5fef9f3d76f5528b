"""The routes of trial checks, inside a project."""

from django.urls import URLPattern, URLResolver, include, path

from deliverables.views import trials

one_trial = [
    path("", trials.Map.as_view(), name="trial"),
    path("findings/", trials.Findings.as_view(), name="trial-findings"),
    path("fixed/", trials.Fixed.as_view(), name="trial-fixed"),
    path("contents/", trials.Contents.as_view(), name="trial-contents"),
    path("layer/<slug:kind>/", trials.LayerExport.as_view(), name="trial-layer"),
    path("send/", trials.Send.as_view(), name="trial-send"),
    path("remove/", trials.Remove.as_view(), name="trial-remove"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("deliverables/<id:pk>/trial/", trials.Start.as_view(), name="trial-new"),
    path("trials/<id:pk>/", include(one_trial)),
]
