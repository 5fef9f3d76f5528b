import datetime
import io
import itertools

import pytest
import shapely

from config.demo.cadastre import OBREB
from config.demo.delivery import EAST, NORTH
from config.demo.districts import CENTRES, made_up_boundaries
from config.demo.village import layout, made_up_hamlet, made_up_village
from deliverables.checks.result import Operat, Settings, Source
from deliverables.checks.run import check_files
from formats.datamodel import CLASSES

CENTRE, TODAY = CENTRES["0001"], datetime.date(2026, 3, 2)
OPERATY = [f"P.1804.2010.{n}" for n in range(1, 150)]


@pytest.fixture(scope="module")
def village():
    return made_up_village(
        CENTRE,
        teryt="180404_2.0001",
        name="Koniaczów",
        boundary=made_up_boundaries()["0001"],
        operaty={"BDOT500": OPERATY, "GESUT": OPERATY},
        today=TODAY,
    )


def sources(*contents):
    return [Source(f"{n}.gml", lambda c=c: io.BytesIO(c)) for n, c in enumerate(contents)]


def usable():
    return [Operat(number, "", "usable", True) for number in OPERATY]


@pytest.mark.slow
def test_the_village_is_valid_under_the_official_schemas(village, shared):
    files = sources(village.egib, village.gesut, village.second_round)
    report = check_files(files, Settings(schemas=shared / "formats/xsd"))
    assert len(report.schemas) == 3
    assert report.totals == {"duplicate-geometry": 1}


@pytest.mark.slow
def test_the_accepted_bases_pass_inside_their_obreb_and_name_no_person(village):
    area = made_up_boundaries()["0001"].buffer(1)
    settings = Settings(area=area, system="2000/24", operaty=usable())
    report = check_files(sources(village.egib, village.gesut), settings)
    assert len(report.schemas) == 1 and not report.schema_checked  # EGiB needs the official ones.
    assert not report.totals
    assert report.features.keys() - CLASSES == {
        "EGB_JednostkaRejestrowaGruntow",
        "PrezentacjaGraficzna",
    }
    assert sum(name.startswith("GES_Przewod") for name in report.features) == 6


@pytest.mark.slow
def test_the_second_round_mends_the_first_and_changes_the_map(village):
    common = {"previous": sources(village.issued), "operaty": usable()}
    first = check_files(sources(village.first_round), Settings(**common))
    settings = Settings(**common, last_round=sources(village.first_round))
    second = check_files(sources(village.second_round), settings)
    assert first.totals.keys() == {
        *("invalid-geometry", "geometry-type", "duplicate-geometry"),
        *("required-attribute", "operat-unknown"),
    }
    assert second.passed
    for report in (first, second):
        assert all(report.changes[state] for state in ("added", "changed", "removed"))


@pytest.mark.parametrize(("seed", "faulty"), [(2, False), (3, False), (4, True)])
def test_a_hamlet_passes_unless_it_is_faulty(seed, faulty):
    content = made_up_hamlet(CENTRE, seed=seed, operaty=OPERATY, today=TODAY, faulty=faulty)
    report = check_files(sources(content), Settings(operaty=usable()))
    assert bool(report.errors) == bool(report.totals) == faulty


def test_parcels_do_not_overlap_and_each_holds_its_buildings():
    parcels = layout.village(CENTRE, 7).parcels
    outlines = [parcel.outline for parcel in parcels]
    assert sum(shapely.area(outlines)) == pytest.approx(shapely.union_all(outlines).area, abs=5)
    for parcel in parcels:
        assert all(parcel.outline.contains(each.geometry) for each in parcel.buildings)


def test_the_obreby_do_not_overlap_and_hold_the_made_up_register():
    cells = made_up_boundaries()
    assert len(cells) == 13
    assert all((a & b).area == 0 for a, b in itertools.combinations(cells.values(), 2))
    assert cells[OBREB[-4:]].contains(shapely.box(EAST - 120, NORTH, EAST + 450, NORTH + 520))
