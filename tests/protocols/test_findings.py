import json
from collections import Counter

import pytest

from config.demo.cadastre import MENDED, SEEDS, made_up_cadastre
from core.services.files import read_stored
from formats.messages import Refusal
from formats.workbooks import read_workbook
from projects.access import Access
from projects.models import Activity, Obreb
from projects.services import revisions
from protocols.models import Finding
from protocols.trackers import Discrepancies
from tests.database import everything_stored
from tests.samples import pdf_text
from tests.world import upload, work

BEFORE, AFTER = made_up_cadastre(), made_up_cadastre(mended=True)
OBREB = "180404_2.0013"


def resolve(world, role="contractor", query="", **body):
    return world.api(role).post(
        world.route(f"discrepancies/resolve/{query}"),
        {"seen": revisions.current(world.project), **body},
    )


def test_the_lists_fill_themselves_and_no_owner_is_copied(world, caplog):
    api = world.api("contractor")
    started = api.post(
        world.route("comparisons/"), {"register": [upload("egib.swd", BEFORE)]}, "multipart"
    ).json()
    assert (
        "still running"
        in api.post(
            world.route("comparisons/"), {"register": [upload("egib.swd", BEFORE)]}, "multipart"
        ).text
    )
    work()
    codes = set(Finding.objects.values_list("subject", "code"))
    assert codes == {("parcel", n) for n in range(1, 6)} | {("building", n) for n in range(1, 4)}
    assert b"ZMYSLONY-WLASCICIEL" in BEFORE
    assert "ZMYSLONY-WLASCICIEL" not in everything_stored() + caplog.text
    page = (
        world.browser("manager")
        .get(Finding.objects.filter(rule="land-use-set")[0].get_absolute_url())
        .text
    )
    assert all(part in page for part in ("In the description", '<path class="subject"'))
    assert world.api("staff").get(started["files"][0]).getvalue() == BEFORE
    assert (
        Activity.objects.first().entry.actor,
        Activity.objects.first().entry.get_action_display(),
    ) == (world.staff, "access")


def test_a_new_comparison_marks_the_fixed_and_keeps_what_people_wrote(world):
    total = world.compare(BEFORE).counts["new"]
    resolve(world, all=True, state="kept", cause="brak dokumentów", remarks="uwaga")
    second = world.compare(AFTER)
    assert (
        second.counts["fixed"]
        == Finding.objects.filter(state="removed", fixed_in=second).count()
        > 0
    )
    assert second.counts["still"] == Finding.objects.filter(state="kept").count() > 0
    assert Finding.objects.filter(cause="brak dokumentów", remarks="uwaga").count() == total
    assert world.compare(BEFORE).counts["new"] == second.counts["fixed"]
    assert Finding.objects.filter(state="kept").count() == total


def test_a_persons_tak_is_contested_and_a_dismissal_stands(world):
    world.compare(BEFORE)
    resolve(world, query="?subject=parcel", all=True, state="removed")
    resolve(world, query="?subject=building", all=True, state="dismissed", cause="poza zakresem")
    world.compare(BEFORE)
    assert set(Finding.objects.values_list("subject", "state", "contested")) == {
        ("parcel", "removed", True),
        ("building", "dismissed", False),
    }
    draft = world.document("contractor", "annex-7", obreb=OBREB)
    assert (
        "still found"
        in world.api("contractor").post(world.route(f"documents/{draft.pk}/issue/")).text
    )


@pytest.mark.parametrize(
    ("content", "side"),
    [(BEFORE[: len(BEFORE) // 2], ""), (b"", ""), (AFTER, "description")],
    ids=["cut off", "empty", "one side"],
)
def test_a_damaged_file_or_one_side_removes_no_map_finding(world, content, side):
    world.compare(BEFORE)
    comparison = world.compare(content, side)
    assert not Finding.objects.filter(code__lt=3).exclude(state="open").exists()
    assert (comparison.job.state, bool(comparison.job.errors or comparison.notes)) == (
        "done" if side else "failed",
        True,
    )


@pytest.mark.parametrize("state", ["kept", "dismissed"])
def test_nie_and_dismissal_need_a_cause(world, state):
    world.compare(BEFORE)
    assert list(resolve(world, all=True, state=state).json()) == ["cause"]
    assert not Finding.objects.exclude(state="open").exists()


def test_a_stale_form_overwrites_nothing_and_a_rival_reaches_nothing(world):
    world.compare(BEFORE)
    seen = revisions.current(world.project)
    resolve(world, "staff", all=True, remarks="pierwsza")
    assert "someone has changed" in resolve(world, all=True, remarks="druga", seen=seen).text
    assert resolve(world, "rival", all=True, remarks="trzecia").json() == {"changed": 0}


def test_a_finding_by_hand_outlives_comparisons(world):
    body = {"subject": "parcel", "obreb": world.obreb.pk, "number": "7/1", "code": 5}
    assert list(world.api("contractor").post(world.route("discrepancies/"), body).json()) == [
        "description"
    ]
    assert list(world.api("staff").post(world.route("discrepancies/"), body).json()) == [
        "contractor"
    ]
    added = (
        world.api("contractor")
        .post(world.route("discrepancies/"), body | {"description": "opis"})
        .json()
    )
    world.compare(BEFORE)
    assert (added["identifier"], Finding.objects.get(pk=added["id"]).state) == (
        "180404_2.0001.7/1",
        "open",
    )


def test_both_lists_as_pdf_spreadsheet_and_layer(world):
    world.api("manager").put(
        world.route("comparisons/tolerances/"), {"sliver": 2.5, "point_error": 0.3}
    )
    world.compare(BEFORE)
    resolve(world, all=True, state="kept", cause="=brak dokumentów")
    resolve(world, query="?code=1", all=True, state="dismissed", cause="pomyłka")
    text = pdf_text(read_stored(world.issue("contractor", "annex-7", obreb=OBREB).file))
    for item in (
        "1. Wykaz działek ewidencyjnych",
        "2. Wykaz budynków",
        f"ID {OBREB}",
        "TAK NIE",
        "X =brak dokumentów",
        "2,5 m²",
        "4 – niezgodność klas bonitacyjnych",
        "2 – budynek nie występuje w części opisowej",
    ):
        assert item in text
    assert "pomyłka" not in text

    sheets = read_workbook(
        world.api("contractor")
        .get(world.route(f"discrepancies/spreadsheet/?obreb={OBREB}"))
        .getvalue(),
        "x",
    )
    listed = Counter(Finding.objects.filter(state="kept").values_list("subject", flat=True))
    assert [sum("=brak dokumentów" in row for row in sheet.rows) for sheet in sheets] == [
        listed["parcel"],
        listed["building"],
    ]

    layer = json.loads(
        world.api("staff")
        .get(world.route("discrepancies/layer/geojson/?code=3&subject=parcel"))
        .getvalue()
    )
    east, north = layer["features"][0]["geometry"]["coordinates"][0][0]
    assert ("2179" in layer["crs"]["properties"]["name"], round(east, -4), round(north, -5)) == (
        True,
        8_410_000,
        5_500_000,
    )


def test_the_real_obreb_before_and_after_its_corrections(world, shared):
    folder = shared / "formats/samples/swde"
    world.project.obreby.all().delete()
    world.unit.delete()
    world.project.teryt = "0413"
    world.project.save()
    world.compare((folder / "stare.swd").read_bytes())
    sets = Finding.objects.filter(rule__in=("land-use-set", "class-set"))
    assert Counter(sets.values_list("rule", flat=True)) == {"land-use-set": 61, "class-set": 20}
    world.compare((folder / "nowe.swd").read_bytes())
    assert Counter(sets.filter(state="open").values_list("rule", flat=True)) == {
        "land-use-set": 3,
        "class-set": 3,
    }
    assert set(sets.values_list("state", flat=True)) == {"open", "removed"}


def test_the_layer_is_in_the_system_of_the_latest_comparison(world):
    world.compare(BEFORE)
    world.compare(AFTER)
    Finding.objects.exclude(fixed_in=None).update(system="1965/1")
    layer = world.api("staff").get(world.route("discrepancies/layer/geojson/")).getvalue()
    assert "2179" in json.loads(layer)["crs"]["properties"]["name"]


def test_lists_of_no_obreb_are_not_issued(world):
    world.compare(BEFORE)
    with pytest.raises(Refusal, match="Choose the obręb"):
        world.issue("contractor", "annex-7")


def test_a_contested_finding_is_not_counted_as_settled(world):
    obreb = Obreb.objects.create(project=world.project, unit=world.unit, number="0013", name="Z")
    world.compare(BEFORE)
    resolve(world, all=True, state="removed")
    world.compare(AFTER)
    [track] = Discrepancies().tracks(Access.of(world.manager, world.project))
    assert track.by_obreb[obreb.pk][:2] == (len(MENDED), len(SEEDS))
