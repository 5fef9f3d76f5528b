import json
import math
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pyproj
import pytest
import shapely

from formats.gis import Layer, to_geojson, to_geopackage
from formats.gml.systems import EPSG

BOX = shapely.box(6_500_000, 5_800_000, 6_500_010, 5_800_020)
NAME = 'Działki "A"; --'


def layer():
    rows = [
        (BOX, ["0012", 1, 1.5]),
        (shapely.MultiPolygon([BOX]), ["=Łąka'", 2, 2]),
        (None, [None, None, math.nan]),
    ]
    return Layer(NAME, ["fid", "kod", "pole"], iter(rows))


def query(data, sql):
    with closing(sqlite3.connect(":memory:")) as db:
        db.deserialize(data)
        return db.execute(sql).fetchall()


def test_a_geopackage_keeps_text_as_text():
    data = to_geopackage([layer(), Layer("gpkg_contents", [], [])], "")
    rows = query(data, 'SELECT geom, fid, kod, pole FROM "Działki ""A""; --"')
    assert [row[1:] for row in rows] == [("0012", 1, 1.5), ("=Łąka'", 2, 2), (None, None, None)]
    assert shapely.from_wkb(rows[0][0][40:]) == shapely.MultiPolygon([BOX])
    assert query(data, "SELECT srs_id FROM gpkg_contents") == [(-1,), (-1,)]


@pytest.mark.parametrize("system", EPSG)
def test_definitions_project_as_their_epsg_codes_do(system):
    sql = f"SELECT definition FROM gpkg_spatial_ref_sys WHERE srs_id = {EPSG[system]}"
    [(wkt,)] = query(to_geopackage([], system), sql)
    assert pyproj.Proj(wkt)(19, 52) == pytest.approx(pyproj.Proj(EPSG[system])(19, 52), abs=0.001)


def test_geojson_is_in_native_coordinates():
    data = json.loads(to_geojson(layer(), "1965/1"))
    assert data["crs"]["properties"]["name"] == "urn:ogc:def:crs:EPSG::3120"
    assert shapely.geometry.shape(data["features"][0]["geometry"]) == BOX
    assert data["features"][0]["properties"] == {"fid": "0012", "kod": 1, "pole": 1.5}
    assert data["features"][2]["geometry"] is None


@pytest.mark.skipif(
    not shutil.which("ogrinfo"), reason="GDAL's ogrinfo (gdal-bin) is not installed"
)
@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_gdal_reads_it(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    gpkg = suffix == "gpkg"
    path.write_bytes(
        to_geopackage([layer()], "2000/18") if gpkg else to_geojson(layer(), "2000/18")
    )
    done = subprocess.run(["ogrinfo", "-al", path], capture_output=True, text=True, check=True)
    assert done.stderr == ""
    for text in ("Count: 3", 'ID["EPSG",2177]', "(String) = 0012", "=Łąka'", "6500010 5800000"):
        assert text in done.stdout
