import math

import pytest
import shapely

from tests import gml
from tests.gml import feature, link, pipe, point, tree
from tests.maps.index.made import box, keys, notes


def lawn(*corners):
    ring = gml.pos_list(*((gml.EAST + x, gml.NORTH + y) for x, y in (*corners, corners[0])))
    polygon = gml.tags("gml", exterior=gml.tags("gml", LinearRing=ring))
    return feature("ot:OT_Wody", "lawn", geometria=gml.tags("gml", Polygon=polygon))


BEFORE = [
    tree("same"),
    tree("moved", point(100, 0)),
    tree("ended", point(200, 0)),
    tree("missing", point(300, 0)),
    tree("renumbered", numerOperatu="P.1.2020.10"),
    lawn((0, 0), (9, 0), (9, 9)),
    feature(
        "ot:OT_Rzedna", "respelled", link("ot:rodzajPunkt", "#a_2020-01-01T10-00-00"), rzedna="1.50"
    ),
    feature("ot:OT_Rzedna", "higher", rzedna="1.5", zrodlo="D"),
    tree("unnamed").replace("lokalnyId", "other"),
    feature("egb:EGB_Budynek", "other base"),
]
AFTER = [
    tree("same", version="2"),
    tree("moved", point(103, 4), version="2"),
    tree("ended", point(200, 0), koniecObiekt="2021-01-01"),
    tree("renumbered", numerOperatu="P.1.2020.1", version="2"),
    lawn((9, 9), (9, 0), (0, 0)),
    feature(
        "ot:OT_Rzedna", "respelled", link("ot:rodzajPunkt", "a_2021-01-01T10-00-00"), rzedna="1.5"
    ),
    feature("ot:OT_Rzedna", "higher", rzedna="2.5", version="2"),
    tree("unnamed").replace("lokalnyId", "other"),
    pipe("new", (0, 0), (5, 5)),
    pipe("new", (0, 0), (5, 5)),
]


@pytest.fixture
def index(indexed):
    before = indexed(*BEFORE)
    index = indexed(*AFTER, baselines={"last": before.path, "same": indexed(*AFTER).path})
    before.path.unlink()
    return index


def test_changes_are_found_and_spelling_is_not(index):
    added, moved, renumbered, higher, *removed = index.changes("last")
    assert (added.state, added.before, added.after.gml_id) == ("added", None, "new_1")
    assert (moved.moved, moved.attributes, moved.before.geometry.x) == (5, [], gml.EAST + 100)
    assert renumbered.attributes == [("numerOperatu", "P.1.2020.10", "P.1.2020.1")]
    assert higher.attributes == [("rzedna", "1.5", "2.5"), ("zrodlo", "D", "")]
    assert keys(change.before for change in removed) == ["ended", "missing"]
    assert index.changes("same") == index.changes("unknown") == []


def test_the_counts_are_those_of_the_check(index):
    report = gml.check(*AFTER, previous=[gml.source(gml.collection(*BEFORE))])
    assert index.summary.changes["last"] == {"added": 1, "changed": 3, "removed": 2}
    assert report.changes.items() >= index.summary.changes["last"].items()


def test_a_change_is_found_by_state_place_number_and_object(index):
    (missing,) = index.changes("last", "removed", 1, 9)
    assert index.changes_within("last", box(290, -1, 310, 1)) == [(5, missing)]
    assert index.changes_within("last", box(290, -1, 310, 1), "removed") == [(1, missing)]
    assert index.change("last", missing.id) == index.change_of("last", missing.before) == missing
    assert index.change_of("last", index.by_gml_id("moved_2")).moved == 5
    assert index.change_of("last", index.by_gml_id("same_2")) is None
    assert index.change("last", 0) is index.change("last", 10**30) is None


def test_what_lies_outside_the_area_is_not_missed(indexed):
    before = indexed(tree("in"), tree("out", point(900)))
    index = indexed(tree("new"), baselines={"b": before.path}, area=shapely.box(*box()))
    assert keys(change.before for change in index.changes("b", "removed")) == ["in"]


def test_the_distance_moved_by_a_long_line(indexed):
    before = indexed(pipe("p", *((x, 0) for x in range(600))))
    after = pipe("p", *((x + 0.5, 3 * (x == 77)) for x in range(599)))
    (change,) = indexed(after, baselines={"b": before.path}).changes("b")
    assert math.isclose(change.moved, 3)


def test_maps_in_different_systems_are_not_compared(indexed):
    before = indexed(tree("t", point(1_000_000, 0, 2178)))
    index = indexed(tree(), baselines={"b": before.path})
    assert index.summary.changes == {}
    assert "not compared" in notes(index)
