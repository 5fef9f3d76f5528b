from django.urls import path

from maps.views import backgrounds

urlpatterns = [
    path("backgrounds/", backgrounds.BackgroundList.as_view(), name="backgrounds"),
    path("backgrounds/<id:pk>/", backgrounds.BackgroundEdit.as_view(), name="background-edit"),
]
