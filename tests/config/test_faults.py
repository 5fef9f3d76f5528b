"""Faults, on real processes. `benchmarks/faults.py` does the same at random and at length."""

import contextlib
import http.client
import os
import resource
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import kombu
import pytest
import redis

from benchmarks.rig import Rig, answer, descendants, wait_for
from benchmarks.witness import column
from tests.servers import environment

LARGE = 4_000_000  # Django writes an upload of over 2.5 MB to the disk as it arrives.


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with environment(tmp_path_factory.mktemp("faults")) as variables:
        variables["PSIP_JOB_SILENCE"] = "8"
        with Rig(variables, own_redis=bool(shutil.which("redis-server"))).running() as rig:
            yield rig


def at_once(*requests):
    barrier = threading.Barrier(len(requests))

    def send(request):
        barrier.wait()
        return request()

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(send, requests))


def ended(rig, path):
    def record():
        found = rig.api("contractor", path)[1]
        return found["job"]["state"] in ("done", "failed") and found

    return wait_for(record, path)


def send_scans(rig, files):
    return answer(rig.upload("staff", "scans/", files))


def scan_names(rig):
    return [scan["name"] for scan in rig.api("staff", "scans/")[1]["results"]]


def on_disk(rig):
    paths = (*rig.folder.glob("files/**/*"), *rig.folder.glob("scratch/*.upload*"))
    return {path for path in paths if path.is_file()}


@contextlib.contextmanager
def room_for(rig, size):
    """The web server can write no file larger than this."""
    master = rig.parts["web"].pid
    wait_for(lambda: len(descendants(master)) == 2, "both web processes")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in descendants(master):
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        for pid in descendants(master):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


def test_a_web_server_killed_in_mid_upload_keeps_what_it_accepted_and_no_more(rig):
    kept = os.urandom(LARGE)
    _, (scan,) = send_scans(rig, [("files", "kept.bin", kept)])
    files = [("files", "whole.bin", b"whole"), ("files", "cut.bin", os.urandom(LARGE))]
    wait_for(lambda: not any(rig.folder.glob("scratch/*.upload*")), "the first upload to close")
    connection = rig.begin_upload(files)
    rig.restart("web")
    remains = list(rig.folder.glob("scratch/*.upload*"))
    with pytest.raises((OSError, http.client.HTTPException)):
        answer(connection)
    wait_for(rig.answers, "the web server")
    assert rig.api("staff", f"scans/{scan['id']}/file/") == (200, kept)
    assert not {"whole.bin", "cut.bin"} & set(scan_names(rig))
    assert send_scans(rig, files)[0] == 201

    assert remains
    for path in remains:
        os.utime(path, (0, 0))
    wait_for(lambda: not any(path.exists() for path in remains), "the sweep")


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
@pytest.mark.parametrize("size", [2_000_000, 5 * LARGE], ids=["storing", "receiving"])
def test_a_full_disk_is_named_and_leaves_nothing_half_written(rig, size):
    files, before = [("files", f"{size}.bin", os.urandom(size))], on_disk(rig)
    with room_for(rig, 1_000_000):
        status, body = send_scans(rig, files)
    assert status >= 400
    assert "disk is full" in body["non_field_errors"][0]
    assert on_disk(rig) <= before
    assert f"{size}.bin" not in scan_names(rig)
    assert send_scans(rig, files)[0] == 201


def test_a_delivery_submitted_twice_at_once_makes_one_round(rig):
    files = [("files", "sprawozdanie.txt", b"Sprawozdanie")]

    def submit():
        return answer(rig.upload("contractor", "deliverables/1/submit/", files))

    answers = at_once(submit, submit)
    assert [(status, body["number"]) for status, body in answers] == [(201, 1), (201, 1)]
    assert rig.api("contractor", "rounds/")[1]["count"] == 1


def test_two_documents_each_issued_twice_at_once_take_two_numbers(rig):
    paths = []
    for _, calculation in [rig.calculate("A"), rig.calculate("B")]:
        ended(rig, f"calculations/{calculation['id']}/")
        wanted = {"kind": "calculation", "parameters": {"calculation": calculation["id"]}}
        paths.append(f"documents/{rig.api('contractor', 'documents/', wanted)[1]['id']}/")
    answers = at_once(*(partial(rig.api, "contractor", f"{path}issue/", {}) for path in paths * 2))
    numbers = [body["number"] for _, body in answers]
    assert sorted(numbers[:2]) == ["1804/RO/1", "1804/RO/2"]
    assert numbers[2:] == numbers[:2]
    assert [ended(rig, path)["status"] for path in paths] == ["issued", "issued"]


@pytest.mark.skipif(not shutil.which("redis-server"), reason="Redis is not installed")
def test_a_job_accepted_while_redis_is_away_is_done_when_it_returns(rig):
    rig.kill("redis")
    status, calculation = rig.calculate("C")
    rig.start("redis")
    assert status == 201
    # Spares the wait for the job to count as lost.
    column(rig, "UPDATE core_job SET seen_at = '2020-01-01' WHERE state = 'queued' RETURNING id")
    calculation = ended(rig, f"calculations/{calculation['id']}/")
    assert calculation["job"]["state"] == "done"
    assert [file["name"] for file in calculation["files"]].count("raport.pdf") == 1


@pytest.mark.skipif(not shutil.which("redis-server"), reason="Redis is not installed")
def test_a_message_acknowledged_while_redis_is_away_frees_its_place(rig):
    with kombu.Connection(rig.variables["REDIS_URL"]) as connection:
        queue = connection.ensure_connection().SimpleQueue("one-place")
        queue.consumer.qos(prefetch_count=1)
        queue.put("job")
        message = queue.get(timeout=60)
        assert not queue.channel.qos.can_consume()
        rig.kill("redis")
        try:
            with pytest.raises(redis.ConnectionError):
                message.ack()
        finally:
            rig.start("redis")
        assert queue.channel.qos.can_consume()
