from django.urls import include, path

from protocols.views import comparisons, findings, ownerless

protocol = [
    path("", ownerless.Detail.as_view(), name="protocol"),
    path("edit/", ownerless.Edit.as_view(), name="protocol-edit"),
    path("print/", ownerless.FieldCopy.as_view(), name="protocol-print"),
    path("authors/", ownerless.AddAuthor.as_view(), name="protocol-author"),
    path("declarants/new/", ownerless.DeclarantEdit.as_view(), name="declarant-new"),
    path("declarants/<id:part>/", ownerless.DeclarantEdit.as_view(), name="declarant-edit"),
    path("attachments/new/", ownerless.Attach.as_view(), name="attachment-new"),
    path("attachments/<id:part>/", ownerless.AttachmentDownload.as_view(), name="attachment"),
    path("attachments/<id:part>/remove/", ownerless.Detach.as_view(), name="attachment-remove"),
]

urlpatterns = [
    path("discrepancies/", findings.FindingList.as_view(), name="findings"),
    path("discrepancies/new/", findings.FindingCreate.as_view(), name="finding-new"),
    path("discrepancies/resolve/", findings.Resolve.as_view(), name="findings-resolve"),
    path("discrepancies/spreadsheet/", findings.Spreadsheet.as_view(), name="findings-spreadsheet"),
    path("discrepancies/layer/<slug:kind>/", findings.LayerExport.as_view(), name="findings-layer"),
    path("discrepancies/<id:pk>/", findings.FindingDetail.as_view(), name="finding"),
    path("comparisons/", comparisons.ComparisonList.as_view(), name="comparisons"),
    path("comparisons/new/", comparisons.Start.as_view(), name="comparison-new"),
    path("comparisons/tolerances/", comparisons.TolerancesEdit.as_view(), name="tolerances"),
    path("comparisons/<id:pk>/", comparisons.Detail.as_view(), name="comparison"),
    path(
        "comparisons/<id:pk>/confirm/",
        comparisons.ComparisonConfirm.as_view(),
        name="comparison-confirm",
    ),
    path(
        "comparisons/<id:pk>/withdraw/",
        comparisons.ComparisonWithdraw.as_view(),
        name="comparison-withdraw",
    ),
    path(
        "comparisons/<id:pk>/files/<id:part>/",
        comparisons.Download.as_view(),
        name="comparison-file",
    ),
    path("protocols/", ownerless.ProtocolList.as_view(), name="protocols"),
    path("protocols/new/", ownerless.Create.as_view(), name="protocol-new"),
    path("protocols/<id:pk>/", include(protocol)),
]
