"""Published results: R. J. Kadaj's control examples, and Annex 5, § 5.3."""

import json

import numpy as np
import pytest

from formats.parlok import Direction, read_parlok
from transforms.geodesy.arrays import plane
from transforms.geodesy.catalogue import SYSTEMS, local_system
from transforms.geodesy.ellipsoids import GRS80, KRASOWSKI, Geodetic, shift_geocentric
from transforms.geodesy.local import ConformalPolynomial
from transforms.geodesy.transformer import Transformer, deformation

TENTH_OF_MM = 1e-4


def worst(z):
    return max(np.abs(z.real).max(), np.abs(z.imag).max())


def degrees(dms):
    return dms[0] + dms[1] / 60 + dms[2] / 3600


@pytest.fixture(scope="module")
def published(shared):
    return json.loads((shared / "geodesy/published-points.json").read_text())


def position(published, table, number):
    row = next(row for row in published[table] if row["nr"] == number)
    return np.array([complex(degrees(row["B"]), degrees(row["L"]))]), row["H"]


def test_kadajs_point_40_without_the_reference_files():
    """B = 51°24', L = 19°06' on the surface of GRS-80, which is a normal height of -34 m."""
    for code, expected, tolerance in [
        ("2000/18", 5696722.20058 + 6576544.68389j, TENTH_OF_MM),
        ("1992", 392603.69592 + 506954.36554j, TENTH_OF_MM),
        ("1965m/1", 5555090.67391 + 4499130.75730j, TENTH_OF_MM),
        ("1965/1", 5555090.85753 + 4499130.72807j, 3e-4),
        ("1965/5", 996633.98642 + 246983.36144j, 3e-4),
    ]:
        computed = Transformer(SYSTEMS["BL-GRS80"], SYSTEMS[code])(np.array([51.4 + 19.1j]), -34)
        assert worst(computed - expected) < tolerance, code


@pytest.mark.parametrize(
    ("table", "code"),
    [("pl2000", "2000/{L0}"), ("pl1992", "1992"), ("pl1965_math", "1965m/{zone}")],
)
def test_mathematical_steps(published, table, code):
    assert len(published[table]) >= 13
    for row in published[table]:
        system, expected = SYSTEMS[code.format(**row)], np.array([complex(row["x"], row["y"])])
        start, _ = position(published, "blh_grs80", row["nr"])
        assert worst(Transformer(SYSTEMS["BL-GRS80"], system)(start, -34) - expected) < TENTH_OF_MM
        distortion, convergence = deformation(system, expected)
        assert distortion[0] == pytest.approx(row["distortion"], abs=0.001)
        assert convergence[0] == pytest.approx(row["convergence"], abs=1e-6)


def test_geocentric_coordinates_and_the_datum(published):
    for new, old in zip(published["xyz_grs80"], published["xyz_krasowski"], strict=True):
        xyz = {}
        for table, ellipsoid, row in (("blh_grs80", GRS80, new), ("blh_krasowski", KRASOWSKI, old)):
            z, height = position(published, table, row["nr"])
            xyz[ellipsoid] = np.array([[row[axis]] for axis in "XYZ"])
            computed = ellipsoid.to_geocentric(
                Geodetic.from_degrees(z.real, z.imag), np.array([height])
            )
            assert np.abs(computed - xyz[ellipsoid]).max() < TENTH_OF_MM
        assert np.abs(shift_geocentric(xyz[GRS80], KRASOWSKI) - xyz[KRASOWSKI]).max() < TENTH_OF_MM
        assert np.abs(shift_geocentric(xyz[KRASOWSKI], GRS80) - xyz[GRS80]).max() < TENTH_OF_MM


def test_empirical_1965_to_2000(published):
    zones = set()
    for old in published["pl1965_emp"]:
        _, height = position(published, "blh_krasowski", old["nr"])
        for new in (row for row in published["pl2000"] if row["nr"] == old["nr"]):
            transformer = Transformer(SYSTEMS[f"1965/{old['zone']}"], SYSTEMS[f"2000/{new['L0']}"])
            computed = transformer(np.array([complex(old["x"], old["y"])]), height)
            assert worst(computed - complex(new["x"], new["y"])) < (
                1.5e-3 if old["zone"] == 4 else 3e-4
            )
            zones.add(old["zone"])
    assert zones == {1, 2, 3, 4, 5}


def test_the_real_points_of_krakow(shared):
    folder = shared / "geodesy/krakow"
    city = local_system(read_parlok((folder / "par.lok").read_bytes(), "par.lok"), "par.lok")
    table = np.loadtxt(folder / "points.csv", delimiter=",", skiprows=1)
    local, catalogue = plane(table[:, 1], table[:, 2]), plane(table[:, 3], table[:, 4])
    misses = np.abs(Transformer(city, SYSTEMS["2000/21"])(local, 210) - catalogue)
    assert len(misses) == 30
    assert np.sqrt(np.mean(misses**2)) < 0.024
    assert misses.max() < 0.041
    uncorrected = Transformer(SYSTEMS["1965m/1"], SYSTEMS["2000/21"])(
        city.local.to_1965(local), 210
    )
    assert np.sqrt(np.mean(np.abs(uncorrected - catalogue) ** 2)) == pytest.approx(0.160, abs=0.005)


def test_the_round_trip_of_lodz(shared):
    city = local_system(read_parlok((shared / "geodesy/lodz-par.lok").read_bytes(), "lodz"), "lodz")
    offsets = np.linspace(-15_000, 15_000, 31)
    z = (50_000 + 50_000j + offsets[:, np.newaxis] + 1j * offsets).ravel()
    there = Transformer(city, SYSTEMS["1965/1"])(z)
    assert np.abs(Transformer(SYSTEMS["1965/1"], city)(there) - z).max() < TENTH_OF_MM


def test_geonets_polynomial_of_annex_5():
    coefficients = (
        2.41378578851335e-4 - 2.54679639755715e-5j,
        1.53747526753172e4 + 2.47358333454308e2j,
        -2.52112917126167e-2 - 1.75022110433900e-2j,
    )
    polynomial = ConformalPolynomial(
        16589.47405 + 50077.72686j,
        5657471.02740 + 3622799.71780j,
        Direction(6.50217628111719e-5, coefficients),
    )
    x1, y1, x2, y2 = np.array(
        [
            (25352.340, 57372.550, 5666113.8873, 3630233.2289),
            (21085.560, 49471.890, 5661975.4772, 3622266.3793),
            (19816.580, 46353.970, 5660757.0348, 3619129.0087),
            (19826.750, 48021.550, 5660740.3807, 3620796.2393),
            (19492.520, 50633.540, 5660364.2437, 3623402.0513),
            (21808.780, 52074.030, 5662656.6252, 3624879.3508),
            (17138.780, 50595.080, 5658011.8443, 3623325.7472),
            (16561.590, 50172.840, 5657441.6224, 3622894.3533),
            (16710.631, 49974.566, 5657593.8067, 3622698.5372),
            (16663.657, 49958.407, 5657547.1070, 3622681.6276),
            (16663.871, 49957.802, 5657547.3306, 3622681.0262),
            (16719.164, 49959.720, 5657602.5758, 3622683.8330),
        ]
    ).T
    assert worst(polynomial(plane(x1, y1)) - plane(x2, y2)) < TENTH_OF_MM
