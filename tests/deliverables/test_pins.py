"""Defects on the map: their pins, attachments, exports and clips."""

import hashlib
import io
import json
import sqlite3
from contextlib import closing

import ezdxf
import pypdfium2
import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404
from hypothesis import given
from hypothesis import strategies as st

from config.demo.delivery import EAST, NORTH, made_up_gml
from core.models import StoredFile
from core.services import files
from deliverables.models import Defect
from deliverables.pins import checked_pin, corners_text, read_corners
from deliverables.services import defects, review
from formats.messages import Refusal
from formats.points import read_points
from maps.services import overlay_named
from projects.access import Access
from projects.services import documents
from tests.canaries import text_of
from tests.world import upload

POINT = [[NORTH + 8.25, EAST + 13.5]]
AREA = [[NORTH, EAST], [NORTH + 20, EAST], [NORTH + 20, EAST + 30], [NORTH, EAST + 30]]
FORM = {"place": "dz. 5", "description": "Brak płotu", "basis": "§ 3", "due_on": "2099-01-01"}
GML = made_up_gml("BDOT500", faulty=False)


@pytest.fixture
def submission(world):
    return world.deliver(world.deliverable(), GML)


def pinned(world, submission, corners, text="Brak ogrodzenia"):
    defect = world.defect(submission, text)
    return defects.move_pin(user=world.staff, defect=defect, corners=corners)


@pytest.mark.parametrize(
    "text",
    [
        "5545008.25 8410013.5",
        "5545008,25 8410013,5",
        "5545008,25;8410013,50",
        "5545008.25,8410013.5",
        " 5 545 008,25\t8\u00a0410\u00a0013,50 \r\n\r\n",
        "X=5545008,25, Y=8410013,5",
    ],
)
def test_a_point_is_read_as_people_type_it(text):
    assert read_corners(text) == POINT


def test_whole_metres_in_an_address_are_not_taken_for_decimals():
    assert read_corners(",".join(f"{x} {y}" for x, y in AREA)) == AREA


@given(st.lists(st.tuples(*[st.integers(10**7, 9 * 10**8)] * 2), max_size=5))
def test_corners_read_back_as_written(centimetres):
    corners = [[x / 100, y / 100] for x, y in centimetres]
    assert read_corners(corners_text(corners)) == corners
    assert read_corners(corners_text(corners).replace(".", ",")) == corners


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5545000", "Line 1"),
        ("5545000 8410000\nnan inf", "Line 2"),
        ("1e999 8410000", "Line 1"),
        ("9" * 400 + " 8410000", "Line 1"),
        ("8410000 5545000", "swapped"),
        ("5545000 7410000", "do not lie in 2000/24"),
        (corners_text(AREA[:2]), "one point, or from 3"),
        (corners_text([AREA[0], AREA[2], AREA[1], AREA[3]]), "crosses itself"),
        (corners_text([[NORTH + n, EAST + n] for n in range(3)]), "no area"),
        (corners_text([*AREA[:3], [NORTH + 100_000, EAST]]), "20 km across"),
    ],
)
def test_a_bad_pin_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValidationError, match=cause):
        checked_pin(read_corners(text), ["2000/24"])


def test_a_double_click_and_a_closed_ring_add_no_corner():
    assert checked_pin([*AREA, AREA[3], AREA[0]], ["1992", "2000/24"]).corners == AREA


def test_a_defect_goes_from_the_map_through_its_form_and_back(world, submission):
    staff, url = world.browser("staff"), world.page(f"rounds/{submission.pk}/defect/")
    query = {"pin": ",".join(f"{x} {y}" for x, y in AREA), "place": "<b>płot</b>"}
    page = staff.get(url, query).text
    assert corners_text(AREA) in page
    assert "An area of 600 m²" in page
    assert "&lt;b&gt;płot" in page
    assert staff.get(f"{url}clip/", query).content.startswith(b"\x89PNG")
    assert "swapped" in staff.post(url, FORM | {"pin": f"{EAST} {NORTH}"}).text
    assert not Defect.objects.exists()

    answer = staff.post(url, FORM | query | {"attachments": upload("a.pdf", "x")})
    defect = Defect.objects.get()
    assert (defect.pin, defect.pin_system) == (AREA, "2000/24")
    assert defect.attachments.get().name == "a.pdf"
    assert answer.url.endswith(f"/{submission.pk}/?list=defects-{submission.pk}&item={defect.pk}")
    assert staff.post(url, FORM).url == submission.deliverable.get_absolute_url()

    staff.post(world.page(f"defects/{defect.pk}/pin/"), {"pin": corners_text(POINT)})
    assert Defect.objects.get(pk=defect.pk).pin == POINT


def test_the_api_pins_attaches_and_removes(world, submission):
    staff, firm, url = world.api("staff"), world.api("contractor"), world.route("defects/")
    values = FORM | {"round": submission.pk}
    assert staff.post(url, values | {"pin": [[1, 2]]}).json().keys() == {"pin"}
    assert staff.post(url, values | {"pin": POINT}).json()["pin"] == POINT
    sent = {"pin": corners_text(AREA), "files": [upload("a.jpg", "a")]}
    raised = staff.post(url, values | sent, "multipart").json()
    assert (raised["pin"], raised["attachments"][0]["name"]) == (AREA, "a.jpg")
    one = f"{url}{raised['id']}/"
    assert staff.post(f"{one}pin/", {"pin": []}).json()["pin_system"] == ""
    reply = {"text": "Poprawiono", "files": [upload("b.jpg", "b")]}
    theirs, own = firm.post(f"{one}reply/", reply, "multipart").json()["attachments"]
    assert (theirs["with_reply"], own["with_reply"]) == (False, True)
    assert firm.get(f"{one}attachments/{theirs['id']}/").getvalue() == b"a"
    assert firm.delete(f"{one}attachments/{theirs['id']}/").status_code == 403
    assert firm.delete(f"{one}attachments/{own['id']}/").status_code == 204


def test_attachments_have_limits_and_a_refusal_saves_nothing(world, submission, monkeypatch):
    monkeypatch.setattr(defects, "MAX_BYTES", 5)
    defect, stored = world.defect(submission), StoredFile.objects.count()

    def reply(*contents):
        uploads = [upload(f"{content}.jpg", content) for content in contents]
        review.reply(user=world.contractor, defect=defect, text="Gotowe", uploads=uploads)

    for contents in (["a", ""], ["a", "too long"], list("abcdefghijk")):
        with pytest.raises(Refusal):
            reply(*contents)
    assert (Defect.objects.get().reply, StoredFile.objects.count()) == ("", stored)
    reply(*"abcdefghi")
    reply("a")
    with pytest.raises(Refusal, match="at most 10"):
        reply("j", "k")
    assert defect.attachments.count() == 9
    with pytest.raises(PermissionDenied):
        defects.attach(user=world.rival, defect=defect, uploads=[upload("a", "a")])
    review.settle(user=world.staff, defect=defect, state="resolved")
    with pytest.raises(Refusal, match="settled"):
        defects.detach(user=world.contractor, attachment=defect.attachments.first())
    with pytest.raises(Refusal, match="settled"):
        defects.move_pin(user=world.staff, defect=defect, corners=POINT)


def test_a_round_shows_the_defects_raised_up_to_it(world, submission):
    first = pinned(world, submission, POINT, "<i>")
    defects.attach(user=world.staff, defect=first, uploads=[upload("szkic.png", "x")])
    review.decide(user=world.staff, submission=submission, accept=False)
    second = world.deliver(submission.deliverable, GML + b" ")
    world.defect(second)

    def overlay(role, of):
        return overlay_named(Access.of(world.users[role], world.project), f"defects-{of.pk}", {})

    assert [item.mark for item in overlay("contractor", submission).items()] == ["U1"]
    with_pin, without = overlay("contractor", second).items()
    assert (with_pin.geometry.y, with_pin.geometry.x, without.geometry) == (*POINT[0], None)
    details = {r: overlay(r, second).detail(str(first.pk)) for r in ("staff", "manager")}
    assert all("szkic.png" in html and "<i>" not in html for html in details.values())
    assert "/attachments/" in details["staff"]
    assert "href" not in details["manager"]
    with pytest.raises(Http404):
        overlay("rival", second).items()


def test_exports_hold_the_pins_and_keep_text_as_text(world, submission):
    text = '12 "a";\n0\nEOF %%u ^J \\U+0041 żółć'
    pinned(world, submission, POINT, text.replace("\n", " "))
    Defect.objects.update(description=text)
    pinned(world, submission, AREA)
    world.defect(submission)
    firm, url = world.browser("contractor"), world.page(f"rounds/{submission.pk}/defects/")
    got = {kind: firm.get(f"{url}{kind}/").getvalue() for kind in ("gpkg", "geojson", "dxf", "txt")}

    point, area, unplaced = json.loads(got["geojson"])["features"]
    assert (point["geometry"]["coordinates"], point["properties"]["opis"]) == (POINT[0][::-1], text)
    assert (area["geometry"]["type"], unplaced["geometry"]) == ("Polygon", None)
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(got["gpkg"])
        assert database.execute("SELECT srs_id FROM gpkg_contents").fetchone() == (2179,)

    points = read_points(got["txt"], "usterki.txt")
    assert points.numbers == ["U1", "U2", "U2.1", "U2.2", "U2.3", "U2.4"]
    assert [points.x[0], points.y[0]] == POINT[0]
    assert points.rest[0].endswith("żółć")

    model = ezdxf.read(io.StringIO(got["dxf"].decode())).modelspace()
    assert list(model.query("POINT")[0].dxf.location)[:2] == POINT[0][::-1]
    assert [[y, x] for x, y in model.query("LWPOLYLINE")[0].vertices()] == AREA
    remark = model.query("TEXT[layer=='USTERKI_OPISY']")[0]
    assert remark.plain_text().endswith('12 "a"; 0 EOF % %u ^J /U+0041 żółć')


def test_a_protocol_without_pins_keeps_its_data_when_one_is_added_later(world, submission):
    defect = world.defect(submission)
    review.decide(user=world.staff, submission=submission, accept=False)
    draft = world.document("staff", "control", round=submission.pk)
    blocks = json.loads(files.read_stored(draft.data))["blocks"]
    assert {block["kind"] for block in blocks} == {"table", "heading", "paragraph"}
    defects.move_pin(user=world.staff, defect=defect, corners=POINT)
    assert not documents.present_content(draft)[1]


@pytest.mark.slow
def test_the_protocol_prints_clips_and_later_pins_leave_it_true(world, submission):
    moved, unpinned = pinned(world, submission, POINT), world.defect(submission)
    review.decide(user=world.staff, submission=submission, accept=False)
    document = world.issue("staff", "control", round=submission.pk)
    pdf = files.read_stored(document.file)
    assert "X = 5545008.25, Y = 8410013.50" in " ".join(text_of(pdf).split())
    assert "Skala 1:500" in text_of(pdf)
    assert "bez treści mapy" not in text_of(pdf)
    with closing(pypdfium2.PdfDocument(pdf)) as pages:
        images = [o for page in pages for o in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])]
        left, _, right, _ = images[0].get_bounds()
    assert (len(images), round((right - left) / 72 * 25.4)) == (1, 80)
    assert hashlib.sha256(GML).hexdigest() in files.read_stored(document.data).decode()

    for defect, corners in ((moved, AREA), (unpinned, POINT), (moved, AREA[:3])):
        defects.move_pin(user=world.staff, defect=defect, corners=corners)
    assert not documents.present_content(document)[1]
    second = world.deliver(submission.deliverable, GML + b" ")
    assert Defect.objects.get(pk=moved.pk).pin_in(second).corners == AREA[:3]
