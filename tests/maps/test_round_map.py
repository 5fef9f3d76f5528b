"""A round on the map, through the addresses that the map's script asks."""

import html
import json
import re

import pytest
from django.core.files.storage import default_storage

from core.models import Job
from deliverables.services import planning, review
from formats.messages import Refusal, msg
from maps.models import StoredMap
from maps.services import indexing
from tests import gml
from tests.world import upload, work

pytestmark = pytest.mark.slow  # Each round's check prints a PDF.

#: In the test project's zone.
NORTH, EAST = 5_545_000, 8_410_000
OPERAT = "P.1804.2015.7"
#: Without words, for which the index would withhold the number of an operat.
HOSTILE = "&lt;b id=x1&gt;"


def tree(key, x=0, **more):
    place = gml.point(EAST - gml.EAST + x, NORTH - gml.NORTH, 2179)
    return gml.tree(key, place, **{"zrodlo": "O", "numerOperatu": OPERAT} | more)


def deliver(world, *features, to=None):
    return world.deliver(to or world.deliverable(), gml.collection(*features))


def ask(world, what, submission, role="staff", **query):
    query = {"scenes": f"round-{submission.pk}", "system": "2000/24"} | query
    return world.browser(role).get(world.page(f"map/{what}/"), query)


def tile(world, submission, role="staff", **query):
    return ask(world, "tile", submission, role, zoom=3, x=EAST // 64, y=-NORTH // 64, **query)


def config_of(page):
    return json.loads(html.unescape(re.search(r'data-map-page="([^"]*)"', page.text)[1]))


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def accept(world, submission):
    submission = review.override(user=world.staff, submission=submission, reason="Próba")
    review.decide(user=world.staff, submission=submission, accept=True)


def test_a_round_opens_on_its_map_and_its_table_keeps_its_address(world):
    submission, staff = deliver(world, tree("a"), tree("b")), world.browser("staff")
    config = config_of(staff.get(submission.get_absolute_url()))
    assert [scene["name"] for scene in config["scenes"]] == [f"round-{submission.pk}"]
    west, south, east, north = config["extent"]
    assert west <= EAST <= east and south <= NORTH <= north and config["system"] == "2000/24"
    table = staff.get(submission.get_absolute_url(), {"severity": "warning"})
    assert "data-map-page" not in table.text and "<table" in table.text


def test_tiles_follow_the_layers_and_colours_chosen(world):
    submission = deliver(world, tree("a", 5))
    assert "#008000" in tile(world, submission).text
    assert "#008000" not in tile(world, submission, layers="w,k").text
    assert tile(world, submission, source=1).text != tile(world, submission).text
    assert "Drzewo liściaste" in ask(world, "legend", submission).text


@pytest.mark.parametrize(("role", "status"), [("manager", 200), ("rival", 404), ("admin", 404)])
def test_every_part_of_the_map_obeys_the_rounds_access_rules(world, role, status):
    submission = deliver(world, tree("a", 5), tree("b", 5))
    answers = [tile(world, submission, role), ask(world, "legend", submission, role)]
    answers.append(ask(world, "legend", submission, role, scenes=f"around-{submission.pk}"))
    for what in ("marks", "list", "item"):
        for name in ("findings", "changes"):
            query = {"list": f"{name}-{submission.pk}", "scenes": "", "position": 0}
            answers.append(ask(world, what, submission, role, **query))
    answers.append(ask(world, "list", submission, role, list="objects"))
    assert {answer.status_code for answer in answers} == {status}


def test_a_rival_sees_nothing_of_a_firm_on_the_projects_map(world):
    submission = deliver(world, tree("a", 5))
    accept(world, submission)
    assert "#008000" in tile(world, submission, "colleague", scenes="accepted").text
    assert "#008000" not in tile(world, submission, "rival", scenes="accepted,latest").text
    query = {"scenes": "accepted", "list": "here", "item": f"round-{submission.pk}:1"}
    assert ask(world, "item", submission, "colleague", **query).json()["html"]
    assert not ask(world, "item", submission, "rival", **query).json()["html"]


def test_a_click_gives_attributes_findings_and_the_operat_with_its_verdict(world):
    world.agree(world.materials(OPERAT), "Szkic czytelny")
    submission = deliver(world, tree("a"), tree("b"))
    click = {"list": "here", "at": f"{NORTH + 0.3},{EAST}", "zoom": 3}
    panels = [ask(world, "item", submission, position=n, **click).json() for n in (0, 1)]
    assert [panel["total"] for panel in panels] == [2, 2]
    text = " ".join(words(panel["html"]) for panel in panels)
    for expected in ("Drzewo liściaste", f"Operat {OPERAT}", "Szkic czytelny", "drawn twice"):
        assert expected in text
    assert panels[0]["object"]["coordinates"] == [EAST, NORTH]
    missed = click | {"at": f"{NORTH + 3},{EAST}", "position": 0}
    assert ask(world, "item", submission, **missed).json() == {"html": ""}


def test_an_operat_shows_the_objects_that_cite_it(world):
    material = world.materials(OPERAT).get()
    submission = deliver(world, tree("a"), tree("b", 9, numerOperatu="P.1804.2015.70"))
    marks = ask(world, "marks", submission, list=f"citing-{material.pk}").json()["marks"]
    assert [mark["geometry"]["coordinates"] for mark in marks] == [[EAST, NORTH]]
    page = world.browser("staff").get(world.page("map/"), {"list": f"citing-{material.pk}"})
    assert f'data-list="citing-{material.pk}"' in page.text


def test_search_finds_identifiers_operaty_and_coordinates(world):
    submission = deliver(world, tree("a"), tree("b", 9, numerOperatu="inny"))
    places = [f"{NORTH} {EAST}", f"{EAST},00; {NORTH},00", f"X={NORTH}.0, Y={EAST}.0"]
    for text in (OPERAT, "a_1", *places):
        found = ask(world, "item", submission, list="search", q=text, position=0).json()
        assert (found["total"], found["geometry"]["coordinates"]) == (1, [EAST, NORTH]), text


def test_a_finding_highlights_its_object_and_is_found_again_by_its_id(world):
    submission = deliver(world, tree("a"), tree("b"))
    name = f"findings-{submission.pk}"
    first = ask(world, "item", submission, list=name, position=0).json()
    assert first["object"]["type"] == "Point"
    again = ask(world, "item", submission, list=name, position=7, item=first["id"]).json()
    assert again == first
    far = ask(world, "marks", submission, list=name, box="0,0,10,10").json()
    near = ask(world, "marks", submission, list=name).json()
    assert far["marks"] == [] and first["id"] in [mark["id"] for mark in near["marks"]]


def test_changes_are_listed_against_the_round_before_and_the_issued_data(world):
    deliverable = world.deliverable()
    issued = upload("wydane.gml", gml.collection(tree("a"), tree("b", 10), tree("c", 20)))
    planning.set_issued_data(user=world.staff, deliverable=deliverable, upload=issued)
    first = deliver(world, tree("a"), tree("b", 10), tree("x", 20, startObiekt="?"), to=deliverable)
    if first.verdict != "negative":
        world.defect(first)
        review.decide(user=world.staff, submission=first, accept=False)
    second = deliver(
        world, tree("a", 1.25, zrodlo="D"), tree("b", 10), tree("d", 30), to=deliverable
    )

    def listed(**query):
        answer = world.api("contractor").get(world.route(f"rounds/{second.pk}/changes/"), query)
        return {(row["state"], row["gml_id"], row["moved"]) for row in answer.json()["results"]}

    common = {("changed", "a_1", 1.25), ("added", "d_1", 0)}
    assert listed() == common | {("removed", "x_1", 0)}
    assert listed(against="issued") == common | {("removed", "c_1", 0)}
    query = {"list": f"changes-{second.pk}", "state": "changed", "position": 0}
    item = ask(world, "item", second, **query).json()
    assert item["context"]["coordinates"] == [EAST, NORTH]
    assert re.search(
        r"1.25 m.*Źródło danych pomiar bezpośredni.* wektoryzacja", words(item["html"]), re.I
    )


def test_an_earlier_round_gets_its_map_on_first_asking_and_only_once(world):
    submission, staff = deliver(world, tree("a", 5)), world.browser("staff")
    StoredMap.objects.all().delete()
    assert 'hx-trigger="every 1s"' in staff.get(submission.get_absolute_url()).text
    assert (
        world.api("staff").get(world.route(f"rounds/{submission.pk}/changes/")).status_code == 400
    )
    assert Job.objects.filter(state="queued").count() == 1
    work()
    assert config_of(staff.get(submission.get_absolute_url()))["scenes"]
    assert not Job.objects.filter(state="queued").exists()


def test_a_damaged_map_is_never_read_and_is_made_again(world):
    submission = deliver(world, tree("a", 5))
    assert tile(world, submission).status_code == 200
    with default_storage.open(StoredMap.objects.get().file.path, "r+b") as file:
        file.write(b"spoilt")
    assert tile(world, submission).status_code == 500
    world.browser("staff").get(submission.get_absolute_url())
    work()
    assert "#008000" in tile(world, submission).text


def test_a_tile_opens_only_the_maps_near_it_and_a_damaged_one_is_made_again(world):
    near, far = deliver(world, tree("a", 5)), deliver(world, tree("b", 5000))
    default_storage.delete(StoredMap.objects.get(key=f"round-{far.pk}").file.path)
    assert "#008000" in tile(world, near, scenes="latest").text
    assert ask(world, "legend", near, scenes="latest").status_code == 500
    world.browser("staff").get(world.page("map/"))
    work()
    assert ask(world, "legend", near, scenes="latest").status_code == 200


def test_a_map_that_could_not_be_made_says_why_and_can_be_tried_again(world, monkeypatch):
    def refuse(*args, **kwargs):
        raise Refusal(msg("%(text)s", text="Brak miejsca"))

    with monkeypatch.context() as patch:
        patch.setattr(indexing, "build_index", refuse)
        submission, staff = deliver(world, tree("a", 5)), world.browser("staff")
    assert submission.verdict and "Brak miejsca" in staff.get(submission.get_absolute_url()).text
    staff.post(submission.get_absolute_url())
    work()
    assert "#008000" in tile(world, submission).text


def test_a_files_text_stays_text_in_lists_and_panels(world):
    submission = deliver(world, tree("a", numerOperatu=HOSTILE))
    listed = ask(world, "list", submission, list="objects").text
    panel = ask(world, "item", submission, list="objects", position=0).json()["html"]
    for markup in (listed, panel):
        assert HOSTILE in markup and "<b id" not in markup


def test_odd_values_in_an_address_break_nothing(world):
    submission, staff = deliver(world, tree("a")), world.browser("staff")
    asked = [("tile", ""), ("list", "objects"), ("item", "here"), ("item", "search")]
    for name in ("findings", "changes"):
        asked += [(what, f"{name}-{submission.pk}") for what in ("marks", "list", "item")]
    names = ("box", "at", "zoom", "x", "y", "position", "item", "q", "layers", "rule")
    for value in ("", "nan", "-1", "1e400", "9" * 30, "\x00", "4,3,2,1"):
        for what, name in asked:
            query = {"scenes": f"round-{submission.pk}", "list": name} | dict.fromkeys(names, value)
            assert staff.get(world.page(f"map/{what}/"), query).status_code in (200, 404)
