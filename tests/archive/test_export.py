import csv
import hashlib
import io
import zipfile
from urllib.parse import unquote

import pytest
from auditlog.models import LogEntry
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.core.files.storage import default_storage
from django.db import transaction
from lxml import html

from archive import services
from archive.export import tables
from archive.export.contents import PARTS
from archive.models import Export
from core.models import StoredFile
from core.services import files
from materials.models import Material, Scan
from projects.models import Activity, Project
from tests.filled import HOSTILE, fill_world
from tests.world import PERSON, build_world, work


def exported(world):
    """The entries of a new export, fetched as an API client would."""
    client = world.api("staff")
    started = client.post(world.route("exports/")).json()
    work()
    done = client.get(world.route(f"exports/{started['id']}/")).json()
    with zipfile.ZipFile(io.BytesIO(client.get(done["file"]).getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))


def add_scans(project, *names):
    material = Material.objects.create(project=project, identifier=f"P.{project.pk}")
    for name in names:
        file = files.store(f"scan {name}".encode())
        Scan.objects.create(project=project, material=material, name=name, file=file, pages=0)


def test_a_whole_project_is_readable_without_the_program(db):
    world = build_world()
    records = fill_world(world)
    add_scans(Project.objects.exclude(pk=world.project.pk).get(), "foreign.txt")
    entries = exported(world)

    sums = dict(line.split("  ")[::-1] for line in entries.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(data).hexdigest() for name, data in entries.items()}
    for record in records.values():
        for field in record._meta.concrete_fields:
            if field.related_model is StoredFile and not isinstance(record, Export):
                assert getattr(record, field.attname) in (None, *sums.values()), field
    assert not any(b"foreign" in content for content in entries.values())

    index = html.fromstring(entries["index.html"])
    assert {unquote(link) for link in index.xpath("//@href")} == {"SHA256SUMS", *entries} - {
        "index.html"
    }
    assert HOSTILE in index.findtext(".//h1")
    assert index.xpath("//script") == []
    assert rows_of(entries["tabele/oswiadczenia.csv"])[0]["PESEL"] == PERSON["pesel"]
    assert rows_of(entries["tabele/dokumenty.csv"])[0]["numer"] == records["document"].number
    assert rows_of(entries["tabele/dokumenty.csv"])[0]["rodzaj"].startswith("Załącznik nr 4")
    assert "Dodano" in {row["czynność"] for row in rows_of(entries["tabele/historia.csv"])}
    assert b"%(" not in entries["tabele/wyniki-kontroli.csv"]


def test_no_model_of_a_project_is_forgotten():
    def belongs(model):
        owners = {field.related_model for field in model._meta.concrete_fields} - {None, model}
        return model is Project or any(map(belongs, owners))

    models = {m._meta.label for m in apps.get_models(include_auto_created=True) if belongs(m)}
    assert models - {part.label for part in PARTS} == {
        "archive.Export",
        "deliverables.RoundRoster",  # It is made again from the round's files.
        # A trial is its firm's own business.
        *("deliverables.Trial", "deliverables.TrialFile", "deliverables.TrialFinding"),
        "maps.StoredMap",  # It is made again from the exported files.
        "projects.Activity",  # As the history.
        "projects.Counter",
        "projects.Notice",
        "projects.Tally",
    }


def test_names_cannot_collide_or_leave_their_folder(world, monkeypatch):
    monkeypatch.setattr(tables, "_BATCH", 2)
    add_scans(world.project, "a.txt", "A.txt", "../../b.txt", "NUL.txt", "ż" * 190 + ".txt")
    entries = exported(world)
    assert [name for name in entries if name.startswith("skany/")] == [
        f"skany/{name}.txt" for name in ("a", "A (2)", "b", "_NUL", "ż" * 98)
    ]
    assert len(rows_of(entries["tabele/skany.csv"])) == 5


def test_the_page_makes_one_at_a_time_and_records_each_fetch(world):
    client, page = world.browser("geodeta"), world.page("exports/")
    assert page in client.get(world.page()).text
    client.post(page)
    assert "<progress" in client.post(page, follow=True).text
    link = f"{page}{Export.objects.get().pk}/file/"
    assert client.get(link).status_code == 404
    work()
    assert link in client.get(page).text
    assert link not in world.browser("manager").get(page).text
    client.get(link).getvalue()
    world.api("staff").get(f"/api/v1{link}").getvalue()
    looks = Activity.objects.filter(project=world.project, entry__action=LogEntry.Action.ACCESS)
    assert sorted(row.entry.actor.username for row in looks) == ["geodeta", "staff"]


@pytest.mark.parametrize("role", ["manager", "contractor", "admin"])
def test_services_need_the_right_to_personal_data(world, role):
    export = services.start(user=world.staff, project=world.project)
    with pytest.raises(PermissionDenied), transaction.atomic():
        services.start(user=world.users[role], project=world.project)
    with pytest.raises(PermissionDenied):
        services.fetch(user=world.users[role], export=export)


def test_a_lost_file_fails_the_export_visibly(world):
    add_scans(world.project, "lost.txt")
    default_storage.delete(Scan.objects.get().file.path)
    client = world.browser("staff")
    client.post(world.page("exports/"))
    work()
    assert Export.objects.get().file is None
    assert "missing or altered" in client.get(world.page("exports/")).text
