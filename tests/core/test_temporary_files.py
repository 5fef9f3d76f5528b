"""Temporary files are erased, and never one that anything else has, or is about to have."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.db.models import F

from archive.backup import writing
from core.models import StoredFile, TemporaryFile
from core.services import files, temporary
from deliverables.models import SchemaPack

BYTES = b"only for a while"


def a_day_passes():
    TemporaryFile.objects.update(touched_at=F("touched_at") - temporary.GRACE)


def clear_after(days):
    for _ in range(days):
        a_day_passes()
        temporary.clear_unused()


def test_the_row_goes_after_a_day_and_the_bytes_after_another(db):
    stored, states = files.store(BYTES, temporary=True), []
    for _ in range(3):
        temporary.clear_unused()
        temporary.clear_unused()
        states.append((StoredFile.objects.exists(), default_storage.exists(stored.path)))
        a_day_passes()
    assert states == [(True, True), (False, True), (False, False)]
    assert not TemporaryFile.objects.exists()


@pytest.mark.parametrize("days", [None, 0, 1, 2], ids=["before", "at once", "no row", "erased"])
def test_bytes_ever_stored_for_good_stay_though_no_record_uses_them(db, days):
    if days is None:
        files.store(BYTES)
    else:
        files.store(BYTES, temporary=True)
        clear_after(days)
        files.store(BYTES)
    files.store(BYTES, temporary=True)
    clear_after(3)
    assert files.read_stored(StoredFile.objects.get()) == BYTES


@pytest.mark.parametrize("days", [0, 1])
def test_storing_again_gives_time_to_save_the_record(db, days):
    files.store(BYTES, temporary=True)
    clear_after(days)
    a_day_passes()
    files.store(BYTES, temporary=True)
    temporary.clear_unused()
    assert files.read_stored(StoredFile.objects.get()) == BYTES


def test_a_file_that_any_record_uses_stays(db):
    SchemaPack.objects.create(name="x", schemas=[], file=files.store(BYTES, temporary=True))
    clear_after(3)
    assert files.read_stored(StoredFile.objects.get()) == BYTES


def test_a_backup_under_way_still_finds_its_files(db, tmp_path, monkeypatch):
    def add_file(archive, digest, real=writing._add_file):
        clear_after(1)
        temporary.clear_unused()
        assert not StoredFile.objects.exists()
        return real(archive, digest)

    files.store(BYTES, temporary=True)
    monkeypatch.setattr(writing, "_add_file", add_file)
    made = writing.write_backup(tmp_path / "kopia.zip", demo=False)
    assert (made.files, made.damaged) == (1, [])


def test_bytes_stored_while_they_are_being_erased_are_written_again(transactional_db, monkeypatch):
    def store():
        try:
            return files.store(BYTES)
        finally:
            connection.close()
            ended.set()

    def step(mark, real=temporary._step):
        storing.append(pool.submit(store))
        ended.wait(0.5)  # If nothing made it wait, it would end here, with the bytes in place.
        real(mark)

    files.store(BYTES, temporary=True)
    clear_after(1)
    monkeypatch.setattr(temporary, "_step", step)
    storing, ended = [], threading.Event()
    with ThreadPoolExecutor() as pool:
        clear_after(1)
    assert files.read_stored(storing[0].result()) == BYTES
