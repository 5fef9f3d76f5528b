from django.urls import path

from transforms.views import editing, results

urlpatterns = [
    path("", results.RunList.as_view(), name="transformations"),
    path("new/", editing.Create.as_view(), name="transformation-new"),
    path("<id:pk>/", results.Detail.as_view(), name="transformation"),
    path("<id:pk>/edit/", editing.Edit.as_view(), name="transformation-edit"),
    path("<id:pk>/materials/", editing.LinkMaterials.as_view(), name="transformation-materials"),
    path("<id:pk>/start/", editing.Start.as_view(), name="transformation-start"),
    path("<id:pk>/repeat/", editing.Repeat.as_view(), name="transformation-repeat"),
    path("<id:pk>/exclude/", editing.Exclude.as_view(), name="transformation-exclude"),
    path("<id:pk>/residuals/", results.Residuals.as_view(), name="transformation-residuals"),
    path("<id:pk>/points/", results.Points.as_view(), name="transformation-points"),
    path("<id:pk>/files/<slug:what>/", results.Download.as_view(), name="transformation-file"),
    path(
        "<id:pk>/inputs/<slug:role>/", results.InputDownload.as_view(), name="transformation-input"
    ),
    path(
        "<id:pk>/inputs/<slug:role>/reread/", editing.Reread.as_view(), name="transformation-reread"
    ),
]
