from django.urls import URLPattern, URLResolver, include, path

from deliverables import trial_urls
from deliverables.views import (
    accepted_warnings,
    contents,
    defects,
    deliverables,
    planning,
    round_map,
    rounds,
    rules,
)

one_round = [
    path("", round_map.RoundMap.as_view(), name="round"),
    path("findings/", rounds.Findings.as_view(), name="round-findings"),
    path("fixed/", rounds.Fixed.as_view(), name="round-fixed"),
    path("contents/", contents.Contents.as_view(), name="round-contents"),
    path("warnings/accept/", accepted_warnings.Accept.as_view(), name="round-accept-warnings"),
    path(
        "warnings/withdraw/", accepted_warnings.Withdraw.as_view(), name="round-withdraw-acceptance"
    ),
    path("files/", rounds.Files.as_view(), name="round-files"),
    path("files/<id:part>/", rounds.Download.as_view(), name="round-file"),
    path("papers/<slug:what>/", rounds.Paper.as_view(), name="round-paper"),
    path("layer/<slug:kind>/", rounds.LayerExport.as_view(), name="round-layer"),
    path("map/", rounds.MapData.as_view(), name="round-map"),
    path("check/", rounds.CheckAgain.as_view(), name="round-check"),
    path("override/", rounds.Override.as_view(), name="round-override"),
    path("defect/", defects.RaisePinnedDefect.as_view(), name="round-defect"),
    path("defect/clip/", defects.PinClip.as_view(), name="round-defect-clip"),
    path("defects/<slug:kind>/", defects.DefectExport.as_view(), name="round-defect-layer"),
    path("decide/", rounds.Decide.as_view(), name="round-decide"),
]

one_attachment = [
    path("", defects.AttachmentDownload.as_view(), name="defect-attachment"),
    path("picture/", defects.AttachmentPicture.as_view(), name="defect-attachment-picture"),
    path("remove/", defects.AttachmentRemoval.as_view(), name="defect-attachment-remove"),
]

inside: list[URLPattern | URLResolver] = [
    path("stages/", planning.StageList.as_view(), name="stages"),
    path("stages/<id:pk>/accept/", planning.AcceptStage.as_view(), name="stage-accept"),
    path("deliverables/", deliverables.DeliverableList.as_view(), name="deliverables"),
    path("deliverables/new/", planning.Expect.as_view(), name="deliverable-new"),
    path("deliverables/rules/", planning.Rules.as_view(), name="rules"),
    path("deliverables/rules/<slug:rule>/", rules.RuleHelp.as_view(), name="rule-help"),
    path("deliverables/<id:pk>/", deliverables.Detail.as_view(), name="deliverable"),
    path("deliverables/<id:pk>/submit/", deliverables.Submit.as_view(), name="deliverable-submit"),
    path(
        "deliverables/<id:pk>/issued/", deliverables.IssuedData.as_view(), name="deliverable-issued"
    ),
    path(
        "deliverables/<id:pk>/issued/<id:part>/",
        deliverables.IssuedDownload.as_view(),
        name="deliverable-issued-file",
    ),
    path("deliverables/<id:pk>/form/", deliverables.SetForm.as_view(), name="deliverable-form"),
    path("deliverables/<id:pk>/drop/", deliverables.Drop.as_view(), name="deliverable-drop"),
    path("defects/", deliverables.DefectList.as_view(), name="defects"),
    path("defects/<id:pk>/reply/", deliverables.Reply.as_view(), name="defect-reply"),
    path("defects/<id:pk>/settle/", deliverables.Settle.as_view(), name="defect-settle"),
    path("defects/<id:pk>/pin/", defects.MovePin.as_view(), name="defect-pin"),
    path("defects/<id:pk>/attachments/<id:part>/", include(one_attachment)),
    path("defects/layer/<slug:kind>/", defects.DefectExport.as_view(), name="defect-layer"),
    path("rounds/<id:pk>/", include(one_round)),
    *trial_urls.urlpatterns,
]

urlpatterns = [
    path("schemas/", planning.Packs.as_view(), name="packs"),
    path("projects/<id:project_id>/", include(inside)),
]
