"""Printing a project's map, and the clips of protocols."""

import io

import numpy as np
import pypdf
import pytest
import shapely
from PIL import Image

from deliverables.mapping import round_source
from maps import printing, registry, services
from maps.clips import clip_png
from maps.index import MapIndex, build_index
from tests import gml
from tests.gml import EAST, NORTH
from tests.world import work

DATA = gml.collection(
    gml.pipe("p", (0, 10), (40, 10), srednica="160"),
    gml.parcel("d", "999999_9.0001.12/3", gml.rectangle(0, 0, 40, 20)),
    gml.tree("t", gml.point(900, 0)),
)
FORM = {
    "title": "Do odbioru",
    "scale": 500,
    "paper": "A4",
    "orientation": "landscape",
    "north": f"{NORTH + 10},00",
    "east": EAST + 20,
}


class Spots(registry.Overlay):
    key, label, system = "spots", "Miejsca", "2000/18"

    def items(self):
        return [
            registry.Item("1", "Daleko", geometry=shapely.Point(EAST + 900, NORTH)),
            registry.Item("2", "Blisko", "Brak zasuwy", geometry=shapely.Point(EAST, NORTH)),
        ]


@pytest.fixture
def address(world, monkeypatch):
    monkeypatch.setitem(registry.OVERLAYS, "spots", Spots)
    submission = world.deliver(world.deliverable(), DATA)
    services.request_map(user=world.staff, project=world.project, source=round_source(submission))
    work()
    return world.page(f"map/print/?scenes=round-{submission.pk}&system=2000/18")


def printed(world, address, **changes):
    answer = world.browser("staff").post(address, FORM | changes)
    assert answer["Content-Type"] == "application/pdf"
    (page,) = pypdf.PdfReader(io.BytesIO(answer.getvalue())).pages
    return " ".join(page.extract_text().split())


def test_the_form_starts_from_the_view(world, address):
    page = world.browser("staff").get(f"{address}&at={NORTH + 1.5},{EAST}&scale=1890.4")
    initial = page.context["form"].initial
    assert (initial["scale"], initial["north"], initial["east"]) == (2000, NORTH + 1.5, EAST)


def test_the_sheet_is_polish_and_its_legend_has_what_is_on_it(world, address):
    text = printed(world, address)
    for words in ("Do odbioru", "Projekt testowy", "12/3", "Przewód wodociągowy", "EPSG:2177"):
        assert words in text
    assert "Drzewo" not in text and "projektowany" not in text and "round" not in text.lower()
    assert "wodociągowy" not in printed(world, f"{address}&layers=parcels")
    assert "Źródło położenia" in printed(world, f"{address}&source=1")


def test_an_overlay_is_listed_as_far_as_it_is_on_the_sheet(world, address):
    text = printed(world, f"{address}&overlay=spots", marked="on")
    assert "2 Blisko Brak zasuwy" in text and "Daleko" not in text
    assert "Blisko" not in printed(world, f"{address}&overlay=spots")
    assert "12/3" in printed(world, f"{address}&overlay=objects", marked="on")


def test_a_sheet_with_nothing_or_too_much_is_refused_on_the_form(world, address, monkeypatch):
    staff = world.browser("staff")
    assert "Nothing would be on this sheet" in staff.post(address, FORM | {"east": 0}).text
    monkeypatch.setattr(printing, "MOST_ITEMS", 0)
    assert (
        "without the list" in staff.post(f"{address}&overlay=spots", FORM | {"marked": "on"}).text
    )
    monkeypatch.setattr(printing, "MOST_OBJECTS", 1)
    assert "would hold too much" in staff.post(address, FORM).text
    monkeypatch.setattr(printing, "_PATIENCE_SECONDS", 0)
    with printing._PRESS:
        assert "Try again in a moment" in staff.post(address, FORM).text


def test_another_firm_cannot_print_the_round(world, address):
    assert world.browser("rival").post(address, FORM).status_code == 404
    assert world.browser("rival").get(address).status_code == 404


@pytest.mark.parametrize(("length", "scale"), [(0, 500), (32, 500), (33, 1000), (200, 5000)])
def test_a_clip_takes_the_largest_round_scale_that_shows_the_place(tmp_path, length, scale):
    build_index([("a.gml", lambda: io.BytesIO(DATA))], tmp_path / "map")
    place = shapely.MultiPoint([(EAST, NORTH + 5), (EAST + length, NORTH + 5)])
    with MapIndex(tmp_path / "map") as index:
        png, chosen = clip_png([index], place)
    image = Image.open(io.BytesIO(png))
    assert chosen == scale and image.size == (787, 541)
    pixels = np.asarray(image, dtype=int)
    rows, columns = np.nonzero(abs(pixels - (196, 22, 42)).sum(axis=2) < 30)
    middle = [(axis.min() + axis.max()) / 2 for axis in (columns, rows)]
    assert middle == pytest.approx([393, 270], abs=1.5)
    assert (pixels.max(axis=2) < 120).any()  # The parcel.
