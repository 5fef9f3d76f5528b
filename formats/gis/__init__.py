"""Layers for QGIS, as GeoPackage or GeoJSON, written without GDAL."""

from formats.gis.geojson import to_geojson
from formats.gis.geopackage import to_geopackage
from formats.gis.layer import Layer, Value

__all__ = ["Layer", "Value", "to_geojson", "to_geopackage"]
