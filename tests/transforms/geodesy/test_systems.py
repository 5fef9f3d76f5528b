import numpy as np
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.messages import Refusal
from formats.parlok import read_parlok
from tests.samples import PARLOK
from transforms.geodesy.catalogue import EPSG, SYSTEMS, get_system, local_system
from transforms.geodesy.ellipsoids import GRS80, KRASOWSKI, Geodetic, shift_geocentric
from transforms.geodesy.projections import GaussKruger
from transforms.geodesy.transformer import OutsideArea, Transformer

share = st.floats(0.01, 0.99)
MATHEMATICAL = [code for code, system in SYSTEMS.items() if not system.corrected_zone]
TO_2000 = Transformer(SYSTEMS["1965/1"], SYSTEMS["2000/24"])
JAROSLAW = np.array([5_401_000 + 4_753_000j])


def place(system, north, east):
    area = system.area
    return np.array(
        [
            complex(
                area.south + north * (area.north - area.south),
                area.west + east * (area.east - area.west),
            )
        ]
    )


def height_on(ellipsoid, degrees, height):
    """The H that names, on `ellipsoid`, the point which `degrees` and `height` name on GRS-80."""
    if ellipsoid == GRS80:
        return height
    position = Geodetic.from_degrees(degrees.real, degrees.imag)
    xyz = shift_geocentric(GRS80.to_geocentric(position, height + GRS80.geoid_height), ellipsoid)
    return ellipsoid.height(xyz, ellipsoid.from_geocentric(xyz))


@pytest.mark.parametrize("code", MATHEMATICAL)
@settings(max_examples=25)
@given(share, share, st.floats(0, 2500))
def test_round_trips(code, north, east, height):
    """The way back starts from the point in space that the way there reached."""
    system, national = SYSTEMS[code], SYSTEMS["1992"]
    degrees = place(system, north, east)
    start = Transformer(SYSTEMS["BL-GRS80"], national)(degrees)
    there = Transformer(national, system)(start, height)
    back = Transformer(system, national)(there, height_on(system.ellipsoid, degrees, height))
    assert abs(back - start)[0] < 1e-5


@given(share, share, st.floats(0, 2500))
def test_a_round_trip_at_one_normal_height_misses_by_the_annexs_34_metres(north, east, height):
    """Annex 5's mean gap between the ellipsoids is up to 12 m off: 0.025 mm for each metre."""
    old, national = SYSTEMS["BL-Krasowski"], SYSTEMS["1992"]
    degrees = place(old, north, east)
    start = Transformer(SYSTEMS["BL-GRS80"], national)(degrees)
    back = Transformer(old, national)(Transformer(national, old)(start, height), height)
    off = abs(height_on(KRASOWSKI, degrees, height) - height)[0]
    assert abs(back - start)[0] < min(3e-4, 2.6e-5 * off + 1e-6)


@pytest.mark.parametrize(
    "number", [n for n, code in EPSG.items() if isinstance(SYSTEMS[code].projection, GaussKruger)]
)
def test_gauss_kruger_agrees_with_proj(number):
    system, crs = SYSTEMS[EPSG[number]], pyproj.CRS(number)
    z = np.concatenate(
        [place(system, north, east) for north in (0, 0.5, 1) for east in (0, 0.3, 1)]
    )
    east, north = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(
        z.imag, z.real
    )
    ours = system.projection.project(Geodetic.from_degrees(z.real, z.imag))
    assert np.abs(ours - (north + 1j * east)).max() < (
        2e-4 if number > 32_000 else 1e-5
    )  # WGS 84 is not quite GRS-80.


@pytest.mark.parametrize("code", ["1965m/1", "1965m/3", "1965m/5", "1992", "GUGiK-80"])
@settings(max_examples=25)
@given(share, share)
def test_distortion_and_convergence_match_a_step_north(code, north, east):
    system = SYSTEMS[code]
    z, step, e2 = place(system, north, east), 1e-3, system.ellipsoid.e2
    low, high = (
        system.projection.project(Geodetic.from_degrees(z.real + s, z.imag)) for s in (-step, step)
    )
    arc = (
        np.radians(2 * step)
        * system.ellipsoid.a
        * (1 - e2)
        / (1 - e2 * np.sin(np.radians(z.real)) ** 2) ** 1.5
    )
    distortion, convergence = system.deformation(Geodetic.from_degrees(z.real, z.imag))
    assert distortion == pytest.approx((abs(high - low) / arc - 1) * 1e5, abs=1e-3)
    assert convergence == pytest.approx(-np.angle(high - low) * 200 / np.pi, abs=1e-6)


@pytest.mark.parametrize("zone", range(1, 6))
@settings(max_examples=50)
@given(share, share)
def test_the_global_correction_is_small_or_refused(zone, north, east):
    plain, empirical = SYSTEMS[f"1965m/{zone}"], SYSTEMS[f"1965/{zone}"]
    z = Transformer(SYSTEMS["BL-Krasowski"], plain)(place(plain, north, east))
    moved = Transformer(plain, empirical).attempt(z)
    assert np.isnan(moved[0]) or abs(moved - z)[0] <= 1.2


@pytest.mark.parametrize(
    ("zone", "b", "lon"),
    [
        (1, 49.12, 22.70),
        (1, 50.83, 24.05),
        (1, 49.30, 19.95),
        (2, 54.30, 22.90),
        (2, 52.23, 21.01),
        (3, 53.91, 14.25),
        (3, 54.79, 18.40),
        (4, 50.91, 14.95),
        (4, 50.15, 16.67),
        (5, 49.56, 18.90),
        (5, 50.81, 19.12),
    ],
)
def test_the_far_corners_of_each_zone_are_served(zone, b, lon):
    start = Transformer(SYSTEMS["BL-GRS80"], SYSTEMS["1992"])(np.array([complex(b, lon)]))
    there = Transformer(SYSTEMS["1992"], SYSTEMS[f"1965/{zone}"])(start)
    assert abs(Transformer(SYSTEMS[f"1965/{zone}"], SYSTEMS["1992"])(there) - start)[0] < 0.005


@pytest.mark.parametrize("code", SYSTEMS)
@settings(max_examples=20)
@given(st.floats(), st.floats(min_value=1e7))
def test_wild_figures_are_an_error_and_never_a_coordinate(code, any_figure, huge):
    transformer = Transformer(SYSTEMS[code], SYSTEMS["1992"])
    for x, y in ((any_figure, huge), (huge, any_figure)):
        with pytest.raises(OutsideArea):
            transformer.transform([x], [y])


def test_height_moves_a_point_as_the_annex_says():
    assert abs(TO_2000(JAROSLAW, 100) - TO_2000(JAROSLAW, 0))[0] == pytest.approx(
        0.0024, abs=0.0002
    )


def test_blocks_and_threads_change_nothing():
    z = JAROSLAW + np.linspace(0, 9000 + 5000j, 50_000)
    np.testing.assert_allclose(TO_2000(z)[::997], TO_2000(z[::997]), rtol=0, atol=1e-8)
    z[[3, 40_000]] = 0
    with pytest.raises(OutsideArea) as caught:
        TO_2000(z)
    assert caught.value.indices.tolist() == [3, 40_000]


def test_names():
    assert get_system("2000/8") is get_system("epsg:2179") is SYSTEMS["2000/24"]
    with pytest.raises(Refusal, match="180 km off.*EPSG:3120"):
        get_system("EPSG:2171")
    with pytest.raises(Refusal, match="Unknown coordinate system"):
        get_system("1965/6")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("16000.0 12000.0", "16000.1 12000.0", "disagree"),
        ("1 = strefa", "3 = strefa", "does not lie in 1965/3"),
    ],
)
def test_a_mistyped_parlok_is_refused(old, new, expected):
    with pytest.raises(Refusal, match=expected):
        local_system(read_parlok(PARLOK.replace(old, new).encode(), "p"), "p")
