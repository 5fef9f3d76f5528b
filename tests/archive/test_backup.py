"""What a backup holds, and which backups are refused."""

import errno
import json
import os
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from django.core.files.storage import default_storage
from django.db import connection

from archive.backup import restoring, rows
from archive.backup.writing import write_backup
from core.models import Installation, User
from core.services import files
from core.storage import DurableStorage
from formats.messages import Refusal


@pytest.fixture
def path(tmp_path, settings):
    """Where the backup goes, in a folder of its own. Stored files have theirs too."""
    storage = {
        "BACKEND": "core.storage.DurableStorage",
        "OPTIONS": {"location": tmp_path / "files"},
    }
    settings.STORAGES = settings.STORAGES | {"default": storage}
    (tmp_path / "out").mkdir()
    return tmp_path / "out" / "backup.zip"


def entries_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_backup_is_private_keyless_and_never_overwritten(db, path, monkeypatch, hard_links):
    def refuse(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    write_backup(path, demo=False)
    first = path.read_bytes()
    with pytest.raises(Refusal, match="never overwritten"):
        write_backup(path, demo=False)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (first, 0o600)
    assert list(path.parent.iterdir()) == [path]
    assert django_settings.SECRET_KEY.encode() not in b"".join(entries_of(path).values())


def test_a_full_disk_leaves_nothing_behind(db, path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_backup(path, demo=False)
    assert list(path.parent.iterdir()) == []


def test_the_demo_s_database_is_not_taken_for_real_work(db, path):
    Installation.objects.create(is_demo=True)
    with pytest.raises(Refusal, match="--demo"):
        write_backup(path, demo=False)


def test_a_file_that_the_disk_cannot_read_does_not_stop_the_backup(db, path, monkeypatch):
    good, bad = files.store(b"a"), files.store(b"b")
    usual = DurableStorage.open

    def failing(storage, name):
        if name == bad.path:
            raise OSError(errno.EIO, "Input/output error")
        return usual(storage, name)

    monkeypatch.setattr(DurableStorage, "open", failing)
    assert write_backup(path, demo=False).damaged == [bad.sha256]
    assert entries_of(path)[f"files/{good.path}"] == b"a"


def test_damaged_files_are_named_and_the_rest_is_saved(db, path):
    good, missing, altered = (files.store(content) for content in (b"a", b"b", b"c"))
    default_storage.delete(missing.path)
    Path(default_storage.path(altered.path)).write_bytes(b"x")
    made = write_backup(path, demo=False)
    assert (made.files, made.damaged) == (1, sorted([missing.pk, altered.pk]))
    assert entries_of(path)[f"files/{good.path}"] == b"a"


def test_writers_go_on_and_are_not_seen(transactional_db, path, monkeypatch):
    def write():
        User.objects.create_user("meanwhile")
        connection.close()

    def dump(model, real=rows.dump):
        if model._meta.label == "core.User":
            with ThreadPoolExecutor() as pool:
                pool.submit(write).result()
        return real(model)

    User.objects.create_user("before")
    monkeypatch.setattr(rows, "dump", dump)
    assert write_backup(path, demo=False).tables["core.user"].rows == 1
    assert b"meanwhile" not in entries_of(path)["tables/core.user.jsonl"]
    assert User.objects.count() == 2


def test_spoilt_backups_are_refused_before_anything_is_written(db, path, monkeypatch):
    stored = files.store(b"a scan")
    write_backup(path, demo=False)
    default_storage.delete(stored.path)
    whole, entries = path.read_bytes(), entries_of(path)
    manifest = json.loads(entries["manifest.json"])

    def changed(changes):
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in (entries | changes).items():
                if content is not None:
                    archive.writestr(name, content)
        return path.read_bytes()

    def saying(**changes):
        return changed({"manifest.json": json.dumps(manifest | changes)})

    fewer = {label: table for label, table in manifest["tables"].items() if label != "core.job"}
    monkeypatch.setattr(restoring, "_require_empty", lambda: None)
    for content, reason in (
        (b"", "damaged"),
        (whole[:-30], "damaged"),
        (whole[:100] + bytes(20) + whole[120:], "damaged"),
        (changed({"manifest.json": "[]"}), "damaged"),
        (changed({"tables/auth.permission.jsonl": ""}), "auth.permission"),
        (changed({f"files/{stored.path}": "another"}), stored.pk),
        (changed({f"files/{stored.path}": None}), stored.pk),
        (saying(tables=fewer), "core.job"),
        (saying(format=2), "newer release"),
        (saying(migrations=[*manifest["migrations"], "core.9999_later"]), "newer release"),
        (saying(demo=True), "--demo"),
    ):
        path.write_bytes(content)
        with pytest.raises(Refusal, match=reason):
            restoring.restore_backup(path, demo=False)
        assert not default_storage.exists(stored.path)
