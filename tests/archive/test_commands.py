"""The real commands on the stored data sets, which were made on SQLite. With
PSIP_TEST_DATABASE_URL they are restored into PostgreSQL."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.servers import PSIP, environment

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.zip"))


def psip(variables, *arguments, status=0):
    done = subprocess.run([*PSIP, *arguments], env=variables, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def python(variables, *arguments):
    variables = variables | {"DJANGO_SETTINGS_MODULE": "config.settings"}
    return subprocess.check_output([sys.executable, "-m", *arguments], env=variables, text=True)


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


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.stem)
def restored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    with environment(folder) as variables:
        psip(variables, "restore", request.param)
        psip(variables, "backup", folder / "again.zip")
        yield request.param, folder, variables


def test_there_is_a_data_set_and_it_is_small():
    assert RELEASES
    assert all(path.stat().st_size < 500_000 for path in RELEASES)


def test_every_value_and_counter_comes_back(restored):
    release, folder, _ = restored
    (old, before), (new, after) = read(release), read(folder / "again.zip")
    for label, table in old["tables"].items():
        # A migration that moves or rewrites data needs its exception here.
        found = comparable(after[label], table["columns"])
        lost = [row for row in comparable(before[label], table["columns"]) if row not in found]
        assert lost == [], label
        assert (new["tables"][label]["last_id"] or 0) >= (table["last_id"] or 0), label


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


def test_a_used_installation_is_not_restored_into(restored):
    release, _, variables = restored
    assert "not empty" in psip(variables, "restore", release, status=2)


def test_verify_names_damaged_files_and_their_records(restored):
    release, folder, variables = restored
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
