from django.urls import path

from materials.views import analysis, inventory, scans

urlpatterns = [
    path("materials/", inventory.MaterialList.as_view(), name="materials"),
    path("materials/estimate/", inventory.Estimate.as_view(), name="estimate"),
    path("materials/loans/", inventory.LoanList.as_view(), name="loans"),
    path("materials/new/", inventory.MaterialEdit.as_view(), name="material-new"),
    path("materials/edit/", inventory.BulkEdit.as_view(), name="materials-edit"),
    path("materials/lend/", inventory.Lend.as_view(), name="materials-lend"),
    path("materials/return/", inventory.TakeBack.as_view(), name="materials-return"),
    path("materials/<id:pk>/", inventory.MaterialDetail.as_view(), name="material"),
    path("materials/<id:pk>/edit/", inventory.MaterialEdit.as_view(), name="material-edit"),
    path("scans/", scans.ScanList.as_view(), name="scans"),
    path("scans/upload/", scans.Upload.as_view(), name="scans-upload"),
    path("scans/match/", scans.MatchAgain.as_view(), name="scans-match"),
    path("scans/<id:pk>/", scans.Assign.as_view(), name="scan-edit"),
    path("scans/<id:pk>/file/", scans.Download.as_view(), name="scan-file"),
    path("scans/<id:pk>/pages/<id:page>/", scans.Picture.as_view(), name="scan-page"),
    path("analysis/", analysis.AnalysisList.as_view(), name="analysis"),
    path("analysis/queue/", analysis.Queue.as_view(), name="analysis-queue"),
    path("analysis/worksheet/", analysis.Worksheet.as_view(), name="analysis-worksheet"),
    path("analysis/verdict/", analysis.BulkVerdict.as_view(), name="analysis-verdict"),
    path("analysis/review/", analysis.BulkReview.as_view(), name="analysis-review"),
    path("analysis/print/", analysis.BulkPrint.as_view(), name="analysis-print"),
    path("analysis/<id:pk>/", analysis.Desk.as_view(), name="analysis-entry"),
]
