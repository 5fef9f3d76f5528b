import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.gml import read_features
from tests.gml import EAST, NORTH, collection, feature, pos_list, rectangle, tags


def build(geometry):
    data = collection(feature("ot:A", "a", geometria=geometry))
    return next(read_features(io.BytesIO(data), "x.gml")).geometry()


def nest(path, inner):
    for name in reversed(path.split("/")):
        inner = tags("gml", **{name: inner})
    return inner


def area_of(*segments):
    return nest("Polygon/exterior/Ring/curveMember/Curve/segments", "".join(segments))


def line(*points):
    return nest("LineStringSegment", pos_list(*points))


SQUARE = pos_list((0, 0), (4, 0), (4, 4), (0, 4), (0, 0))


@pytest.mark.parametrize(
    ("geometry", "wkt"),
    [
        (nest("Point/pos", "1 2 3"), "POINT (2 1)"),
        ("1 2", "POINT (2 1)"),
        (nest("MultiPoint/pointMember/Point/coordinates", "1,2"), "MULTIPOINT ((2 1))"),
        (nest("LineString", nest("pos", "1 2") + nest("pos", "3 4")), "LINESTRING (2 1, 4 3)"),
        (
            f'<gml:LineString srsDimension="3">{nest("posList", "1 2 9 3 4 9")}</gml:LineString>',
            "LINESTRING (2 1, 4 3)",
        ),
        (
            nest(
                "MultiCurve/curveMember/Curve/segments", line((0, 0), (1, 0)) + line((1, 0), (1, 2))
            ),
            "MULTILINESTRING ((0 0, 1 0, 1 2))",
        ),
        (
            nest(
                "MultiSurface/surfaceMember/Surface/patches/PolygonPatch/exterior/LinearRing",
                SQUARE,
            ),
            "MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0)))",
        ),
        (
            nest("Curve/segments/Arc", pos_list((0, 0), (1, 0), (2, 0))),
            "LINESTRING (0 0, 1 0, 2 0)",
        ),
    ],
)
def test_kinds(geometry, wkt):
    assert build(geometry).geometry.wkt == wkt


def test_holes_and_the_system():
    hole = nest("interior/LinearRing", pos_list((1, 1), (2, 1), (2, 2), (1, 1)))
    assert build(nest("Polygon", nest("exterior/LinearRing", SQUARE) + hole)).geometry.area == 15.5
    assert build(nest("MultiSurface/surfaceMember", rectangle())).system == "2000/18"


@given(
    st.floats(0.5, 3000), st.floats(0, 7), st.floats(0.05, 6.2), st.floats(0.1, 0.9), st.booleans()
)
def test_arcs_keep_their_area(radius, start, angle, middle, backwards):
    turns = [start + share * angle for share in (0, middle, 1)][:: -1 if backwards else 1]
    a, b, c = [(EAST + radius * math.cos(t), NORTH + radius * math.sin(t)) for t in turns]
    segment = build(area_of(nest("Arc", pos_list(a, b, c)), line(c, a))).geometry
    assert segment.area == pytest.approx(radius**2 * (angle - math.sin(angle)) / 2, abs=0.001)
    circle = build(area_of(nest("Circle", pos_list(a, b, c)))).geometry
    assert circle.is_valid
    assert circle.area == pytest.approx(math.pi * radius**2, abs=0.01, rel=1e-8)


def test_arc_strings_and_arcs_about_a_centre():
    string = nest("ArcString", pos_list((10, 0), (0, 10), (-10, 0), (0, -10), (10, 0)))
    centre = tags("gml", pos="0 0", radius="10")
    for circle in (string, nest("CircleByCenterPoint", centre)):
        assert build(area_of(circle)).geometry.area == pytest.approx(100 * math.pi)
    arc = nest("ArcByCenterPoint", centre + tags("gml", startAngle="0", endAngle="90"))
    quarter = build(area_of(arc, line((10, 0), (0, 0), (0, 10)))).geometry
    assert quarter.area == pytest.approx(25 * math.pi)


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        (nest("Point/pos", "1 x"), "not a number"),
        (nest("Point/pos", "1 NaN"), "not a number"),
        (nest("Point/pos", ""), "no coordinates"),
        (nest("LineString/posList", "1 2 3"), "whole points"),
        (nest("LineString/posList", "1 2"), "one point"),
        (area_of(line((0, 0), (1, 0), (1, 1), (0, 1))), "not closed"),
        (area_of(line((0, 0), (1, 0), (0, 0))), "three corners"),
        (area_of(line((0, 0), (1, 0)), line((3, 0), (0, 0))), "gap is 2 m"),
        (area_of(nest("Circle", pos_list((0, 0), (1, 0), (2, 0)))), "define a circle"),
        (area_of(nest("CircleByCenterPoint/pos", "0 0")), "radius is missing"),
        (area_of(nest("Bezier", "")), "Bezier"),
        (nest("MultiSurface/surfaceMember/Point/pos", "1 2"), "Point"),
        (nest("MultiSurface/surfaceMember", ""), "empty"),
        (nest("Polygon", ""), "outer ring"),
    ],
)
def test_a_broken_geometry_is_a_fault(geometry, cause):
    built = build(geometry)
    assert built.geometry is None
    assert cause in built.fault.text()
