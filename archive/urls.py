from django.urls import path

from archive import views

urlpatterns = [
    path("exports/", views.Exports.as_view(), name="exports"),
    path("exports/<id:pk>/file/", views.Download.as_view(), name="export-file"),
]
