"""The register, its discrepancies and ownerless land on the map."""

from importlib import import_module
from types import SimpleNamespace

import pytest
import shapely
from django.apps import apps
from django.db import connection
from django.http import Http404

from config.demo.cadastre import OBREB, made_up_cadastre
from maps.drawing.objects import Box
from maps.services import open_scenes, overlay_named, request_map, sources_of
from maps.systems import moved
from projects.access import Access
from projects.models import Obreb
from protocols.mapping import discrepancies
from protocols.models import Comparison, Finding
from tests.world import SECRETS, work

EVERYWHERE = Box(0, 0, 1e7, 1e7)


@pytest.fixture
def comparison(world):
    world.obreb = Obreb.objects.create(
        project=world.project, unit=world.unit, number=OBREB[-4:], name="Obręb"
    )
    return world.compare(made_up_cadastre(parcels=20))


def access(world, role="manager"):
    return Access.of(world.users[role], world.project)


def draw_register(world):
    (source,) = sources_of(access(world), ["register"])
    stored = request_map(user=world.manager, project=world.project, source=source)
    work()
    return type(stored).objects.get(pk=stored.pk)


def test_the_register_is_the_latest_with_shapes_and_names_no_owner(world, comparison):
    later = world.compare(made_up_cadastre(parcels=20), "description")
    assert later.counts
    assert draw_register(world).key == f"comparison-{comparison.pk}"
    with open_scenes(access(world), ["register"], "2000/24") as (opened,):
        records = list(opened.index.records())
    assert f"{OBREB}.6" in {record.name for record in records}
    assert "WLASCICIEL" not in repr(records)
    assert sources_of(access(world, "rival"), ["register"]) == []
    with pytest.raises(Http404):
        sources_of(access(world, "rival"), [f"comparison-{comparison.pk}"])
    Comparison.objects.update(withdrawn_at=comparison.created_at)
    assert sources_of(access(world), ["register"]) == []


def test_discrepancies_are_found_in_view_at_their_place_in_the_list(
    world, comparison, monkeypatch, django_assert_max_num_queries
):
    overlay = overlay_named(access(world), "discrepancies", {})
    listed = overlay.page(0, 100)
    assert len(listed) == overlay.count() == Finding.objects.count()
    placed = {at: item for at, item in enumerate(listed) if item.geometry}
    assert 0 < len(placed) < len(listed)
    with django_assert_max_num_queries(2):
        assert dict(overlay.within(EVERYWHERE, 100)) == placed
    assert all(overlay.find(item.id) == (at, item) for at, item in enumerate(listed))
    assert len(overlay.within(EVERYWHERE, 3)) == 3
    assert overlay.within(Box(0, 0, 1, 1), 100) == []

    monkeypatch.setattr(discrepancies, "MAX_OUTLINES", 2)
    for at, dot in overlay.within(EVERYWHERE, 100):
        assert dot.geometry.within((placed[at].context or placed[at].geometry).envelope)

    (use,) = overlay_named(access(world), "discrepancies", {"code": "parcel-3"}).items()
    assert use.group == f"Parcel {OBREB}.6"
    assert use.context.area == pytest.approx(3000, abs=2)
    assert use.geometry.area < use.context.area
    assert overlay_named(access(world), "discrepancies", {"state": "kept"}).count() == 0
    assert overlay_named(access(world, "rival"), "discrepancies", {}).within(EVERYWHERE, 9) == []


def test_a_discrepancy_of_another_zone_is_moved_to_the_projects(world, comparison):
    finding = Finding.objects.get(subject="parcel", code=3)
    home = shapely.box(*finding.bounds)
    there = moved(home, "2000/24", "1965/1")
    Finding.objects.exclude(pk=finding.pk).update(system="")
    Finding.objects.filter(pk=finding.pk).update(
        system="1965/1", bounds=there.bounds, sketch=[["subject", "", there.__geo_interface__]]
    )
    ((_, item),) = overlay_named(access(world), "discrepancies", {}).within(Box(*home.bounds), 9)
    assert item.geometry.equals_exact(home, 0.01)


def test_the_upgrade_gives_stored_findings_their_bounds(comparison):
    expected = list(Finding.objects.values_list("bounds", flat=True))
    Finding.objects.update(bounds=[])
    migration = import_module("protocols.migrations.0004_finding_bounds")
    migration.fill(apps, SimpleNamespace(connection=connection))
    assert list(Finding.objects.values_list("bounds", flat=True)) == expected
    assert any(expected)


def test_ownerless_land_lies_on_its_parcels_and_names_nobody(world, comparison):
    for parcels in ("dz. 1, 11 i 999", "999"):
        world.protocol(parcels=parcels)
    draw_register(world)
    found, missing = overlay_named(access(world, "staff"), "ownerless", {}).items()
    assert (found.geometry.area, missing.geometry) == (pytest.approx(6000, abs=5), None)
    assert not any(secret in repr(found) for secret in SECRETS)
    assert overlay_named(access(world, "rival"), "ownerless", {}).items() == []
