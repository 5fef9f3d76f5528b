from django.urls import URLPattern, URLResolver, include, path

from projects.views import documents, imports, members, parts, project, scope, signing, status

document = [
    path("", documents.Detail.as_view(), name="document"),
    path("file/", documents.Download.as_view(), name="document-file"),
    path("picture/", documents.FirstPage.as_view(), name="document-picture"),
    path("redraft/", documents.Redraft.as_view(), name="document-redraft"),
    path("issue/", documents.Issue.as_view(), name="document-issue"),
    path("delete/", documents.Delete.as_view(), name="document-delete"),
    path("sign/", signing.SignWithKey.as_view(), name="document-sign"),
    path("signed/", signing.UploadSigned.as_view(), name="document-signed"),
    path("scan/", signing.UploadScan.as_view(), name="document-scan"),
    path("signatures/<id:signature>/", documents.Download.as_view(), name="signature-file"),
    path("signatures/<id:signature>/decide/", signing.Decide.as_view(), name="signature-decide"),
]

inside: list[URLPattern | URLResolver] = [
    path("", project.Status.as_view(), name="project"),
    path("settings/", project.ProjectEdit.as_view(), name="project-edit"),
    path("boundary/", project.BoundaryUpload.as_view(), name="boundary"),
    path("boundary/file/", project.BoundaryDownload.as_view(), name="boundary-file"),
    path("boundary/remove/", project.BoundaryRemove.as_view(), name="boundary-remove"),
    path("report/", status.StatusReport.as_view(), name="status-report"),
    path("stages/new/", parts.StageEdit.as_view(), name="stage-new"),
    path("stages/<id:pk>/", parts.StageEdit.as_view(), name="stage-edit"),
    path("history/", project.History.as_view(), name="history"),
    path("obreby/", parts.ObrebList.as_view(), name="obreby"),
    path("obreby/add/", parts.ObrebPaste.as_view(), name="obreby-add"),
    path("obreby/<id:pk>/", parts.ObrebEdit.as_view(), name="obreb-edit"),
    path("units/new/", parts.UnitEdit.as_view(), name="unit-new"),
    path("units/<id:pk>/", parts.UnitEdit.as_view(), name="unit-edit"),
    path("contractors/new/", parts.ContractorEdit.as_view(), name="contractor-new"),
    path("contractors/<id:pk>/", parts.ContractorEdit.as_view(), name="contractor-edit"),
    path("scope/", scope.Scope.as_view(), name="scope"),
    path("scope/assumptions/", scope.Assumptions.as_view(), name="scope-assumptions"),
    path("scope/tables/<id:table>/", scope.RowEdit.as_view(), name="scope-row-new"),
    path("scope/rows/<id:pk>/", scope.RowEdit.as_view(), name="scope-row-edit"),
    path("scope/periods/new/", scope.PeriodEdit.as_view(), name="period-new"),
    path("scope/periods/<id:pk>/", scope.PeriodEdit.as_view(), name="period-edit"),
    path("documents/", documents.DocumentList.as_view(), name="documents"),
    path("documents/new/<slug:kind>/", documents.Draft.as_view(), name="document-new"),
    path("documents/<id:pk>/", include(document)),
    path("imports/new/<slug:kind>/", imports.Upload.as_view(), name="import-new"),
    path("imports/<id:pk>/", imports.Preview.as_view(), name="import"),
    path("members/", members.MemberList.as_view(), name="members"),
    path("members/new/", members.MemberAdd.as_view(), name="member-new"),
    path("members/invite/", members.MemberInvite.as_view(), name="member-invite"),
    path("members/<id:pk>/", members.MemberEdit.as_view(), name="member-edit"),
    path("members/<id:pk>/confirm/", members.MemberConfirmView.as_view(), name="member-confirm"),
]

urlpatterns = [
    path("", status.Home.as_view(), name="home"),
    path("projects/", status.Portfolio.as_view(), name="portfolio"),
    path("notices/", status.Notices.as_view(), name="notices"),
    path("notices/read/", status.MarkRead.as_view(), name="notices-read"),
    path("verify/", documents.Verify.as_view(), name="verify"),
    path("projects/new/", project.ProjectCreate.as_view(), name="project-new"),
    path("projects/<id:project_id>/", include(inside)),
]
