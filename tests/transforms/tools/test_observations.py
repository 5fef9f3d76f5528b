import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from config.demo.network import made_up_network
from config.demo.surveys import made_up_observations
from formats.messages import Refusal
from formats.points import read_points
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.ellipsoids import Geodetic
from transforms.tools.observations import ANGLE_LIMIT, LENGTH_LIMIT, check_observations
from transforms.tools.outcome import Input

POINTS = "1 5400000.00 4750000.00\n2 5400100.00 4750000.00\n3 5400000.00 4750100.00\n"


def check(points, text, code="1965/1", height=200.0, length=LENGTH_LIMIT, angle=ANGLE_LIMIT):
    return check_observations(
        read_points(points.encode(), "p"),
        Input("o", text.encode()),
        system=SYSTEMS[code],
        height=height,
        length_limit=length,
        angle_limit=angle,
    )


@given(
    st.sampled_from(
        [("1965m/1", 50, 22.7), ("1965m/5", 50, 19.8), ("2000/24", 50, 22.7), ("1992", 53, 15)]
    ),
    st.floats(0, 360),
    st.floats(10, 350),
    st.floats(500, 15_000),
    st.floats(0, 1000),
)
def test_geodesics_agree_with_their_projection(place, azimuth, turn, length, height):
    code, b, lon = place
    system = SYSTEMS[code]
    geod = Geod(a=system.ellipsoid.a, f=system.ellipsoid.f)
    ends = [geod.fwd(lon, b, azimuth, length), (lon, b), geod.fwd(lon, b, azimuth + turn, 9000)]
    lons, bs = np.array([end[:2] for end in ends]).T
    z = system.from_geodetic(Geodetic.from_degrees(bs, lons))
    points = "".join(f"{n} {p.real:.6f} {p.imag:.6f}\n" for n, p in zip("LSR", z, strict=True))
    above = height + (34 if code in ("2000/24", "1992") else 0)
    text = f"S L {length * (1 + above / 6_370_000):.5f}\nL S R {turn / 0.9:.7f}"
    assert check(points, text, code, height, length=0.0006, angle=0.1).passed


def test_a_points_own_height_is_used():
    high = POINTS.replace("\n", " 2000.0\n")
    low, raised = (check(p, "1 2 101", height=0.0).figures for p in (POINTS, high))
    step = low["largest_length_difference"] - raised["largest_length_difference"]
    assert step == pytest.approx(101 * 2000 / 6_370_000, abs=1e-4)


def test_angles_wrap_and_run_clockwise():
    points = POINTS + "4 5400200.00 4750000.00\n"
    outcome = check(points, "2 1 3 100.0\n3 1 2 100.0\n2 1 4 399.999\n")
    assert outcome.figures["failed_lines"] == [2]


def test_the_demo_passes_and_a_moved_point_is_named():
    points = made_up_network(others=200).points
    text = made_up_observations(points)
    assert check(points, text).passed
    number = text.splitlines()[6].split()[0]
    line = next(line for line in points.splitlines() if line.startswith(f"{number} "))
    _, x, y, *_ = line.split()
    outcome = check(points.replace(line, f"{number} {float(x) + 3:.2f} {float(y) + 2:.2f}"), text)
    assert not outcome.passed
    assert outcome.figures["suspects"][0] == number


@pytest.mark.parametrize(
    ("points", "text", "options", "cause"),
    [
        (POINTS, "1 2 100.0\n1 9 100.0", {}, "o, line 2: not in p: 9"),
        (POINTS + "1 5400000.10 4750000.00", "1 2 100", {}, "p, line 4.*already on line 1"),
        (POINTS + "4 5400000.00 4750000.00", "4 1 2 100", {}, "o, line 1.*same coordinates"),
        (POINTS, "1 2 100", {"code": "2000/24"}, "wrong zone"),
        (POINTS, "1 2 100", {"code": "BL-GRS80"}, "plane coordinates"),
        (POINTS, "1 2 100", {"length": float("nan")}, "greater than zero"),
        (POINTS, "1 2 100", {"height": 9000.0}, "cannot be a height"),
    ],
)
def test_refusals(points, text, options, cause):
    with pytest.raises(Refusal, match=cause):
        check(points, text, **options)
