"""Lines against their continuation in the next obręb. The border runs north at x = 100."""

import pytest
import shapely

from config.cli import main
from tests.beyond import check, fence, gas, spot, valve
from tests.gml import EAST, NORTH, collection, feature, line, pipe, source, zipped

OWN = shapely.box(EAST, NORTH, EAST + 100, NORTH + 100)
NEXT = shapely.box(EAST + 100, NORTH, EAST + 200, NORTH + 100)
BOUNDED = {"own_area": OWN, "neighbour_area": NEXT}
OURS = pipe("a", (50, 50), (100, 50))
FAR = gas("far", (180, 10), (190, 10))


def theirs(*objects):
    return [source(collection(*objects), "tajna-firma.gml")]


def places(ours, neighbour, **settings):
    report = check(*ours, neighbours=theirs(*neighbour), rules=["neighbour-gap"], **settings)
    assert not report.errors and "tajna" not in repr(report)
    return [spot(each) for each in report.findings]


@pytest.mark.parametrize("settings", [BOUNDED, {"own_area": OWN}, {}], ids=["both", "own", "none"])
@pytest.mark.parametrize(
    ("neighbour", "found"),
    [
        ([pipe("b", (100, 50.01), (150, 50))], []),
        ([pipe("b", (100, 50.3), (150, 50))], [(100, 50)]),
        ([pipe("b", (150, 50), (101.5, 50))], [(100, 50)]),
        ([pipe("b", (99.7, 50.1), (150, 50))], [(100, 50)]),
        ([pipe("b", (80, 50), (150, 50))], []),
        ([pipe("b", (100.3, 20), (100.9, 20), (100.3, 49), (100.3, 51), (150, 51))], [(100, 50)]),
        ([pipe("b", (100.4, 50), (150, 50)), valve(100.2, 50)], []),
    ],
    ids=["joined", "aside", "short", "passed", "overlapping", "branch", "device"],
)
def test_a_near_miss_is_found_with_or_without_boundaries(neighbour, found, settings):
    assert [at for at in places([OURS], neighbour, **settings) if at[1] > 40] == found


def test_a_line_with_no_continuation_is_found_on_either_side():
    other = gas("b", (100, 70), (150, 70))
    assert sorted(places([OURS], [other], **BOUNDED)) == [(100, 50), (100, 70)]
    assert sorted(places([OURS], [other], own_area=OWN)) == [(100, 50), (100, 70)]
    assert places([OURS], [other], changes_only=True, **BOUNDED) == [(100, 50)]
    assert places([OURS], [FAR], **BOUNDED) == [(100, 50)]


def test_ends_that_need_no_continuation_are_left_alone():
    inside, north = pipe("i", (50, 20), (98, 20)), pipe("n", (99, 80), (99, 100))
    assert not places([inside, north, fence("f", (90, 5), (100, 5))], [FAR], **BOUNDED)
    assert not places([north], [FAR], own_area=OWN)
    ended = pipe("b", (100, 70), (150, 70), koniecObiekt="2022-01-01T10:00:00")
    assert not places([inside], [ended], **BOUNDED)


def test_with_no_boundary_lines_that_do_meet_show_where_the_border_is():
    ours = [OURS, gas("cut", (50, 53), (100, 53)), gas("own", (50, 47), (90, 47))]
    assert places(ours, [pipe("b", (100, 50), (150, 50))]) == [(100, 53)]
    assert not places(ours, [FAR])


def test_a_kerb_meets_one_of_the_2015_model():
    kerb = feature("ot:OT_Komunikacja", "k", geometria=line((50, 5), (100, 5)), rodzajObiektu="k")
    for y, found in ((5, []), (5.2, [(100, 5)])):
        old = feature("bdz15:BDZ_Kraweznik", "o", geometria=line((100, y), (150, 5)))
        assert places([kerb], [old], **BOUNDED) == found


@pytest.mark.parametrize(
    "content",
    [
        collection(FAR)[:-30],
        zipped({"tajna.gml": collection(FAR)})[:-9],
        collection(FAR).replace(b"2177", b"2180"),
    ],
    ids=["cut off", "damaged ZIP", "another system"],
)
def test_an_unreadable_neighbour_gives_a_note_and_no_finding(content):
    report = check(OURS, neighbours=[source(content, "tajna.gml")], **BOUNDED)
    assert not report.findings and "tajna" not in repr(report)
    assert any("neighbouring" in note.text() for note in report.notes)


def test_the_command_takes_neighbours(tmp_path, capfd):
    (tmp_path / "a.gml").write_bytes(collection(OURS))
    (tmp_path / "b.gml").write_bytes(collection(pipe("b", (100.3, 50), (150, 50))))
    main(["check-gml", str(tmp_path / "a.gml"), "--neighbour", str(tmp_path / "b.gml")])
    assert "\tneighbour-gap\ta_1\t" in capfd.readouterr().out
