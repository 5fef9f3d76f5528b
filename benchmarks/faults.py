"""Kills parts of a working installation at random, then counts what was lost.

    python -m benchmarks.faults [--kills 100] [--seed 1]

It runs on SQLite and a Redis of its own. The seed fixes the order of the kills and the pauses
between them, not what each happens to interrupt. The exit status is 1 if anything was harmed.
"""

import argparse
import contextlib
import hashlib
import http.client
import itertools
import os
import random
import signal
import sqlite3
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from benchmarks.rig import Rig, answer, descendants, typed_lists, wait_for
from config import paths
from config.cli.processes import QUEUES

SILENCE_SECONDS = 3
CLIENTS = 3
#: With their weights. Those that are slow to start again are killed less often.
VICTIMS = {"job": 4, "worker": 2, "web server": 1.5, "redis": 2.5}
#: The database itself notes each time that a job's end is committed.
_WITNESS = """
    CREATE TABLE endings (job integer);
    CREATE TRIGGER ending AFTER UPDATE OF state ON core_job WHEN new.state = 'done'
    BEGIN INSERT INTO endings VALUES (new.id); END;
"""


def column(rig: Rig, query: str) -> list[Any]:
    with contextlib.closing(sqlite3.connect(rig.folder / "psip.sqlite3", timeout=60)) as database:
        return [row[0] for row in database.execute(query)]


class Stopped(Exception):
    """The kills are over."""


class Users:
    """They send scans, calculate and issue reports, and try again when the server is away."""

    def __init__(self, rig: Rig) -> None:
        self.rig, self.stop = rig, threading.Event()
        #: The checksum of each file that the server said it had, and each number that it gave.
        self.accepted: dict[str, str] = {}
        self.numbers: dict[int, str] = {}
        self.server_errors = 0

    def send_scans(self) -> None:
        for count in itertools.count():
            data = random.Random(count).randbytes(3_000_000 if count % 5 == 0 else 50_000)  # noqa: S311
            scans = self._insist(partial(self._send_scan, f"{count}.bin", data))
            self.accepted[f"scans/{scans[0]['id']}/file/"] = hashlib.sha256(data).hexdigest()
            self.stop.wait(0.5)

    def issue_reports(self, client: int) -> None:
        for count in itertools.count():
            title = f"{client}-{count}"
            calculation = self._insist(partial(self.rig.calculate, title))
            path = f"calculations/{calculation['id']}/"
            ids = {file["role"]: file["id"] for file in calculation["files"]}
            for role, _, data in typed_lists(title):
                self.accepted[f"{path}files/{ids[role]}/"] = hashlib.sha256(data).hexdigest()
            if self._ended(path):
                wanted = {"kind": "calculation", "parameters": {"calculation": calculation["id"]}}
                draft = self._ask("documents/", wanted)["id"]
                self.numbers[draft] = self._ask(f"documents/{draft}/issue/", {})["number"]
                while not self._ended(f"documents/{draft}/"):
                    self._ask(f"documents/{draft}/issue/", {})

    def _send_scan(self, name: str, data: bytes) -> tuple[int, Any]:
        return answer(self.rig.upload("staff", "scans/", [("files", name, data)]))

    def _ended(self, path: str) -> bool:
        """Wait for the job, and tell whether it ended well."""
        while (state := self._ask(path)["job"]["state"]) in ("queued", "running"):
            self.stop.wait(0.5)
        return bool(state == "done")

    def _ask(self, path: str, values: object = None) -> Any:
        return self._insist(partial(self.rig.api, "contractor", path, values))

    def _insist(self, request: Callable[[], tuple[int, Any]]) -> Any:
        while not self.stop.is_set():
            with contextlib.suppress(OSError, http.client.HTTPException):
                status, body = request()
                if status < 500:
                    assert status < 300, body
                    return body
                self.server_errors += 1
            self.stop.wait(0.3)
        raise Stopped


def running_jobs(rig: Rig) -> list[tuple[str, int]]:
    """The queue and the process of each job that is being done."""
    running = column(rig, "SELECT id FROM core_job WHERE state = 'running'")
    return [
        (queue, pid)
        for queue in (QUEUES if running else ())
        for pid, command in descendants(rig.parts[queue].pid).items()
        if "run_job" in command and int(command.split()[-1]) in running
    ]


def kill(rig: Rig, victim: str, chance: float) -> None:
    if victim == "redis":
        rig.kill("redis")
        time.sleep(chance)
        rig.start("redis")
    elif victim == "web server":
        wait_for(rig.answers, "the web server")
        with contextlib.closing(rig.begin_upload([("files", "cut.bin", bytes(4_000_000))])):
            rig.restart("web")
    else:
        jobs = wait_for(lambda: running_jobs(rig), "a job to kill")
        queue, pid = jobs[int(chance * len(jobs))]
        if victim == "worker":
            rig.restart(queue)
        else:
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:  # It has just ended.
                kill(rig, victim, chance)


def audit(rig: Rig, users: Users) -> tuple[dict[str, int], dict[str, int]]:
    """What was done, and the harms, each of which should be 0."""
    pending = "SELECT id FROM core_job WHERE state IN ('queued', 'running')"
    wait_for(rig.answers, "the web server")
    with contextlib.suppress(AssertionError):
        wait_for(lambda: not column(rig, pending), "the jobs", 60)
        wait_for(lambda: not any(rig.folder.glob("scratch/job-*")), "the sweep", 10)
    endings = Counter(column(rig, "SELECT job FROM endings"))
    numbers = column(rig, "SELECT number FROM projects_document WHERE number != ''")
    serials = {int(number.rpartition("/")[2]) for number in numbers}

    def count(rows: str) -> int:
        return int(column(rig, f"SELECT count(*) FROM {rows}")[0])  # noqa: S608 - our own text

    def is_lost(path: str, digest: str) -> bool:
        status, body = rig.api("staff", path)
        return status != 200 or hashlib.sha256(body).hexdigest() != digest

    done = {
        "jobs": count("core_job"),
        "jobs done once": sum(times == 1 for times in endings.values()),
        "  of them after a kill": count("core_job WHERE state = 'done' AND attempts > 1"),
        "jobs failed visibly": count("core_job WHERE state = 'failed' AND errors != '[]'"),
        "  of them killed three times": count("core_job WHERE errors LIKE '%worker stopped%'"),
        "files accepted": len(users.accepted),
        "document numbers given": len(numbers),
    }
    harms = {
        "jobs stuck": len(column(rig, pending)),
        "jobs done twice": sum(times > 1 for times in endings.values()),
        "accepted files lost": sum(itertools.starmap(is_lost, users.accepted.items())),
        "stored files half-written": len(rig.altered_files()),
        "broken uploads recorded": count("materials_scan WHERE name = 'cut.bin'"),
        "numbers skipped": max(serials, default=0) - len(serials),
        "numbers repeated": len(numbers) - len(serials),
        "numbers changed or lost": sum(
            rig.api("staff", f"documents/{pk}/")[1].get("number") != number
            for pk, number in users.numbers.items()
        ),
        "server errors": users.server_errors,
        "processes that ended unasked": sum(p.poll() is not None for p in rig.parts.values()),
        "jobs' folders left": len(list(rig.folder.glob("scratch/job-*"))),
    }
    return done, harms


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    dice = random.Random(arguments.seed)  # noqa: S311 - to be repeatable
    victims = dice.choices(list(VICTIMS), list(VICTIMS.values()), k=arguments.kills)
    began = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="psip-faults-") as folder:
        variables = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("PSIP_") and name != "DATABASE_URL"
        }
        variables.update(
            PSIP_DATA_DIR=folder, PSIP_JOB_SILENCE=str(SILENCE_SECONDS), PYTHONPATH=str(paths.ROOT)
        )
        with Rig(variables, own_redis=True).running() as rig, ThreadPoolExecutor() as pool:
            with contextlib.closing(sqlite3.connect(rig.folder / "psip.sqlite3", 60)) as database:
                database.executescript(_WITNESS)
            users = Users(rig)
            flows = [pool.submit(users.issue_reports, client) for client in range(CLIENTS)]
            flows.append(pool.submit(users.send_scans))
            try:
                for count, victim in enumerate(victims, 1):
                    time.sleep(dice.random())
                    kill(rig, victim, dice.random())
                    print(f"{time.monotonic() - began:4.0f} s {count}: {victim}", file=sys.stderr)
            finally:
                users.stop.set()
                for flow in flows:
                    with contextlib.suppress(Stopped):
                        flow.result()
            done, harms = audit(rig, users)
    kills = {f"kills: {victim}": times for victim, times in sorted(Counter(victims).items())}
    for label, figure in (kills | done | harms).items():
        print(f"{label:<32}{figure:>6}")
    print(f"{'seconds':<32}{time.monotonic() - began:>6.0f}")
    return int(any(harms.values()))


if __name__ == "__main__":
    sys.exit(main())
