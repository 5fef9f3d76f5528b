import hashlib
import os
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from core.models import StoredFile
from core.services import files
from core.views.downloads import attachment
from formats.messages import Refusal
from tests.world import upload

pytestmark = pytest.mark.django_db


def test_equal_bytes_are_stored_once_under_their_checksum():
    stored = files.store(b"operat")
    assert files.store(upload("a", b"operat")) == stored
    assert (stored.sha256, files.read_stored(stored)) == (
        hashlib.sha256(b"operat").hexdigest(),
        b"operat",
    )


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"other")])
def test_a_damaged_file_is_never_served_and_a_new_copy_mends_it(harm):
    stored = files.store(b"szkic")
    harm(Path(default_storage.path(stored.path)))
    with pytest.raises(files.DamagedFile):
        attachment(stored, "szkic.txt")
    assert files.read_stored(files.store(b"szkic")) == b"szkic"


def test_a_full_disk_leaves_no_row_and_no_part(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(Refusal, match="disk is full"):
        files.store(b"too much")
    assert not StoredFile.objects.exists()
    assert not list(Path(default_storage.location).rglob(".part-*"))


def test_an_upload_past_its_limit_is_refused():
    with pytest.raises(Refusal, match="big.txt: the file is over the limit"):
        files.store_upload(upload("big.txt", b"x" * 2000), 1000)


def test_a_hostile_name_stays_a_name():
    response = attachment(b"<script>", '..\\..\\ż"ółć\r\nX: y.html')
    assert response["Content-Type"] == "application/octet-stream"
    assert (
        response["Content-Disposition"]
        == "attachment; filename*=utf-8''%C5%BC_%C3%B3%C5%82%C4%87__X_%20y.html"
    )


def test_the_part_that_a_killed_writer_left_is_removed_once_it_is_old(monkeypatch):
    with monkeypatch.context() as killed:
        killed.setattr("os.replace", lambda *paths: None)
        killed.setattr(Path, "unlink", lambda *path, **options: None)
        files.store(b"cut short")
    files.clear_abandoned()
    (draft,) = default_storage.drafts()
    os.utime(draft, (0, 0))
    files.clear_abandoned()
    assert not draft.exists()
