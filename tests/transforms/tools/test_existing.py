from dataclasses import replace

import pytest

from config.demo.network import BLUNDER, made_up_network
from formats.messages import Refusal
from formats.points import read_points
from transforms.geodesy.catalogue import SYSTEMS
from transforms.tools.existing import check_existing
from transforms.tools.survey_points import pick

NETWORK = made_up_network(others=5)
OLD = read_points(NETWORK.points.encode(), "old")
NEW = read_points(NETWORK.fit.encode(), "new")


def check(new, source="1965/1", target="2000/24", point_class="III"):
    return check_existing(
        OLD,
        new,
        source=SYSTEMS[source],
        target=SYSTEMS[target],
        height=200,
        point_class=point_class,
    )


def test_sound_coordinates_pass():
    outcome = check(NEW)
    assert (outcome.passed, outcome.figures["compared"], outcome.figures["suspects"]) == (
        True,
        40,
        [],
    )


def test_a_blunder_is_named():
    outcome = check(read_points(NETWORK.fit_with_blunder.encode(), "new"))
    assert (outcome.passed, outcome.figures["suspects"]) == (False, [BLUNDER])
    assert not outcome.figures["shifted"]


@pytest.mark.parametrize(("mean", "passed"), [(0.019, True), (0.024, False)])
def test_a_small_shift_fails_on_the_mean_alone(mean, passed):
    outcome = check(replace(NEW, x=NEW.x - check(NEW).figures["mean"][0] + mean))
    assert outcome.passed == passed
    assert outcome.figures["checks"]["rms"]


def test_the_class_sets_the_largest_deviation():
    x = NEW.x.copy()
    x[3] += 0.16
    results = [check(replace(NEW, x=x), point_class=name).passed for name in ("III", "survey")]
    assert results == [False, True]


def test_three_points_confirm_nothing():
    outcome = check(pick(NEW, NEW.numbers[:3]))
    assert not outcome.passed and not outcome.figures["checks"]["count"]


@pytest.mark.parametrize(
    ("new", "options", "cause"),
    [
        (replace(NEW, numbers=[f"x{n}" for n in NEW.numbers]), {}, "new: none of its points"),
        (replace(NEW, numbers=[NEW.numbers[1], *NEW.numbers[1:]]), {}, "already on line"),
        (replace(NEW, x=NEW.y, y=NEW.x), {}, "new, line .*swapped"),
        (NEW, {"source": "1965m/1"}, "global correction"),
        (NEW, {"target": "1965/2"}, "global correction"),
        (NEW, {"point_class": "I"}, "class must be"),
    ],
)
def test_refusals(new, options, cause):
    with pytest.raises(Refusal, match=cause):
        check(new, **options)
