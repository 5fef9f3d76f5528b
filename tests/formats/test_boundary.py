import json

import pytest

from config.demo.network import made_up_network
from formats.boundary import read_boundary
from formats.messages import Refusal
from tests.samples import BOUNDARY, RING

SYSTEMS = ["2000/24", "1965/1", "1992"]
CORNERS = ["1 5530000 8390000", "2 5560000 8390000", "3 5560000 8430000", "4 5530000 8430000"]


def read(text):
    return read_boundary(text.encode(), "granica", SYSTEMS)


def test_geojson_puts_east_first():
    boundary = read(BOUNDARY)
    assert (boundary.system, boundary.rings[0][0]) == ("BL-GRS80", [49.85, 22.4])


def test_geojson_in_a_named_system():
    ring = [[float(line.split()[2]), float(line.split()[1])] for line in CORNERS]
    crs = {"properties": {"name": "urn:ogc:def:crs:EPSG::2179"}}
    boundary = read(json.dumps({"type": "Polygon", "crs": crs, "coordinates": [ring]}))
    assert boundary == read("\n".join(CORNERS))
    assert boundary.system == "2000/24"


def test_the_real_county(shared):
    boundary = read((shared / "geodesy/jaroslaw/powiat.geojson").read_text())
    assert boundary.system == "BL-GRS80"
    assert len(boundary.rings) >= 12


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"type":\n"Polygon",', "line 2: this is not valid JSON"),
        ("[1, 2]", "not GeoJSON"),
        ("[" * 100_000, "not GeoJSON"),
        ('{"type": "Point", "coordinates": [22, 50]}', "holds no polygon"),
        (json.dumps({"type": "Polygon", "coordinates": [[v[::-1] for v in RING]]}), "swapped"),
        (BOUNDARY.replace("50.2", "NaN"), "not in Poland"),
        ("\n".join([*CORNERS, "5 553000 8430000"]), "line 5: the vertex"),
        (made_up_network(20_000).points, "crosses itself"),
        ("\n".join(CORNERS[:2]), "at least three"),
        ("\n".join(CORNERS[i] for i in (0, 2, 1, 3)), "crosses itself"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, expected):
    with pytest.raises(Refusal, match=expected):
        read(text)


def test_thinning_leaves_a_tiny_ring_a_ring():
    (ring,) = read("1 5530000 8390000\n2 5530001 8390000\n3 5530001 8390001").rings
    assert ring == [[5530000, 8390000], [5530001, 8390000], [5530001, 8390001], [5530000, 8390000]]
