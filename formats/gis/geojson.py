"""A layer as GeoJSON."""

import json

from formats.gis.layer import Layer, clean_rows, distinct
from formats.gml.systems import EPSG


def to_geojson(layer: Layer, system: str) -> bytes:
    """In native coordinates, named by the `crs` member of 2008's GeoJSON, which QGIS reads."""
    names = distinct(layer.fields)
    collection: dict[str, object] = {"type": "FeatureCollection", "name": layer.name, "crs": None}
    if system:
        urn = f"urn:ogc:def:crs:EPSG::{EPSG[system]}"
        collection["crs"] = {"type": "name", "properties": {"name": urn}}
    collection["features"] = [
        {
            "type": "Feature",
            "properties": dict(zip(names, values, strict=True)),
            "geometry": None if geometry is None else geometry.__geo_interface__,
        }
        for geometry, values in clean_rows(layer)
    ]
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()
