"""Registers from another place, withdrawn comparisons, and TAKs that early code gave."""

import json
from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection, transaction
from shapely import box

from config.demo.cadastre import made_up_cadastre
from core.services import files
from formats.egib.model import Parcel, Register, Shape
from formats.messages import Refusal
from projects.models import Activity, Obreb, Tally
from projects.services import documents, revisions, tallies
from protocols.comparison.run import compare
from protocols.models import Comparison, Finding
from protocols.services import comparisons, findings, withdrawal
from protocols.whereabouts import whereabouts
from tests.protocols.test_merging import BOW, LARGE, WASTE, register
from tests.world import work

OWN = made_up_cadastre()
REGISTERS = {
    "sound": register(),
    "waste": register(**WASTE),
    "large": register(**LARGE),
    "larger": register(area=600, uses=LARGE["uses"]),
    "broken": register(BOW, **WASTE),
    "abroad": replace(register(), parcels=[Parcel("041301_5.0001.7", 1)]),
}
DECISIONS = {
    "TAK": {"state": "removed"},
    "NIE": {"state": "kept", "cause": "spór"},
    "dismiss": {"state": "dismissed", "cause": "poza zakresem"},
    "reopen": {"state": "open"},
    "remark": {"remarks": "uwaga"},
}


@pytest.fixture
def play(world, monkeypatch):
    """Runs a story of REGISTERS and DECISIONS. Returns the comparison marked with a star."""

    def by_name(sources, *args, **kwargs):
        with sources[0].open() as file:
            return compare(REGISTERS[file.read().decode()])

    def run(story):
        starred = None
        for step in story.split():
            if step in DECISIONS:
                findings.change_findings(
                    user=world.contractor,
                    project=world.project,
                    findings=Finding.objects.all(),
                    values=DECISIONS[step],
                    seen=revisions.current(world.project),
                )
                continue
            comparison = world.compare(step.strip("*").encode())
            starred = comparison if "*" in step else starred
        return starred

    monkeypatch.setattr(comparisons, "compare_files", by_name)
    return run


def withdraw(world, comparison):
    withdrawal.withdraw(user=world.staff, comparison=comparison, reason="pomyłka")
    work()
    comparison.refresh_from_db()
    assert comparison.withdrawn_at


def upgrade():
    """Forget what the first release did not store, and let the migration work it out."""
    Finding.objects.update(decided_state="", decided_after=0)
    migration = import_module("protocols.migrations.0003_decisions_and_doubts")
    migration.fill(apps, SimpleNamespace(connection=connection))


def lists():
    standing = list(Comparison.objects.filter(withdrawn_at=None).order_by("pk"))
    turn = {None: None} | {comparison.pk: n for n, comparison in enumerate(standing)}
    rows = {
        (row.identifier, row.rule): (
            (row.state, row.contested, row.cause, row.remarks, row.detail, row.evidence),
            [turn[pk] for pk in (row.first_found_id, row.last_found_id, row.fixed_in_id)],
        )
        for row in Finding.objects.filter(withdrawn_with=None)
    }
    return rows, [comparison.counts for comparison in standing]


@pytest.mark.parametrize("released", [False, True], ids=["today's", "released"])
@pytest.mark.parametrize(
    "story",
    [
        "waste* large",
        "waste* waste sound",
        "waste NIE sound* remark",
        "waste TAK sound* waste",
        "waste TAK waste*",
        "waste sound waste*",
        "waste sound* broken sound",
        "waste sound* dismiss",
        "waste sound reopen waste* broken",
        "large larger* broken",
    ],
)
def test_the_lists_become_what_they_would_be_without_it(world, play, story, released):
    with transaction.atomic():
        play(" ".join(step for step in story.split() if "*" not in step))
        expected = lists()
        transaction.set_rollback(True)
    starred = play(story)
    if released:
        upgrade()
    withdraw(world, starred)
    assert lists() == expected


def test_what_people_wrote_outlives_the_only_comparison_that_found_it(world, play):
    withdraw(world, play("waste* NIE remark"))
    finding = Finding.objects.get()
    assert (finding.state, finding.cause, finding.remarks) == ("dismissed", "spór", "uwaga")
    assert "was withdrawn" in world.browser("staff").get(finding.get_absolute_url()).text
    assert play("waste*").counts["new"] == 1
    assert Finding.objects.values_list("state", "withdrawn_with").get() == ("kept", None)


def test_a_withdrawal_is_on_record_and_documents_and_tallies_follow(world):
    world.compare(OWN)
    second = world.compare(made_up_cadastre(mended=True))
    draft = world.document("contractor", "annex-7", obreb="180404_2.0013")
    url = world.route(f"comparisons/{second.pk}/withdraw/")
    assert world.api("contractor").post(url, {"reason": "x"}).status_code == 403
    assert list(world.api("staff").post(url, {"reason": " "}).json()) == ["reason"]
    assert world.api("staff").post(url, {"reason": "zły plik"}).json()["withdrawal"]
    with pytest.raises(Refusal, match="still running"):
        world.compare(OWN)
    work()
    assert "no result to withdraw" in world.api("staff").post(url, {"reason": "x"}).text
    tallies.catch_up([world.project.pk])
    counted = Tally.objects.filter(kind="protocols.finding").values_list("state", "number")
    assert list(counted) == [("open", Finding.objects.count())]
    assert documents.present_content(draft)[1]
    assert Activity.objects.filter(entry__actor=world.staff, entry__changes__has_key="withdrawn_at")
    assert "zły plik" in world.browser("contractor").get(second.get_absolute_url()).text


def test_another_countys_register_waits_for_the_staff(world, play):
    held = play("abroad*")
    assert (held.held, held.counts, Finding.objects.count()) == (True, None, 0)
    assert "TERYT 0413" in world.browser("contractor").get(held.get_absolute_url()).text
    url = world.page(f"comparisons/{held.pk}/confirm/")
    assert world.browser("contractor").post(url, {"reason": "x"}).status_code == 403
    world.browser("staff").post(url, {"reason": "zmiana granic"})
    work()
    held.refresh_from_db()
    assert (held.held, held.confirmed_by) == (False, world.staff)
    assert held.counts["new"] == Finding.objects.count() > 0
    withdraw(world, held)
    assert not Finding.objects.exists()


def test_a_held_comparison_cannot_be_taken_after_a_later_one_but_can_be_dropped(world, play):
    held = play("abroad* waste")
    with pytest.raises(Refusal, match="A later comparison"):
        comparisons.confirm(user=world.staff, comparison=held, reason="x")
    withdraw(world, held)
    assert (held.status, Finding.objects.count()) == ("withdrawn", 1)


def test_the_real_register_of_another_county_is_held(world, shared):
    assert world.compare((shared / "formats/samples/swde/stare.swd").read_bytes()).held
    assert not Finding.objects.exists()


@pytest.mark.parametrize(
    ("ids", "east", "doubt"),
    [
        (["180404_2.0001.1"], 8_405_000, ""),
        (["180404_2.0001.1", "180404_2.0009.1"], 8_411_000, ""),
        (["0002.1"], 8_405_000, ""),
        (["180404_2.0009.1"], 8_405_000, "obręby are not the project's: 180404_2.0009"),
        (["180405_2.0001.1"], 8_405_000, "units are not the project's: 180405_2"),
        (["180404_2.0001.1"], 8_510_000, "1 of 1, the first by 100 km"),
    ],
)
def test_the_place_is_told_by_identifiers_and_by_coordinates(world, ids, east, doubt):
    Obreb.objects.create(project=world.project, unit=world.unit, number="0002", name="Drugi")
    county = box(5_540_000, 8_400_000, 5_550_000, 8_410_000).exterior.coords
    outline = {"system": "2000/24", "rings": [list(county)]}
    world.project.outline = files.store(json.dumps(outline).encode())
    shapes = [Shape(id_, box(east, 5_545_000, east + 9, 5_545_009)) for id_ in ids]
    result = compare(Register(parcel_shapes=shapes, system="2000/24"))
    said = " ".join(text.text() for text in whereabouts(world.project, result).doubts)
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize(
    ("then", "state", "doubtful"),
    [
        ("broken", "removed", True),
        ("remark", "removed", True),
        ("sound", "removed", False),
        ("waste", "open", False),
        ("TAK", "removed", False),
    ],
)
def test_an_early_tak_is_in_doubt_until_it_is_settled(world, play, then, state, doubtful):
    play("waste sound")
    upgrade()
    page = world.browser("staff").get(world.page("discrepancies/?state=doubtful")).text
    assert "should be verified: 1" in page and Finding.objects.get().get_absolute_url() in page
    play(then)
    finding = Finding.objects.get(rule="land-use-set")
    assert (finding.state, finding.doubtful) == (state, doubtful)


def test_the_doubt_returns_if_the_comparison_that_settled_it_is_withdrawn(world, play):
    play("waste sound")
    upgrade()
    withdraw(world, play("sound*"))
    assert Finding.objects.values_list("state", "doubtful").get() == ("removed", True)
