import io
import json
import tempfile
from pathlib import Path

import pytest
import shapely
from django.core.exceptions import PermissionDenied

from archive.export.contents import PARTS
from archive.export.layout import folders_of
from archive.export.tables import table_of
from core.models import StoredFile
from core.services import records
from core.services.files import read_stored
from formats import districts
from formats.boundary import read_boundary
from formats.districts import extraction
from formats.messages import Refusal
from projects.importing import IMPORTERS
from projects.models import Counter, Obreb, ObrebBoundary, Project
from projects.services import boundaries, founding, imports, setup
from tests.districts import NAMES, geojson, obreby, register, square
from tests.world import upload

CONFINED = districts.extract


@pytest.fixture(autouse=True)
def unconfined(monkeypatch):
    """Saves starting a process for each file."""

    def extract(file, name, *, county, known, scratch):
        file.seek(0)
        with tempfile.TemporaryDirectory() as folder:
            data = io.BytesIO(file.read())
            return extraction.read(data, name, county, known or {}, Path(folder)).to_bytes()

    monkeypatch.setattr(districts, "extract", extract)


def start(world, data, name="obręby.geojson", **options):
    return imports.upload(
        user=world.manager,
        project=world.project,
        importer=IMPORTERS["obreby"],
        file=upload(name, data),
        options=options,
    )


def load(world, data, **options):
    """The outcome of each obręb, as the preview gave it before the import."""
    batch = start(world, data, **options)
    plan = imports.preview(user=world.manager, batch=batch).plan
    imports.apply(user=world.manager, batch=batch)
    return [row["outcome"] for row in plan.sample]


def stored():
    return {b.obreb.teryt: b.hectares for b in ObrebBoundary.objects.order_by("obreb")}


@pytest.mark.parametrize("role", ["manager", "admin"])
def test_the_page_previews_then_matches_and_adds(world, role):
    browser, file = world.browser(role), upload("prg.geojson", geojson(obreby()))
    page = browser.post(world.page("imports/new/obreby/"), {"file": file}, follow=True)
    for text in ("New: 2. Changed: 1.", "gets its boundary", "system 2000/24", "<path", "180405_2"):
        assert text in page.text
    assert not ObrebBoundary.objects.exists()
    page = browser.post(page.request["PATH_INFO"], {"apply": ""}, follow=True)
    assert stored() == dict.fromkeys(NAMES, 100)
    assert "100.00" in page.text
    assert Obreb.objects.get(pk=world.obreb.pk).name == world.obreb.name
    assert ObrebBoundary.objects.get(obreb=world.obreb).geometry.equals(square(0))
    assert "prg.geojson" in world.browser("staff").get(world.page("history/")).text


def test_a_second_file_replaces_only_what_differs_and_fills_missing_names(world):
    load(world, geojson([({"teryt": values["JPT_KOD_JE"]}, shape) for values, shape in obreby()]))
    rows = obreby()
    rows[1] = (rows[1][0] | {"gmina": "Inna"}, square(1, size=500))
    rows[2] = (rows[2][0] | {"gmina": "Nowa"}, rows[2][1])
    outcomes = ["unchanged", "boundary replaced; it had 100 ha", "gets its name"]
    assert load(world, geojson(rows)) == outcomes
    assert load(world, geojson(rows)) == ["unchanged"] * 3
    assert list(stored().values()) == [100, 25, 100]
    assert {"Łąki Źródlane", "Półwieś"} < set(Obreb.objects.values_list("name", flat=True))
    assert [unit.name for unit in world.project.units.all()] == [world.unit.name, "Nowa"]


def test_an_import_takes_its_locks_in_the_order_of_the_forms(world, monkeypatch):
    """In the opposite order, PostgreSQL would end one of the two as a deadlock."""
    batch, taken = start(world, geojson(obreby())), []
    lock_record, lock_counter = records.locked, Counter.locked
    monkeypatch.setattr(records, "locked", lambda row: taken.append(type(row)) or lock_record(row))
    monkeypatch.setattr(Counter, "locked", lambda *key: taken.append(Counter) or lock_counter(*key))
    imports.apply(user=world.manager, batch=batch)
    assert taken.index(Project) < taken.index(Counter)
    taken.clear()
    setup.save_part(user=world.manager, project=world.project, part=world.obreb, values={})
    assert taken.index(Project) < taken.index(Counter)


def test_obreby_outside_the_project_can_be_passed_over(world):
    outcomes = ["gets its boundary", *["passed over: not in the project"] * 2]
    assert load(world, geojson(obreby()), only_known=True) == outcomes
    assert (stored(), world.project.obreby.count()) == ({world.obreb.teryt: 100}, 1)


def test_joined_parcels_never_replace_an_outline(world):
    load(world, geojson(obreby()))
    assert load(world, register())[1] == "keeps its outline, which is better than joined parcels"
    assert stored()["180404_2.0002"] == 100


def test_nothing_of_a_registers_owners_is_stored_and_the_export_has_the_boundaries(
    world, monkeypatch
):
    monkeypatch.setattr(districts, "extract", CONFINED)
    load(world, register(), name="egib.swd")
    assert stored() == {"180404_2.0001": 100, "180404_2.0002": 200}
    assert [b"Tajne" in read_stored(file) for file in StoredFile.objects.all()] == [False]
    paths = [entry.path for folder in folders_of(world.project.pk) for entry in folder.entries]
    assert paths == ["importy/egib.swd.obreby.json"]
    part = next(part for part in PARTS if part.model is ObrebBoundary)
    assert b"".join(table_of(part, world.project.pk)).count(b"POLYGON ((") == 2


def test_another_countys_file_and_other_roles_are_refused(world):
    with pytest.raises(Refusal, match="no obręb of the county 1804, only those of 1805"):
        start(world, geojson([({"teryt": "180501_1.0001"}, square(0))]))
    assert world.browser("geodeta").get(world.page("imports/new/obreby/")).status_code == 403
    with pytest.raises(PermissionDenied):
        boundaries.set_obreb_boundary(
            user=world.staff, obreb=world.obreb, geometry=square(0), system="2000/24"
        )


def test_the_api_imports_gives_and_removes_a_boundary(world):
    api, data = world.api("manager"), geojson([({"nazwa": world.obreb.name}, square(0))])
    body = {"kind": "obreby", "file": upload("a", data)}
    batch = world.route(
        f"imports/{api.post(world.route('imports/'), body, 'multipart').data['id']}/"
    )
    api.patch(batch, {"options": {"county_outline": True}})
    assert api.post(batch + "apply/").data["counts"] == {"added": 0, "changed": 1, "unchanged": 0}
    assert Project.objects.get(pk=world.project.pk).boundary_name == "granica-powiatu.geojson"
    route = world.route(f"obreby/{world.obreb.pk}/boundary/")
    given = json.loads(world.api("rival").get(route).content)
    assert shapely.geometry.shape(given["geometry"]).equals(square(0))
    assert "100.00" in world.browser("manager").get(world.page(f"obreby/{world.obreb.pk}/")).text
    assert (api.delete(route).status_code, api.get(route).status_code) == (204, 404)


@pytest.mark.parametrize("system", ["BL-GRS80", "1992"])
def test_a_project_starts_from_a_file(world, system):
    rows = [(values | {"POWIAT": "powiat zmyślony"}, shape) for values, shape in obreby(system)]
    browser = world.browser("admin")
    page = browser.post("/projects/new/file/", {"file": upload("a", geojson(rows))}, follow=True)
    proposed = {"teryt": "1804", "county": "zmyślony", "zone_1965": 1, "zone_2000": 8}
    assert proposed.items() <= page.context["form"].initial.items()
    typed = {"name": "Nowy", "mean_height": "200", "unit_180404_2": "Gmina", "county_outline": "on"}
    browser.post(page.redirect_chain[-1][0], proposed | typed | {"teryt": "0413"})
    project = Project.objects.get(name="Nowy", **proposed)
    assert [unit.name for unit in project.units.all()] == ["Gmina", "(bez nazwy)"]
    assert {obreb.teryt: obreb.name for obreb in project.obreby.all()} == NAMES
    assert {found.system for found in ObrebBoundary.objects.all()} == {system}
    outline = setup.load_outline(project.outline)
    (ring,) = outline.rings
    assert shapely.Polygon([(y, x) for x, y in ring]).contains(square(1, system).centroid)
    assert read_boundary(read_stored(project.boundary_file), "a", []).system == system


def test_a_partial_file_is_not_offered_as_the_countys_boundary(world):
    browser = world.browser("admin")
    page = browser.post("/projects/new/file/", {"file": upload("a", register())}, follow=True)
    assert page.context["form"]["county_outline"].value() is False
    page = browser.get(page.redirect_chain[-1][0] + "&system=1992", follow=True)
    assert "lie outside Poland" in page.text
    assert page.context["territory"].system == "2000/24"


def test_the_api_starts_a_project_or_creates_nothing(world):
    api = world.api("admin")
    read = api.post("/api/v1/project-files/", {"file": upload("a", register())}, "multipart").data
    assert read["project"] == {"teryt": "1804", "zone_1965": 1, "zone_2000": 8}
    assert [obreb["hectares"] for obreb in read["obreby"]] == [100, 200]
    body = {"ticket": read["ticket"], "name": "Nowy", "mean_height": 200}
    assert api.post("/api/v1/project-files/create/", body).status_code == 400
    assert not Project.objects.filter(name="Nowy").exists()
    made = api.post("/api/v1/project-files/create/", body | {"county": "zmyślony"}).data
    assert Obreb.objects.filter(project=made["id"]).count() == 2
    world.manager.is_superuser = True
    with pytest.raises(Refusal, match="no longer at hand"):
        founding.look(user=world.manager, ticket=read["ticket"], options={})
