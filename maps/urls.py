from django.urls import path

from maps.views import overlays, page, tiles

urlpatterns = [
    path("map/", page.ProjectMap.as_view(), name="map"),
    path("map/tile/", tiles.Tile.as_view(), name="map-tile"),
    path("map/legend/", tiles.Legend.as_view(), name="map-legend"),
    path("map/marks/", overlays.Marks.as_view(), name="map-marks"),
    path("map/list/", overlays.ItemList.as_view(), name="map-list"),
    path("map/item/", overlays.ItemDetail.as_view(), name="map-item"),
]
