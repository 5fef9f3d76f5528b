"""Every figure of R. J. Kadaj's control examples, from the geocentric coordinates and back."""

import json

import numpy as np
import pytest

from formats.points import ReadOptions
from transforms.conversion import convert_any, read_in
from transforms.geodesy.arrays import plane
from transforms.geodesy.catalogue import GEOCENTRIC, SYSTEMS
from transforms.geodesy.transformer import deformation

XYZ = GEOCENTRIC["XYZ-GRS80"]


@pytest.fixture(scope="module")
def published(shared):
    return json.loads((shared / "geodesy/published-points.json").read_text())


def converted(figures, source, target):
    line = "1 " + " ".join(f"{figure:.12f}" for figure in figures)
    points = convert_any(read_in(line.encode(), "p", source, ReadOptions()), source, target, 0)
    return [points.x[0], points.y[0], points.h[0]]


def geocentric(published, number, table="xyz_grs80"):
    return next([row[axis] for axis in "XYZ"] for row in published[table] if row["nr"] == number)


@pytest.mark.parametrize("name", ["GRS80", "Krasowski"])
def test_latitude_longitude_height_and_xyz(published, name):
    system, frame = SYSTEMS[f"BL-{name}"], GEOCENTRIC[f"XYZ-{name}"]
    rows = published[f"blh_{name.lower()}"]
    assert len(rows) == 13
    for row in rows:
        b, lon = (row[key][0] + row[key][1] / 60 + row[key][2] / 3600 for key in "BL")
        h = row["H"] - system.ellipsoid.geoid_height
        start = geocentric(published, row["nr"])
        miss = np.subtract(converted(start, XYZ, system), [b, lon, h])
        assert np.abs(miss * [111_300, 72_500, 1]).max() < 1e-4
        expected = pytest.approx(geocentric(published, row["nr"], f"xyz_{name.lower()}"), abs=1e-4)
        assert converted([b, lon, h], system, frame) == expected
        assert converted(start, XYZ, frame) == expected


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("pl2000", "2000/{L0}"),
        ("pl1992", "1992"),
        ("pl1965_math", "1965m/{zone}"),
        ("pl1965_emp", "1965/{zone}"),
    ],
)
def test_plane_coordinates_distortion_and_convergence(published, table, code):
    assert len(published[table]) >= 13
    for row in published[table]:
        system = SYSTEMS[code.format(**row)]
        x, y, _ = converted(geocentric(published, row["nr"]), XYZ, system)
        assert [x, y] == pytest.approx([row["x"], row["y"]], abs=1e-4), row
        distortion, convergence = deformation(system, plane(np.array([x]), np.array([y])))
        assert distortion[0] == pytest.approx(row["distortion"], abs=0.001)
        assert convergence[0] == pytest.approx(row["convergence"], abs=1e-6)
