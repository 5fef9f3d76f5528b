import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from protocols.comparison.areas import allowance, scale
from protocols.comparison.overlay import Layer, overlay, repaired
from transforms.geodesy.catalogue import SYSTEMS

corners = st.tuples(st.integers(8_410_000, 8_410_012), st.integers(5_545_000, 5_545_012))
polygons = (
    st.lists(corners, min_size=3, max_size=9, unique=True)
    .map(lambda points: repaired(shapely.Polygon(points)))
    .filter(lambda polygon: polygon.area > 0.01)
)


@given(polygons, polygons)
def test_the_overlay_agrees_with_geos(a, b):
    holed = a.envelope.buffer(2) - b
    detailed = b.buffer(1, quad_segs=400)
    [pieces] = overlay(Layer(["a"], [a]), Layer(["b", "holed", "detailed"], [b, holed, detailed]))
    areas = {piece.label: piece.area for piece in pieces}
    for label, cutter in (("b", b), ("holed", holed), ("detailed", detailed)):
        assert areas.get(label, 0) == pytest.approx((a & cutter).area, abs=2e-6)


@pytest.mark.parametrize(
    ("system", "north", "east"),
    [
        ("2000/24", 5_545_000, 8_410_000),
        ("1992", 250_000, 750_000),
        ("1965/1", 5_400_000, 4_750_000),
        ("1965/2", 5_900_000, 4_700_000),
        ("1965/3", 5_990_000, 3_530_000),
        ("1965/4", 5_700_000, 3_600_000),
        ("1965/5", 880_000, 270_000),
    ],
)
def test_the_scale_agrees_with_the_projection(system, north, east):
    projection = SYSTEMS[system.replace("1965", "1965m")]
    ends = projection.to_geodetic(np.array([north - 50, north + 50]) + 1j * east)
    latitudes, longitudes = np.radians(ends.degrees())
    latitude, step = latitudes.mean(), complex(*np.diff(latitudes), *np.diff(longitudes))
    a, e2 = (6_378_245, 0.00669342162) if "1965" in system else (6_378_137, 0.00669438002)
    w = np.sqrt(1 - e2 * np.sin(latitude) ** 2)
    length = np.hypot(a * (1 - e2) / w**3 * step.real, a / w * np.cos(latitude) * step.imag)
    assert scale(system, east, north) == pytest.approx(100 / length, abs=1e-6)


def test_a_squares_allowance_is_the_error_times_its_side():
    assert allowance(shapely.box(0, 0, 50, 50), 0.1) == pytest.approx(5)
