import shapely
from pyproj import Transformer

from maps.systems import moved


def test_a_geometry_moves_as_proj_moves_it():
    place = moved(shapely.Point(8_410_000, 5_545_000), "2000/24", "1992")
    expected = Transformer.from_crs(2179, 2180, always_xy=True).transform(8_410_000, 5_545_000)
    assert place.distance(shapely.Point(expected)) < 0.001


def test_what_cannot_be_placed_is_left_out_rather_than_misplaced():
    assert moved(shapely.LineString([(8_410_000, 5_545_000), (0, 0)]), "2000/24", "1992") is None
    assert moved(shapely.Point(8_410_000, 5_545_000), "", "1992") is None
