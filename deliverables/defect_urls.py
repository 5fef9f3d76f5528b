"""The routes of defects' pins and attachments, inside a project."""

from django.urls import include, path

from deliverables.views import defects

one_attachment = [
    path("", defects.AttachmentDownload.as_view(), name="defect-attachment"),
    path("picture/", defects.AttachmentPicture.as_view(), name="defect-attachment-picture"),
    path("remove/", defects.AttachmentRemoval.as_view(), name="defect-attachment-remove"),
]

urlpatterns = [
    path("defects/layer/<slug:kind>/", defects.DefectExport.as_view(), name="defect-layer"),
    path("defects/<id:pk>/pin/", defects.MovePin.as_view(), name="defect-pin"),
    path("defects/<id:pk>/attachments/<id:part>/", include(one_attachment)),
    path("rounds/<id:pk>/defect/", defects.RaisePinnedDefect.as_view(), name="round-defect"),
    path("rounds/<id:pk>/defect/clip/", defects.PinClip.as_view(), name="round-defect-clip"),
    path(
        "rounds/<id:pk>/defects/<slug:kind>/",
        defects.DefectExport.as_view(),
        name="round-defect-layer",
    ),
]
