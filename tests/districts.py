"""Files of made-up obręby near Jarosław, in each format that is read."""

import io
import json
import zipfile

import numpy as np
import pyproj
import shapefile
import shapely

from formats.gml.systems import EPSG

CODES = EPSG | {"BL-GRS80": 4326}
NAMES = {
    "180404_2.0001": "Żółć Śląska",
    "180404_2.0002": "Łąki Źródlane",
    "180405_2.0001": "Półwieś",
}
OWNER = "Tajne Nazwisko"


def square(n, system="2000/24", size=1000):
    """The n-th of a row of squares, in any system."""
    shape = shapely.box(
        8_400_000 + 1000 * n, 5_540_000, 8_400_000 + 1000 * n + size, 5_540_000 + size
    )
    if system == "2000/24":
        return shape
    move = pyproj.Transformer.from_crs(2179, CODES[system], always_xy=True).transform
    return shapely.transform(shape, lambda points: np.column_stack(move(*points.T)))


def obreby(system="2000/24"):
    """With the attributes of the national register of boundaries."""
    return [
        ({"JPT_KOD_JE": code, "JPT_NAZWA_": name}, square(n, system))
        for n, (code, name) in enumerate(NAMES.items())
    ]


def geojson(rows, crs=None, encoding="utf-8"):
    features = [
        {"type": "Feature", "properties": values, "geometry": shape and shape.__geo_interface__}
        for values, shape in rows
    ]
    collection = {"type": "FeatureCollection", "features": features}
    if crs:
        collection["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{crs}"}}
    return json.dumps(collection, ensure_ascii=False, indent=1).encode(encoding)


def shapefile_parts(rows, encoding="utf-8", stem="obręby"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        for heading in rows[0][0]:
            writer.field(heading, "C", 60)
        for values, shape in rows:
            writer.record(*values.values())
            writer.shape(shape.__geo_interface__)
    return {f"{stem}.{suffix}": part.getvalue() for suffix, part in parts.items()}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def gml(members, namespace="ewidencjaGruntowIBudynkow:1.0", srs="urn:ogc:def:crs:EPSG::2179"):
    """Each member is a class, its attributes, and a polygon or None. Written y first."""

    def member(kind, values, shape):
        body = "".join(f"<e:{name}>{value}</e:{name}>" for name, value in values.items())
        if shape:
            places = " ".join(f"{y} {x}" for x, y in shape.exterior.coords)
            body += (
                f'<e:geometria><gml:Polygon srsName="{srs}"><gml:exterior><gml:LinearRing>'
                f"<gml:posList>{places}</gml:posList>"
                "</gml:LinearRing></gml:exterior></gml:Polygon></e:geometria>"
            )
        return f"<gml:featureMember><e:{kind}>{body}</e:{kind}></gml:featureMember>\n"

    return (
        f'<gml:FeatureCollection xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:e="{namespace}">\n'
        f"{''.join(member(*found) for found in members)}</gml:FeatureCollection>"
    ).encode()


def register():
    """SWDE with a unit, an obręb with its outline, one known by two parcels, and an owner."""

    def record(kind, number, values, shape=None):
        lines = [f"RO,,{kind},{number},{number}{kind},11;"]
        if shape:
            lines += [
                "GL;",
                *(f"P,G,{y},{x},;" for x, y in shape.exterior.coords[1:]),
                "PZ;",
                "GX;",
            ]
        return [*lines, *(f"D,{name},D,{value}" for name, value in values.items()), "X;"]

    lines = [
        *("SWDE.w.2.00.(C) GUGiK 2000;", "SN;", "NS,UX,2000", "NS,OS,8", "SX;", "SO;"),
        *record("G5DZE", 1, {"G5IDD": "180404_2.0001.5"}, square(0, size=50)),
        *record("G5JEW", 1, {"G5IDJ": "180404_2", "G5NAZ": "Gmina Zmyślona"}),
        *record("G5OBR", 1, {"G5NRO": "180404_2.0001", "G5NAZ": "Żółć Śląska"}, square(0)),
        *record("G5DZE", 2, {"G5IDD": "180404_2.0002.AR_1.88/10LP"}, square(1)),
        *record("G5DZE", 3, {"G5IDD": "180404_2.0002.7"}, square(2)),
        *record("G5OSF", 1, {"G5NZW": OWNER, "G5NAZ": OWNER}),
        *("SX;", "SWDEX;"),
    ]
    return "\r\n".join(lines).encode("iso-8859-2")
