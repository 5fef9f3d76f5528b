"""Data that earlier code stored opens whole, through the real commands.

The released commit's own code fills an installation and backs it up. Today's code then upgrades
that installation in place, and restores that backup. It also restores the backups kept in
releases/, which were made on SQLite. PSIP_TEST_DATABASE_URL puts all of this on PostgreSQL.
"""

import hashlib
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from core.launcher import module_command
from tests.servers import PSIP, environment

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.zip"))
PASSWORD = "made-up password"


def psip(variables, *arguments, status=0):
    source = variables["PYTHONPATH"]
    done = subprocess.run(
        [*PSIP, *arguments], cwd=source, env=variables, capture_output=True, text=True
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def python(variables, *arguments):
    variables = variables | {"DJANGO_SETTINGS_MODULE": "config.settings"}
    return subprocess.check_output(module_command(*arguments), env=variables, text=True)


def read(path):
    """A backup's manifest, and its rows by table."""
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        return manifest, {
            label: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in archive.read(f"tables/{label}.jsonl").splitlines()
            ]
            for label, table in manifest["tables"].items()
        }


def comparable(rows, columns):
    """PostgreSQL spaces and orders JSON in its own way."""

    def plain(value):
        is_json = isinstance(value, str) and value.startswith(("{", "["))
        return json.loads(value) if is_json else value

    return [[plain(row[column]) for column in columns] for row in rows]


def losses(earlier, later):
    """The tables of one `read` backup that have lost a value, a row or an id in another."""
    (old, before), (new, after) = earlier, later
    lost = []
    for label, table in old["tables"].items():
        # A migration that moves or rewrites data needs its exception here.
        found = comparable(after[label], table["columns"])
        whole = all(row in found for row in comparable(before[label], table["columns"]))
        if not whole or (new["tables"][label]["last_id"] or 0) < (table["last_id"] or 0):
            lost.append(label)
    return lost


def damaged_files(release, folder):
    """The digests of the backup's files that the data folder lacks, or holds altered."""
    digests = [row["sha256"] for row in read(release)[1]["core.storedfile"]]
    assert digests
    paths = (folder / "files" / digest[:2] / digest for digest in digests)
    return [
        path.name
        for path in paths
        if not path.exists() or hashlib.sha256(path.read_bytes()).hexdigest() != path.name
    ]


@pytest.fixture(scope="module")
def upgraded(released_source, tmp_path_factory):
    """An installation that the release filled and backed up, and that today's code migrated."""
    folder = tmp_path_factory.mktemp("upgraded")
    with environment(folder) as variables:
        released = variables | {"PYTHONPATH": str(released_source)}
        token = subprocess.check_output(
            [sys.executable, Path(__file__).with_name("store_with_release.py"), PASSWORD],
            env=released | {"DJANGO_SETTINGS_MODULE": "config.settings"},
            cwd=released_source,  # Celery puts the current folder first on the path.
            text=True,
        )
        psip(released, "backup", backup := folder / "released.zip")
        python(variables, "django", "migrate")
        yield SimpleNamespace(
            backup=backup, folder=folder, variables=variables, token=token.strip()
        )


@pytest.fixture(
    scope="module",
    params=["in place", "from its backup", *RELEASES],
    ids=lambda source: getattr(source, "stem", source),
)
def restored(request, tmp_path_factory):
    """The earlier code's backup, and the folder and variables of an installation with that data."""
    backup = request.param
    if backup not in RELEASES:
        upgraded = request.getfixturevalue("upgraded")
        backup = upgraded.backup
    if request.param == "in place":
        psip(upgraded.variables, "backup", upgraded.folder / "again.zip")
        yield backup, upgraded.folder, upgraded.variables
        return
    folder = tmp_path_factory.mktemp("restored")
    with environment(folder) as variables:
        psip(variables, "restore", backup)
        psip(variables, "backup", folder / "again.zip")
        yield backup, folder, variables


def test_there_is_a_data_set_and_it_is_small():
    assert RELEASES
    assert all(path.stat().st_size < 500_000 for path in RELEASES)


def test_every_value_and_counter_comes_back(restored):
    release, folder, _ = restored
    assert losses(read(release), read(folder / "again.zip")) == []


def test_every_stored_file_comes_back(restored):
    release, folder, _ = restored
    assert damaged_files(release, folder) == []


def test_harm_planted_in_the_tables_is_found():
    manifest, rows = harmed = read(RELEASES[0])
    assert losses(read(RELEASES[0]), harmed) == []
    rows["deliverables.defect"][0]["description"] += "x"
    rows["materials.material"].pop()
    manifest["tables"]["projects.document"]["last_id"] -= 1
    assert sorted(losses(read(RELEASES[0]), harmed)) == [
        "deliverables.defect",
        "materials.material",
        "projects.document",
    ]


def test_harm_planted_in_the_files_is_found(tmp_path):
    with zipfile.ZipFile(RELEASES[0]) as archive:
        archive.extractall(tmp_path)
    assert damaged_files(RELEASES[0], tmp_path) == []
    missing, altered = sorted(tmp_path.glob("files/*/*"))[:2]
    missing.unlink()
    altered.write_bytes(altered.read_bytes() + b" ")
    assert sorted(damaged_files(RELEASES[0], tmp_path)) == [missing.name, altered.name]


def test_its_pages_and_files_open(restored):
    release, _, variables = restored
    found = json.loads(python(variables, "tests.archive.crawl"))
    assert {address: status for address, (status, _) in found.items() if status >= 400} == {}
    served, rows = {digest for _, digest in found.values()}, read(release)[1]
    for label, column in (
        ("projects.document", "file_id"),
        ("projects.signature", "file_id"),
        ("materials.scan", "file_id"),
        ("deliverables.roundfile", "file_id"),
        ("protocols.comparisonfile", "file_id"),
        ("transforms.transformation", "archive_id"),
    ):
        assert rows[label][0][column] in served, label


def test_a_password_and_a_token_outlive_the_upgrade(upgraded):
    script = f"""
from django.test import Client
client = Client(headers={{"Host": "localhost"}})
print(client.get("/api/v1/projects/1/", headers={{"Authorization": "Token {upgraded.token}"}}).status_code)
client.post("/login/", {{"username": "staff", "password": {PASSWORD!r}}})
print(client.get("/projects/1/").status_code)
"""
    assert python(upgraded.variables, "django", "shell", "-v0", "-c", script).split() == ["200"] * 2


def test_the_upgrade_outdates_no_issued_document(upgraded):
    """Nor do new names. Each change of a fact then outdates just the documents that state it."""
    script = """
from django.apps import apps
from django.db import transaction
from projects.models import Document
from projects.services.documents import present_content
print(*sorted({each.kind for each in Document.objects.exclude(number="")}))
for model, values in (
    ("core.User", {"last_name": "Inna", "licence": "1"}),
    ("projects.Project", {"office_town": "Jarosławiu"}),
    ("deliverables.Defect", {"place": "elsewhere"}),
    ("deliverables.Round", {"reviewed_on": "2020-01-02"}),
    ("deliverables.Round", {"override_reason": "Powód"}),
    ("projects.Stage", {"due_on": "2098-01-02"}),
    ("projects.Contractor", {"address": "Inny"}),
    ("projects.OperatPeriod", {"count": 77}),
    ("materials.Material", {"kerg": "9/99"}),
    ("protocols.Finding", {"description": "Inny opis"}),
    ("protocols.Protocol", {"parcels": "77"}),
):
    with transaction.atomic():
        apps.get_model(model).objects.update(**values)
        issued = Document.objects.exclude(number="")
        print(*sorted({each.kind for each in issued if present_content(each)[1]}), end=";")
        transaction.set_rollback(True)
"""
    kinds, outdated = python(
        upgraded.variables, "django", "shell", "-v0", "-c", script
    ).splitlines()
    assert len(kinds.split()) == 10
    assert outdated.split(";")[:-1] == [
        *("", "", "control", "acceptance control", "acceptance control"),
        *("acceptance stage-acceptance", "acceptance control hand-over"),
        *("annex-2", "annex-4", "annex-7", "annex-6"),
    ]


def test_a_used_installation_is_not_restored_into(upgraded):
    release, variables = upgraded.backup, upgraded.variables
    assert "not empty" in psip(variables, "restore", release, status=2)


def test_verify_names_damaged_files_and_their_records(upgraded):
    release, folder, variables = upgraded.backup, upgraded.folder, upgraded.variables
    rows = read(release)[1]
    scan, delivered = (rows[label][0] for label in ("materials.scan", "deliverables.roundfile"))
    paths = [folder / "files" / row["file_id"][:2] / row["file_id"] for row in (scan, delivered)]
    contents = [path.read_bytes() for path in paths]
    paths[0].unlink()
    paths[1].write_bytes(contents[1].swapcase())
    try:
        output = psip(variables, "verify", status=1)
    finally:
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
    assert (
        f"{paths[0].name}: the file is missing.\n  materials.Scan 1 (file) {scan['name']}" in output
    )
    assert f"{paths[1].name}: the file is altered.\n  deliverables.RoundFile 1 (file)" in output
    assert "Missing or altered: 2." in output


def test_a_database_at_older_migrations_is_backed_up_as_it_is_and_restored_up_to_date(tmp_path):
    backup = tmp_path / "old.zip"
    older = f"""
from django.core.management import call_command
from django.db import connection
from archive.backup.schema import Schema
from config.cli import main
call_command("migrate", "core", "0001", verbosity=0)
users = Schema.installed(demo=True).models["core.user"].objects
users.create(username="kept")
users.create(username="deleted")
connection.cursor().execute("DELETE FROM core_user WHERE id = 2")
assert main(["backup", "--demo", {str(backup)!r}]) == 0
"""
    newer = """
from core.models import TrustedRoot, User
print(User.objects.get().username, User.objects.create_user("new").pk, TrustedRoot.objects.count())
"""
    with environment(tmp_path / "old") as variables:
        python(variables | {"PSIP_DEMO": "1"}, "django", "shell", "-v0", "-c", older)
    assert "core.trustedroot" not in read(backup)[1]
    with environment(tmp_path / "new") as variables:
        psip(variables, "restore", "--demo", backup)
        shown = python(variables | {"PSIP_DEMO": "1"}, "django", "shell", "-v0", "-c", newer)
    assert shown.split() == ["kept", "3", "0"]
