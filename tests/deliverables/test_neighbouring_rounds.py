"""Which accepted deliveries a round's lines are compared with."""

import datetime

import pytest
import shapely

from deliverables.models import Round
from deliverables.services import checking, neighbours, planning, review, rounds
from deliverables.services.check_settings import settings_for
from formats.messages import Refusal
from projects.models import Obreb
from projects.services.boundaries import set_obreb_boundary
from tests.gml import collection, pipe
from tests.world import upload


@pytest.fixture
def deliver(world):
    stage = world.stage()

    def deliver(number, km=None, kind="GESUT", outcome="accepted", **values):
        """A round, named after its obręb and note, for a square that starts `km` to the east."""
        place = {"project": world.project, "unit": world.unit, "number": f"{number:04}"}
        obreb, _ = Obreb.objects.get_or_create(**place, defaults={"name": str(number)})
        if km is not None:
            square = shapely.box(8_400_000 + 1000 * km, 5_540_000, 8_401_000 + 1000 * km, 5_541_000)
            set_obreb_boundary(user=world.manager, obreb=obreb, geometry=square, system="2000/24")
        [deliverable] = planning.expect(
            user=world.manager,
            stage=stage,
            contractor=world.firm,
            kind=kind,
            obreby=[obreb],
            **values,
        )
        sent = upload(f"{number}{values.get('note', '')}.gml", f"<made-up n='{deliverable.pk}'/>")
        submission = rounds.submit(user=world.contractor, deliverable=deliverable, uploads=[sent])
        decided = {"outcome": outcome, "reviewed_on": datetime.date(2026, 3, 2)}
        Round.objects.filter(pk=submission.pk).update(**decided)
        return deliverable

    return deliver


def names(settings):
    return [source.name for source in settings.neighbours]


def test_the_latest_accepted_rounds_next_door_are_chosen(deliver, tmp_path):
    own = deliver(1, 0)
    deliver(2)
    deliver(3, 1)
    deliver(3, note="later")
    deliver(4, 5)
    deliver(5, -1, outcome="returned")
    deliver(5, kind="BDOT500")
    settings = settings_for(own, tmp_path)
    assert names(settings) == ["3later.gml", "2.gml"]
    assert settings.neighbour_area.area == pytest.approx(1e6)


def test_with_no_boundary_any_other_obreb_may_be_next_door(deliver, tmp_path, monkeypatch):
    own = deliver(1)
    deliver(2, 5, changes_only=True)
    deliver(3)
    settings = settings_for(own, tmp_path)
    assert (names(settings), settings.neighbour_area) == (["2.gml", "3.gml"], None)
    monkeypatch.setattr(neighbours, "MAX_BYTES", 20)
    read, left_out = settings_for(own, tmp_path).neighbours
    assert read.name == "2.gml"
    with pytest.raises(Refusal):
        left_out.open()


def test_a_round_is_held_to_the_accepted_round_next_door(world, monkeypatch):
    monkeypatch.setattr(checking, "report_to_pdf", lambda report: b"%PDF-")
    monkeypatch.setattr(checking, "request_map", lambda **arguments: None)

    def gml(key, *points):
        text = collection(pipe(key, *points)).replace(b"EPSG::2177", b"EPSG::2179")
        return text.replace(b" 6500", b" 8410").replace(b"5800", b"5545")

    obreb = Obreb.objects.create(project=world.project, unit=world.unit, number="0099", name="Obok")
    [next_door] = planning.expect(
        user=world.manager, stage=world.stage(), contractor=world.firm, kind="GESUT", obreby=[obreb]
    )
    theirs = world.deliver(next_door, gml("theirs", (10, 10), (50, 10)))
    if theirs.needs_override:
        review.override(user=world.staff, submission=theirs, reason="Szkic")
    review.decide(user=world.staff, submission=theirs, accept=True)
    ours = world.deliver(world.deliverable("GESUT"), gml("ours", (50.8, 10), (90, 10)))
    assert ours.summary["totals"]["neighbour-gap"] == 1
