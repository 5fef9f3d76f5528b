from django.urls import URLPattern, URLResolver, include, path

from transforms.views import bank, calculations, editing, results, systems

runs = [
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

urlpatterns: list[URLPattern | URLResolver] = [
    path("transformations/", include(runs)),
    path("bank/", bank.Bank.as_view(), name="bank"),
    path("bank/map/", bank.BankMap.as_view(), name="bank-map"),
    path("bank/import/", bank.Import.as_view(), name="bank-import"),
    path("bank/<id:pk>/", bank.Point.as_view(), name="control-point"),
    path("calculations/", calculations.CalculationList.as_view(), name="calculations"),
    path("calculations/new/<slug:tool>/", calculations.New.as_view(), name="calculation-new"),
    path("calculations/<id:pk>/", calculations.Detail.as_view(), name="calculation"),
    path(
        "calculations/<id:pk>/files/<id:part>/",
        calculations.Download.as_view(),
        name="calculation-file",
    ),
    path("calculations/<id:pk>/rerun/", calculations.Rerun.as_view(), name="calculation-rerun"),
    path("calculations/<id:pk>/keep/", calculations.Keep.as_view(), name="calculation-keep"),
    path("converter/", systems.Converter.as_view(), name="converter"),
    path("local-systems/", systems.LocalSystems.as_view(), name="local-systems"),
    path("local-systems/<id:pk>/", systems.LocalSystem.as_view(), name="local-system"),
]
