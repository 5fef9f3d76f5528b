from django.urls import path

from maps.views.printing import MapPrint

urlpatterns = [path("print/", MapPrint.as_view(), name="map-print")]
