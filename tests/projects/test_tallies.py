"""The kept counts behind the home page and the portfolio always equal the records."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from config.demo.cadastre import made_up_cadastre
from materials.models import Analysis, Material
from materials.services import analysis, inventory
from projects.importing import IMPORTERS
from projects.models import Counter, Membership, Project, Tally
from projects.services import imports, revisions, tallies
from projects.status.trackers import measures_of
from protocols.models import Finding
from protocols.services import findings
from tests.world import PROJECT, upload

KEYS = ("materials", "agreed_analyses", "open_discrepancies")


def shown(world, role):
    row = world.api(role).get("/api/v1/portfolio/").data["results"][0]
    return [row[key] for key in KEYS]


def counted(world, role):
    user = world.users[role]
    return [
        Material.objects.visible_to(user).count(),
        Analysis.objects.visible_to(user).filter(state="agreed").count(),
        Finding.objects.visible_to(user).filter(state="open").count(),
    ]


def duties(world, role):
    return [duty["text"] for duty in world.api(role).get("/api/v1/duties/").data["results"]]


def every_kind_of_write(world):
    staff = {"user": world.staff, "project": world.project}
    first, second = world.materials("P.1"), world.materials("P.2")
    yield
    file = upload("a.csv", "Identyfikator\nP.3\nP.4\n")
    batch = imports.upload(**staff, importer=IMPORTERS["inventory"], file=file)
    imports.apply(user=world.staff, batch=batch)
    yield
    inventory.delete_material(user=world.staff, material=Material.objects.get(identifier="P.4"))
    yield
    world.agree(first | second)
    yield
    seen = revisions.current(world.project)
    inventory.change_materials(**staff, materials=first, values={"kind": "Inny"}, seen=seen)
    yield
    world.analyse(second, "Tylko szkice")
    yield
    world.compare(made_up_cadastre())
    yield
    added = findings.add_finding(
        **staff, contractor=world.firm, subject="parcel", obreb=world.obreb, number="99", code=1
    )
    yield
    own, seen = Finding.objects.filter(pk=added.pk), revisions.current(world.project)
    findings.change_findings(**staff, findings=own, values={"state": "removed"}, seen=seen)
    yield
    world.compare(made_up_cadastre(mended=True))
    yield


def test_every_write_shows_and_a_rival_sees_none_of_the_firms_work(world):
    before = shown(world, "geodeta")
    for _ in every_kind_of_write(world):
        for role in ("geodeta", "contractor", "rival"):
            assert shown(world, role) == counted(world, role)
        assert shown(world, "rival")[1:] == [0, 0]
        assert shown(world, "geodeta") != before
        before = shown(world, "geodeta")


def test_each_side_is_told_its_own_counts(world):
    materials = world.materials("P.1", "P.2", "P.3")
    world.analyse(materials.exclude(identifier="P.3"))
    world.analyse(materials.filter(identifier="P.1"), role="rival")
    analysis.review(
        user=world.geodeta,
        project=world.project,
        contractor=world.firm,
        materials=materials.filter(identifier="P.1"),
        agree=False,
        remark="Za krótko",
        seen=revisions.current(world.project),
    )
    assert duties(world, "geodeta") == ["Analyses to agree: 1"] * 2
    assert duties(world, "contractor") == ["Analyses returned to you: 1", "Materials to analyse: 1"]
    assert duties(world, "rival") == ["Materials to analyse: 2"]


@pytest.mark.parametrize("path", ["/", "/projects/", "/api/v1/portfolio/", "/api/v1/duties/"])
def test_the_writer_counts_so_that_readers_need_not(
    world, django_capture_on_commit_callbacks, path
):
    with django_capture_on_commit_callbacks(execute=True):
        world.agree(world.materials("P.1"))
    client = world.api("geodeta") if "api" in path else world.browser("geodeta")
    with CaptureQueriesContext(connection) as queries:
        assert client.get(path).status_code == 200
    tables = [f'FROM "{model._meta.db_table}"' for model in (Material, Analysis, Finding)]
    assert [query for query in queries if any(table in query["sql"] for table in tables)] == []


def test_data_from_before_the_tallies_is_counted_when_first_read(world):
    world.materials("P.1", "P.2")
    Counter.objects.all().delete()
    assert not Tally.objects.exists()
    assert shown(world, "staff") == [2, 0, 0]


def test_a_write_during_a_count_is_not_missed(world, monkeypatch):
    count = tallies._counted

    def overtaken(project_id):
        yield from count(project_id)
        world.materials("P.1")

    with monkeypatch.context() as patch:
        patch.setattr(tallies, "_counted", overtaken)
        tallies.recount(world.project.pk)
    assert shown(world, "staff") == [1, 0, 0]


def test_more_projects_cost_no_more_queries(world):
    client = world.browser("geodeta")

    def queries():
        client.get("/")
        with CaptureQueriesContext(connection) as made:
            assert [client.get(path).status_code for path in ("/", "/projects/")] == [200, 200]
        return len(made)

    few = queries()
    for number in range(3):
        project = Project.objects.create(**PROJECT | {"name": f"Projekt {number}"})
        Membership.objects.create(project=project, user=world.geodeta, role="geodeta")
    assert queries() == few


def test_a_measure_still_gives_its_records_themselves(world):
    world.agree(world.materials("P.1", "P.2"))
    records = {measure.key: measure.records for measure in measures_of(world.geodeta)}
    assert [records[key].model for key in KEYS] == [Material, Analysis, Finding]
    assert [records[key].count() for key in KEYS] == shown(world, "geodeta") == [2, 2, 0]
