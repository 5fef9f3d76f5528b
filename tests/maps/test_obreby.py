import pytest
import shapely
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from materials.models import Material
from projects.models import Obreb
from projects.services import boundaries
from projects.status.progress import Progress
from projects.status.trackers import Share
from tests.districts import square


def bound(world, obreb, n=0, system="2000/24"):
    boundaries.set_obreb_boundary(
        user=world.manager, obreb=obreb, geometry=square(n, system), system=system
    )


def add_obreb(world, n):
    return Obreb.objects.create(
        project=world.project, unit=world.unit, number=f"01{n:02}", name=f"Wieś {n}"
    )


def marks(world, overlay, role="staff", **query):
    query |= {"list": overlay, "system": "2000/24"}
    answer = world.browser(role).get(reverse("map-marks", args=[world.project.pk]), query)
    return answer.json()["marks"]


@pytest.mark.parametrize("system", ["BL-GRS80", "1992", "2000/21"])
def test_a_boundary_in_any_system_is_drawn_in_the_projects(world, system):
    bound(world, world.obreb, system=system)
    add_obreb(world, 1)
    (mark,) = marks(world, "obreby")
    assert mark["mark"] == world.obreb.name
    assert shapely.geometry.shape(mark["geometry"]).hausdorff_distance(square(0)) < 0.01
    listed = world.browser("rival").get(
        reverse("map-list", args=[world.project.pk]), {"list": "obreby"}
    )
    assert "180404_2.0101 · no boundary" in listed.text


def test_only_a_wide_view_gets_thinned_boundaries(world):
    boundaries.set_obreb_boundary(
        user=world.manager,
        obreb=world.obreb,
        geometry=square(0).centroid.buffer(500, 100),
        system="2000/24",
    )
    wide, close = (
        len(marks(world, "obreby", **query)[0]["geometry"]["coordinates"][0])
        for query in ({}, {"box": "8400000,5540500,8400020,5540520"})
    )
    assert (wide < 70, close) == (True, 401)


def test_progress_is_counted_from_what_the_reader_may_see(world):
    bound(world, world.obreb)
    materials = world.materials("P.1804.2015.1", "P.1804.2015.2", obreby=[world.obreb])
    world.agree(Material.objects.filter(pk=materials[0].pk))
    seen = {role: marks(world, "progress", role)[0] for role in ("staff", "rival", "admin")}
    assert {role: (mark["tone"], mark["text"]) for role, mark in seen.items()} == {
        "staff": ("busy", "50% · Analyses agreed 1 of 2"),
        "rival": ("idle", "0% · Analyses agreed 0 of 2"),
        "admin": ("idle", "no work recorded"),
    }
    assert seen["staff"]["url"] == world.page(f"analysis/?obreb={world.obreb.pk}")
    query = {"list": "progress", "item": world.obreb.pk, "work": "analyses-agreed"}
    item = world.browser("staff").get(reverse("map-item", args=[world.project.pk]), query)
    assert "1 of 2" in item.json()["html"]


@pytest.mark.parametrize(
    ("shares", "percent", "tone"),
    [
        ([], 0, "idle"),
        ([(1, 1000)], 1, "warn"),
        ([(1000, 1000), (0, 1)], 50, "busy"),
        ([(999, 1000)], 99, "busy"),
        ([(3, 3), (1, 1)], 100, "good"),
    ],
)
def test_each_kind_of_work_weighs_the_same_and_rounding_hides_nothing(shares, percent, tone):
    progress = Progress([("work", Share(*pair, "")) for pair in shares])
    assert (progress.percent, progress.band.tone) == (percent, tone)


def test_the_status_page_has_the_map_once_there_is_a_boundary_at_a_steady_cost(world):
    world.materials("P.1804.2015.1", obreby=[world.obreb])
    browser = world.browser("manager")
    assert "data-small-map" not in browser.get(world.page()).text

    def queries():
        with CaptureQueriesContext(connection) as made:
            browser.get(world.page())
            browser.get(reverse("map-marks", args=[world.project.pk]), {"list": "progress"})
        return len(made)

    bound(world, world.obreb)
    before = queries()
    for n in range(1, 4):
        bound(world, add_obreb(world, n), n)
    add_obreb(world, 9)
    assert queries() == before
    page = browser.get(world.page()).text
    for text in ("data-small-map", "Half or more done", "the map leaves out: 1.", "0 of 1"):
        assert text in page
