from django.urls import include, path

from projects.views import members, parts, project

inside = [
    path("", project.Status.as_view(), name="project"),
    path("settings/", project.ProjectEdit.as_view(), name="project-edit"),
    path("boundary/", project.BoundaryUpload.as_view(), name="boundary"),
    path("boundary/file/", project.BoundaryDownload.as_view(), name="boundary-file"),
    path("boundary/remove/", project.BoundaryRemove.as_view(), name="boundary-remove"),
    path("history/", project.History.as_view(), name="history"),
    path("obreby/", parts.ObrebList.as_view(), name="obreby"),
    path("obreby/add/", parts.ObrebPaste.as_view(), name="obreby-add"),
    path("obreby/<id:pk>/", parts.ObrebEdit.as_view(), name="obreb-edit"),
    path("units/new/", parts.UnitEdit.as_view(), name="unit-new"),
    path("units/<id:pk>/", parts.UnitEdit.as_view(), name="unit-edit"),
    path("contractors/new/", parts.ContractorEdit.as_view(), name="contractor-new"),
    path("contractors/<id:pk>/", parts.ContractorEdit.as_view(), name="contractor-edit"),
    path("members/", members.MemberList.as_view(), name="members"),
    path("members/new/", members.MemberAdd.as_view(), name="member-new"),
    path("members/invite/", members.MemberInvite.as_view(), name="member-invite"),
    path("members/<id:pk>/", members.MemberEdit.as_view(), name="member-edit"),
]

urlpatterns = [
    path("", project.ProjectList.as_view(), name="home"),
    path("projects/new/", project.ProjectCreate.as_view(), name="project-new"),
    path("projects/<id:project_id>/", include(inside)),
]
