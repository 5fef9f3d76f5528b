from django.urls import include, path

from maps.views import backgrounds, overlays, page, printing, tiles

inside = [
    path("", page.ProjectMap.as_view(), name="map"),
    path("tile/", tiles.Tile.as_view(), name="map-tile"),
    path("legend/", tiles.Legend.as_view(), name="map-legend"),
    path("marks/", overlays.Marks.as_view(), name="map-marks"),
    path("list/", overlays.ItemList.as_view(), name="map-list"),
    path("item/", overlays.ItemDetail.as_view(), name="map-item"),
    path("print/", printing.MapPrint.as_view(), name="map-print"),
]

urlpatterns = [
    path("backgrounds/", backgrounds.BackgroundList.as_view(), name="backgrounds"),
    path("backgrounds/<id:pk>/", backgrounds.BackgroundEdit.as_view(), name="background-edit"),
    path("projects/<id:project_id>/map/", include(inside)),
]
