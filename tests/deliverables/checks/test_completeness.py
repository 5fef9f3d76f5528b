"""Whether a delivery is whole, and is the right one: each rule's fault, and its near misses."""

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from deliverables.checks import completeness
from deliverables.checks.built_up import Coverage
from deliverables.checks.completeness import read_roster
from deliverables.checks.roster import EarlierRound, OtherDelivery, Roster
from tests.gml import (
    EAST,
    NORTH,
    building,
    check,
    collection,
    feature,
    link,
    pipe,
    point,
    rectangle,
    source,
    tree,
    zipped,
)

ENDED = "2025-01-01T00:00:00"
OWN = shapely.box(EAST - 10, NORTH - 10, EAST + 1000, NORTH + 1000)


def trees(count, start=0, key="t", y=0, **more):
    return [tree(f"{key}{n}", point(n, y), **more) for n in range(start, start + count)]


def pipes(count):
    return [pipe(f"p{n}", (n, 50), (n, 60)) for n in range(count)]


def heights(count):
    return [feature("ges:GES_Rzedna", f"h{n}", geometria=point(n, 70)) for n in range(count)]


def issued(*features):
    return [source(collection(*features), "wydane.gml")]


def roster(*features, base="BDOT500"):
    return read_roster(issued(*features), base)


def found(report, rule):
    return [finding for finding in report.findings if finding.rule == rule]


@pytest.mark.parametrize(
    ("before", "now", "lost"),
    [
        (trees(40), trees(1), "39 of 40"),
        (trees(40), trees(31), "9 of 40"),
        (trees(40), trees(32), None),
        (trees(6), trees(1), "5 of 6"),
        (trees(5), trees(1), None),
        (trees(40), trees(1) + trees(39, 1, koniecObiekt=ENDED), None),
        (trees(40), trees(40, key="renamed"), None),
        (trees(40), trees(40, y=3), None),
        (trees(40), trees(1) + trees(39, 1, koniecWersjaObiekt=ENDED), "39 of 40"),
        (trees(40), trees(1) + trees(39, 1, key="x", koniecObiekt=ENDED), "39 of 40"),
        (trees(40), trees(1) + trees(39, key="x", y=9), "39 of 40"),
        (trees(40), trees(1) + pipes(60), "39 of 40"),
        (trees(40), trees(1) + ["<ot:PrezentacjaGraficzna/>"] * 60, "39 of 40"),
        (heights(150) + pipes(5), heights(150), "GES_PrzewodWodociagowy"),
        (heights(150) + pipes(4), heights(150), None),
        (heights(150) + pipes(39), heights(150) + pipes(19), "20 of 39"),
        (heights(150) + pipes(40), heights(150) + pipes(20), None),
    ],
)
def test_a_whole_base_that_lost_a_large_share_is_an_error(before, now, lost):
    findings = found(check(*now, previous=issued(*before)), "objects-lost")
    assert [(f.severity, lost in f.message.text()) for f in findings] == (
        [("error", True)] if lost else []
    )


def test_a_loss_is_counted_from_every_earlier_round():
    steps = [EarlierRound(n, roster(*trees(size))) for n, size in enumerate((40, 34), 1)]
    [finding] = found(check(*trees(29), earlier_rounds=steps), "objects-lost")
    assert "round 1: 11 of 40" in finding.message.text()
    assert found(check(*trees(1), last_round=issued(*trees(40))), "objects-lost")


def test_with_changes_only_nothing_is_lost_or_removed_unless_it_is_ended():
    earlier = {"previous": issued(*trees(40)), "last_round": issued(*trees(40))}
    report = check(*trees(1), *trees(1, 1, koniecObiekt=ENDED), changes_only=True, **earlier)
    assert not {"objects-lost", "vanished"} & set(report.totals)
    assert report.changes == {"added": 0, "changed": 0, "removed": 1, "unchanged": 1}
    assert completeness.CHANGES_ONLY in report.notes


def test_a_report_says_what_it_could_not_look_at():
    unknown = [completeness.NO_EARLIER_DATA, completeness.NO_BOUNDARY, completeness.NO_BUILDINGS]
    assert all(note in check(tree()).notes for note in unknown)
    known = check(tree(), previous=issued(tree(), *houses(0, 1)), own_area=OWN)
    assert not any(note in known.notes for note in completeness.LIMITS)


HEIGHT = feature("ges:GES_Rzedna", "h", geometria=point())
ENDED_HEIGHT = feature("ges:GES_Rzedna", "h", geometria=point(), version="2", koniecObiekt=ENDED)


def linked(target, **more):
    return pipe("p", (0, 0), (9, 9), body=link("ges:rzednaObiektu", target), **more)


@pytest.mark.parametrize("changes_only", [False, True])
@pytest.mark.parametrize("target", ["h_1", "urn:pzgik:id:PL.X:h"])
def test_a_link_may_lead_into_the_issued_data_but_not_to_what_is_ended(changes_only, target):
    settings = {"previous": issued(HEIGHT), "changes_only": changes_only}
    assert not {"dangling-link", "link-to-ended"} & set(check(linked(target), **settings).totals)
    for features in ((linked(target), ENDED_HEIGHT), (ENDED_HEIGHT, linked(target))):
        [finding] = found(check(*features, **settings), "link-to-ended")
        assert (finding.severity, finding.gml_id) == ("error", "p_1")
    renewed = (linked(target), ENDED_HEIGHT, HEIGHT.replace("_1", "_3"))
    assert not found(check(*renewed, **settings), "link-to-ended")


def test_ending_what_an_undelivered_object_of_the_county_leads_to_warns():
    settings = {"previous": issued(HEIGHT, linked("h_1")), "changes_only": True}
    [finding] = found(check(ENDED_HEIGHT, **settings), "link-to-ended")
    assert (finding.severity, finding.file) == ("warning", "wydane.gml")
    unlinked = pipe("p", (0, 0), (9, 9), version="2")
    assert not found(check(ENDED_HEIGHT, unlinked, **settings), "link-to-ended")


def test_a_round_is_no_place_for_a_link_to_lead_to():
    assert found(check(linked("h_1"), last_round=issued(HEIGHT)), "dangling-link")


@pytest.mark.parametrize(
    ("drawn", "outside"),
    [
        (tree(geometry=point(1051)), True),
        (tree(geometry=point(1049)), False),
        (pipe("p", (1101, 0), (1200, 0)), True),
        (pipe("p", (1099, 0), (1200, 0)), False),
        (pipe("p", (990, 0), (1500, 0), (1900, 0)), False),
    ],
)
def test_objects_are_held_to_their_own_obreb(drawn, outside):
    for rough, severity in ((False, "error"), (True, "warning")):
        findings = found(check(drawn, own_area=OWN, own_area_rough=rough), "outside-obreb")
        assert [finding.severity for finding in findings] == [severity] * outside


def test_earlier_objects_of_another_obreb_are_not_missed():
    both = (*trees(3), *trees(30, 2000))
    rounds = [EarlierRound(1, roster(*both))]
    report = check(*trees(2), previous=issued(*both), earlier_rounds=rounds, own_area=OWN)
    assert [finding.gml_id for finding in found(report, "vanished")] == ["t2_1"]
    assert not found(report, "objects-lost")


@pytest.mark.parametrize(
    ("now", "copied"),
    [
        (trees(20), True),
        (trees(20)[::-1], True),
        (trees(20, key="renamed"), True),
        (trees(20, y=500), True),
        (trees(1), True),
        (trees(20) + trees(90, key="own", y=9), True),
        (trees(20, 16), False),
        (trees(20, key="own", y=9), False),
    ],
)
def test_objects_delivered_for_another_obreb_are_noticed(now, copied):
    theirs = read_roster([source(zipped({"b.gml": collection(*trees(20))}), "b.zip")], "BDOT500")
    others = [OtherDelivery("Górki / 1", Roster.from_bytes(theirs.to_bytes()))]
    findings = found(check(*now, other_deliveries=others), "delivered-elsewhere")
    assert ["Górki / 1" in finding.message.text() for finding in findings] == [True] * copied


def houses(x, count):
    shapes = [rectangle(x + 30 * n, 500) for n in range(count)]
    return [building(f"b{x}-{n}", "", shape) for n, shape in enumerate(shapes)]


@pytest.mark.parametrize("where", ["files", "issued", "register"])
def test_each_built_up_part_with_nothing_near_is_one_warning(where):
    groups = [*houses(0, 5), *houses(400, 3), *houses(800, 2), *houses(1500, 4)]
    settings = {"own_area": OWN, "previous": issued(*groups) if where == "issued" else []}
    if where == "register":
        lefts = [*range(0, 150, 30), 400, 430, 460, 800, 830, *range(1500, 1620, 30)]
        settings["buildings"] = [(EAST + x, NORTH + 500, EAST + x + 10, NORTH + 510) for x in lefts]

    def parts(*delivered, **more):
        report = check(*delivered, *groups * (where == "files"), **settings, **more)
        return sorted((f.place, f.severity) for f in found(report, "built-up-empty"))

    west, east = (((NORTH + 505, EAST + x), "warning") for x in (65, 435))
    assert parts(tree()) == [west, east]
    assert parts(pipe("p", (-300, 460), (200, 460))) == [east]
    assert parts(tree(), changes_only=True) == []


def test_a_building_that_two_sources_give_counts_once():
    assert not found(check(tree(), *houses(0, 2), previous=issued(*houses(0, 2))), "built-up-empty")


@given(st.lists(st.floats(0, 400), min_size=6, max_size=6))
def test_near_is_always_50_m_and_never_120(numbers):
    x, y, *ends = numbers
    line, house = shapely.LineString([ends[:2], ends[2:]]), shapely.box(x, y, x + 8, y + 8)
    coverage = Coverage()
    coverage.add(line)
    far = bool(coverage.far_from([house.bounds]))
    assert line.distance(house) > 50 if far else line.distance(house) < 120
