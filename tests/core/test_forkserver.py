"""The process that jobs are forked from, with tasks that need no Django."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from benchmarks.rig import wait_for
from core.forkserver import ForkServer
from tests.servers import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")

TASKS = """
import os, pathlib, random, time
folder, done = pathlib.Path(__file__).parent, []

def task(number):
    done.append(number)
    (folder / "draft").with_suffix(f".{number}").write_text(
        f"{os.getpid()} {os.getppid()} {len(done)} {random.getrandbits(60)}"
    )
    (folder / "draft").with_suffix(f".{number}").rename(folder / str(number))
    while (folder / f"hold-{number}").exists():
        time.sleep(0.01)
    (folder / f"ended-{number}").touch()
    assert number != 13, "unlucky"

def prepare():
    return task
"""
OWNER = """
from core.forkserver import ForkServer
server = ForkServer("made_up_tasks:prepare")
server.start_from_here()
server.run(1)
"""


@pytest.fixture
def server(tmp_path, monkeypatch):
    (tmp_path / "made_up_tasks.py").write_text(TASKS)
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{ROOT}")
    server = ForkServer("made_up_tasks:prepare")
    yield server
    for hold in tmp_path.glob("hold-*"):
        hold.unlink()
    if server._server:
        server._server.close()


def started(folder, number):
    """The task's process, its parent, how many tasks it has seen, and a random number."""
    wait_for((folder / str(number)).exists, "the task", 60)
    return [int(word) for word in (folder / str(number)).read_text().split()]


def ended(pid):
    try:
        return ") Z " in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return True


def test_each_task_has_a_process_and_random_numbers_of_its_own(server, tmp_path, capfd):
    assert [server.run(number) for number in (1, 13, 2)] == [0, 1, 0]
    pids, parents, seen, drawn = zip(*(started(tmp_path, n) for n in (1, 13, 2)), strict=True)
    assert (len(set(pids)), len(set(parents)), seen, len(set(drawn))) == (3, 1, (1, 1, 1), 3)
    assert not any(Path(f"/proc/{pid}").exists() for pid in pids)
    assert "unlucky" in capfd.readouterr().err


def test_a_killed_task_takes_nothing_with_it(server, tmp_path):
    for number in (1, 2):
        (tmp_path / f"hold-{number}").touch()
    with ThreadPoolExecutor() as pool:
        first, second = pool.submit(server.run, 1), pool.submit(server.run, 2)
        try:
            started(tmp_path, 2)
            os.kill(started(tmp_path, 1)[0], signal.SIGKILL)
            assert (first.result(60), second.done()) == (-signal.SIGKILL, False)
        finally:
            for hold in tmp_path.glob("hold-*"):
                hold.unlink()
        assert second.result(60) == 0


def test_a_dead_server_is_replaced_and_its_task_is_waited_for(server, tmp_path):
    (hold := tmp_path / "hold-1").touch()
    with ThreadPoolExecutor() as pool:
        first = pool.submit(server.run, 1)
        try:
            parent = started(tmp_path, 1)[1]
            assert server.run(3) == 0  # So the server has answered for the first.
            os.kill(parent, signal.SIGKILL)
            assert (server.run(2), first.done()) == (0, False)
        finally:
            hold.unlink()
        assert first.result(60) is None
    assert (tmp_path / "ended-1").exists()
    assert started(tmp_path, 2)[1] != parent


def test_the_server_ends_with_a_killed_owner_and_the_task_goes_on(server, tmp_path):
    (hold := tmp_path / "hold-1").touch()
    with subprocess.Popen([sys.executable, "-c", OWNER]) as owner:
        try:
            parent = started(tmp_path, 1)[1]
        finally:
            owner.kill()
    wait_for(lambda: ended(parent), "the server to end", 60)
    hold.unlink()
    wait_for((tmp_path / "ended-1").exists, "the task to end", 60)
