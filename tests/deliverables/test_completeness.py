"""Completeness in the application: earlier rounds, other obręby, the register, and issued data."""

import hashlib
import importlib
import re
from types import SimpleNamespace

import pytest
import shapely
from django.apps import apps
from django.db import connection

from config.demo.cadastre import OBREB, made_up_cadastre
from config.demo.delivery import EAST, NORTH, made_up_gml
from core.services import files
from core.templatetags.psip import said
from deliverables.basis import basis_of
from deliverables.checks import completeness
from deliverables.models import Round
from deliverables.models.issued import IssuedFile
from deliverables.services import checking, planning, review, rounds
from deliverables.services.check_settings import settings_for
from formats.messages import Refusal
from maps.models import StoredMap
from projects.history import activity_of
from projects.kinds import KINDS
from projects.models import Contractor, Obreb
from projects.services.boundaries import set_obreb_boundary
from tests.gml import zipped
from tests.world import upload, work

GOOD = made_up_gml("BDOT500", faulty=False)
MEMBERS = re.findall(rb"<gml:featureMember>.*?</gml:featureMember>\n", GOOD, re.DOTALL)


def first(count):
    """GOOD with only its first objects, of 48."""
    return GOOD.replace(b"".join(MEMBERS), b"".join(MEMBERS[:count]))


@pytest.fixture(autouse=True)
def quick(pack, monkeypatch):
    """No test here reads the printed findings."""
    monkeypatch.setattr(checking, "report_to_pdf", lambda printed: b"%PDF")


def send_back(world, submission):
    world.defect(submission)
    review.decide(user=world.staff, submission=submission, accept=False)


def accept(world, submission):
    for defect in submission.deliverable.defects.all():
        review.settle(user=world.staff, defect=defect, state="resolved")
    return review.decide(user=world.staff, submission=submission, accept=True)


def issue(world, deliverable, content, name="wydane.gml"):
    planning.set_issued_data(
        user=world.staff, deliverable=deliverable, upload=upload(name, content)
    )


def bound(world, obreb, east, width=1000):
    shape = shapely.box(EAST + east, NORTH - 100, EAST + east + width, NORTH + 100)
    set_obreb_boundary(user=world.manager, obreb=obreb, geometry=shape, system="2000/24")


def neighbour(world, firm=None, **values):
    obreb, _ = Obreb.objects.get_or_create(
        project=world.project, unit=world.unit, number=OBREB[-4:], name="Sąsiedni"
    )
    [added] = planning.expect(
        user=world.manager,
        stage=world.stage(),
        contractor=firm or world.firm,
        kind="BDOT500",
        obreby=[obreb],
        **values,
    )
    return added


def texts(submission, rule):
    return [said(finding.message) for finding in submission.findings.filter(rule=rule)]


def mapped(submission):
    return StoredMap.objects.get(key=f"round-{submission.pk}").summary.changes


def test_a_cut_base_needs_a_reason_however_often_it_is_sent_and_the_protocols_state_it(world):
    deliverable = world.deliverable()
    send_back(world, world.deliver(deliverable, GOOD))
    world.deliver(deliverable, first(1))
    cut = world.deliver(deliverable, first(1) + b"\n")
    assert cut.verdict == "negative" and "round 1: 47 of 48" in texts(cut, "objects-lost")[0]
    assert "round 1: 47 of 48" in world.browser("staff").get(deliverable.get_absolute_url()).text
    with pytest.raises(Refusal, match="override it with a reason"):
        accept(world, cut)

    review.override(user=world.staff, submission=cut, reason="Ulicę rozebrano")
    send_back(world, cut)
    last = accept(world, world.deliver(deliverable, first(2)))
    assert last.verdict == "positive"
    for key in ("control", "acceptance"):
        for submission in (cut, last):
            content = KINDS[key].collect(world.project, world.firm.pk, {"round": submission.pk})
            assert "Ulicę rozebrano" in str(content.data)


@pytest.mark.parametrize(("count", "changes_only"), [(1, False), (25, False), (1, True)])
def test_a_first_round_with_next_to_nothing_is_never_plain_green(world, count, changes_only):
    deliverable = world.deliverable(changes_only=changes_only)
    submission = world.deliver(deliverable, first(count))
    scant = (count, changes_only) == (1, False)
    assert (submission.verdict, submission.tone) == ("positive", "warn" if scant else "good")
    page = world.browser("staff").get(deliverable.get_absolute_url()).text
    assert ("cannot tell whether it is complete" in page) is not changes_only
    assert ("Only 1 object" in page) is scant
    answer = world.api("staff").get(world.route(f"rounds/{submission.pk}/")).json()
    assert len(answer["doubts"]) == scant + (not changes_only)
    assert ('data-confirm="This was sent as a whole base, but holds very few' in page) is scant
    accept(world, submission)
    for key in ("control", "acceptance"):
        content = KINDS[key].collect(world.project, world.firm.pk, {"round": submission.pk})
        assert ("BDOT500 jest w niej bardzo mało: 1." in str(content.data)) is scant


def test_objects_of_another_base_do_not_hide_how_few_there_are(world):
    both = zipped({"a.gml": first(2), "b.gml": made_up_gml("GESUT", faulty=False)})
    submission = world.deliver(world.deliverable(), both, "obie.zip")
    assert submission.summary["contents"]["objects"] > 25
    assert (submission.own_objects, submission.is_scant) == (2, True)


def test_with_changes_only_neither_the_counts_nor_the_map_show_the_rest_as_removed(world):
    deliverable = world.deliverable(changes_only=True)
    issue(world, deliverable, GOOD)
    submission = world.deliver(deliverable, first(1))
    assert (submission.verdict, submission.changes_only) == ("positive", True)
    assert submission.summary["changes"]["removed"] == mapped(submission)["issued"]["removed"] == 0

    url = world.route(f"deliverables/{deliverable.pk}/form/")
    assert world.api("contractor").put(url, {"changes_only": False}).status_code == 403
    assert world.api("staff").put(url, {"changes_only": False}).json()["changes_only"] is False
    assert "changes_only" in activity_of(world.staff, world.project).first().entry.changes
    assert (
        "Checked as changes only."
        in world.browser("staff").get(deliverable.get_absolute_url()).text
    )

    world.api("staff").post(world.route(f"rounds/{submission.pk}/check/"))
    work()
    submission.refresh_from_db()
    assert (submission.verdict, submission.changes_only) == ("negative", False)
    assert submission.summary["changes"]["removed"] == mapped(submission)["issued"]["removed"] == 47


def test_the_form_of_delivery_is_chosen_on_the_pages(world):
    stage = world.stage()
    for kind in ("GESUT", "report"):
        values = {
            "stage": stage.pk,
            "contractor": world.firm.pk,
            "kind": kind,
            "changes_only": "on",
        }
        world.browser("manager").post(world.page("deliverables/new/"), values)
    chosen = stage.deliverables.values_list("kind", "changes_only")
    assert dict(chosen) == {"GESUT": True, "report": False}
    gesut = stage.deliverables.get(kind="GESUT")
    world.browser("staff").post(f"{gesut.get_absolute_url()}form/", {"changes_only": "false"})
    assert not stage.deliverables.filter(changes_only=True).exists()
    with pytest.raises(Refusal, match="Only BDOT500"):
        world.deliverable("report", changes_only=True)


def test_a_boundary_added_later_holds_the_round_and_its_map_to_the_obreb(world):
    deliverable = world.deliverable()
    issue(world, deliverable, GOOD)
    submission = world.deliver(deliverable, first(24))
    assert completeness.NO_BOUNDARY in basis_of(submission) and texts(submission, "objects-lost")

    bound(world, world.obreb, 45, 130)
    rounds.check_again(user=world.staff, submission=submission)
    work()
    submission = Round.objects.get()
    assert completeness.NO_BOUNDARY not in basis_of(submission)
    assert (submission.verdict, mapped(submission)["issued"]["removed"]) == ("positive", 0)
    assert not texts(submission, "vanished")
    send_back(world, submission)
    assert texts(world.deliver(deliverable, GOOD), "outside-obreb")


def test_a_file_of_another_obreb_is_noticed_and_a_rival_learns_nothing_of_it(world):
    original = world.deliver(world.deliverable(), GOOD)
    copy = world.deliver(neighbour(world), zipped({"x/inna.gml": GOOD + b"\n"}), "inna.zip")
    assert copy.verdict == "negative" and str(original) in texts(copy, "delivered-elsewhere")[0]

    rivals = neighbour(world, Contractor.objects.get(name="Firma B"))
    sent = rounds.submit(user=world.rival, deliverable=rivals, uploads=[upload("b.gml", GOOD)])
    work()
    assert texts(sent, "delivered-elsewhere") == [
        "These objects were already delivered for another obręb. Send this obręb's files."
    ]
    send_back(world, original)
    assert world.deliver(original.deliverable, GOOD).verdict == "positive"


def test_a_file_sent_to_the_wrong_obreb_first_is_not_held_against_the_right_one(world):
    bound(world, world.obreb, 5000)
    assert texts(world.deliver(world.deliverable(), GOOD), "outside-obreb")
    assert world.deliver(neighbour(world), GOOD).verdict == "positive"


def test_the_registers_buildings_are_those_of_the_deliverables_own_obreb(world, tmp_path):
    world.compare(made_up_cadastre(parcels=60))
    own = settings_for(neighbour(world), tmp_path).buildings
    assert len(own) > 5 and not settings_for(world.deliverable(), tmp_path).buildings
    set_obreb_boundary(
        user=world.manager, obreb=world.obreb, geometry=shapely.box(*own[0]), system="2000/24"
    )
    assert settings_for(world.deliverable(), tmp_path).buildings == [own[0]]


def test_a_later_comparison_of_another_place_does_not_hide_the_buildings(world, tmp_path):
    world.compare(made_up_cadastre(parcels=60))
    deliverable = neighbour(world)
    before = settings_for(deliverable, tmp_path).buildings
    world.compare(made_up_cadastre(parcels=1))
    assert len(before) > 5 and settings_for(deliverable, tmp_path).buildings == before


def test_a_damaged_outline_of_the_county_stops_the_check(world, tmp_path):
    world.project.outline = files.store_json({"system": "2000/24", "rings": []})
    files.local_path(world.project.outline).unlink()
    deliverable = world.deliverable()
    deliverable.project = world.project
    with pytest.raises(files.DamagedFile):
        settings_for(deliverable, tmp_path)


def test_issued_data_replaced_during_a_check_leaves_that_round_with_its_own(world):
    deliverable = world.deliverable()
    issue(world, deliverable, first(10), "stare.gml")
    rounds.submit(
        user=world.contractor, deliverable=deliverable, uploads=[upload("a.gml", first(10))]
    )
    for _ in range(2):
        issue(world, deliverable, GOOD, "nowe.gml")
    work()
    submission = Round.objects.get()
    assert (submission.verdict, submission.issued.name) == ("positive", "stare.gml")
    page = world.browser("staff").get(deliverable.get_absolute_url()).text
    assert "The issued data has changed" in page and "issued data stare.gml" in page
    world.browser("staff").get(submission.get_absolute_url())
    work()
    assert mapped(submission)["issued"]["removed"] == 0

    with pytest.raises(Refusal, match="Only the county"):
        rounds.check_again(user=world.contractor, submission=submission)
    rounds.check_again(user=world.staff, submission=submission)
    with pytest.raises(Refusal, match="not under review"):
        accept(world, submission)
    work()
    submission = Round.objects.get()
    assert (submission.deliverable.state, submission.issued.name) == ("rejected", "nowe.gml")
    assert len(texts(submission, "vanished")) == mapped(submission)["issued"]["removed"] == 38
    with pytest.raises(Refusal, match="checked again only"):
        rounds.check_again(user=world.staff, submission=submission)

    url = world.route(f"deliverables/{deliverable.pk}/")
    new, old = world.api("contractor").get(url).json()["issued_files"]
    assert (new["sha256"], new["added_by"]) == (hashlib.sha256(GOOD).hexdigest(), str(world.staff))
    assert world.api("contractor").get(f"{url}issued/{old['id']}/").getvalue() == first(10)
    assert world.api("manager").get(f"{url}issued/{old['id']}/").status_code == 403


def test_a_reason_goes_with_its_verdict_and_a_decided_round_is_not_checked_again(world):
    deliverable = world.deliverable()
    issue(world, deliverable, GOOD)
    submission = world.deliver(deliverable, first(1))
    review.override(user=world.staff, submission=submission, reason="Jeden obiekt")
    issue(world, deliverable, first(30))
    rounds.check_again(user=world.staff, submission=submission)
    work()
    submission = Round.objects.get()
    assert submission.needs_override and len(texts(submission, "objects-lost")) == 1
    send_back(world, submission)
    issue(world, deliverable, first(1))
    with pytest.raises(Refusal, match="checked again only"):
        rounds.check_again(user=world.staff, submission=submission)


def test_rounds_from_before_the_record_of_issued_data_are_tied_to_it(world):
    deliverable = world.deliverable()
    send_back(world, world.deliver(deliverable, GOOD))
    issue(world, deliverable, GOOD)
    world.deliver(deliverable, GOOD)
    Round.objects.update(issued=None, changes_only=None)
    IssuedFile.objects.all().delete()
    migration = importlib.import_module("deliverables.migrations.0005_record_issued_data")
    migration.record(apps, SimpleNamespace(connection=connection))
    assert [each.issued and each.issued.name for each in Round.objects.all()] == [
        "wydane.gml",
        None,
    ]
    page = world.browser("staff").get(deliverable.get_absolute_url()).text
    assert "checked before PSIP looked" in page and "Check again" not in page
