"""Kills parts of a working installation at random, then counts what was lost.

    [PSIP_TEST_DATABASE_URL=postgresql://…] python -m benchmarks.faults [--kills 100] [--seed 1]

It starts a Redis of its own, and makes and drops a database on that server; without one it runs on
SQLite. The kills wait for the work, so there are never more of them than jobs done. The seed fixes
their order, not what each happens to interrupt. The exit status is 1 if anything was harmed.
"""

import argparse
import contextlib
import hashlib
import http.client
import itertools
import os
import random
import re
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import pypdfium2

from benchmarks import witness
from benchmarks.installation import own_database, own_variables
from benchmarks.rig import Rig, answer, job_processes, typed_lists, wait_for
from benchmarks.witness import Moment, column
from config.cli.processes import QUEUES

SILENCE_SECONDS = 5
CLIENTS = 3
#: Each calculation's report is issued this many times, every version superseding the last.
VERSIONS = 4
#: With their weights. Those that are slow to start again are killed less often.
VICTIMS = {"job": 3, "worker": 1.5, "web server": 1, "redis": 2}
#: The part that is killed, and when. Chance would hardly hit these few milliseconds, so
#: PostgreSQL holds the transaction open; SQLite cannot, and goes without these kills.
AMBUSHES = {
    "web server, numbering": ("web", Moment.NUMBERED),
    "worker, saving an issue": ("printing", Moment.PRINTED),
}
AMBUSH_WEIGHT = 1.25
_PENDING = "core_job WHERE state IN ('queued', 'running')"
_ISSUING = "projects_document WHERE state = 'issuing'"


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
            self.stop.wait(2)

    def issue_reports(self, client: int) -> None:
        for count in itertools.count():
            title = f"{client}-{count}"
            calculation = self._insist(partial(self.rig.calculate, title))
            path = f"calculations/{calculation['id']}/"
            ids = {file["role"]: file["id"] for file in calculation["files"]}
            for role, _, data in typed_lists(title):
                self.accepted[f"{path}files/{ids[role]}/"] = hashlib.sha256(data).hexdigest()
            if self._ended(path):
                for _ in range(VERSIONS):
                    self.issue_report(calculation["id"])

    def issue_report(self, calculation: int) -> None:
        wanted = {"kind": "calculation", "parameters": {"calculation": calculation}}
        draft = self._ask("documents/", wanted)["id"]
        self.numbers[draft] = self._ask(f"documents/{draft}/issue/", {})["number"]
        while not self._ended(f"documents/{draft}/"):
            self._ask(f"documents/{draft}/issue/", {})

    def _send_scan(self, name: str, data: bytes) -> tuple[int, Any]:
        return answer(self.rig.upload("staff", "scans/", [("files", name, data)]))

    def _ended(self, path: str) -> bool:
        """Wait for the job, and tell whether it ended well."""
        while (state := self._ask(path)["job"]["state"]) in ("queued", "running"):
            self.stop.wait(1)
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
        for pid, job in job_processes(rig.parts[queue].pid).items()
        if job in running
    ]


def kill(rig: Rig, victim: str, chance: float) -> None:
    if victim in AMBUSHES:
        part, moment = AMBUSHES[victim]
        with witness.caught_at(rig, moment):
            rig.restart(part)
    elif victim == "redis":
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


def kill_in_turn(rig: Rig, kills: int, seed: int) -> dict[str, int]:
    """Returns how many kills there were of each kind."""
    dice = random.Random(seed)  # noqa: S311 - to be repeatable
    weights = dict(VICTIMS)
    if rig.variables.get("DATABASE_URL"):
        weights |= dict.fromkeys(AMBUSHES, AMBUSH_WEIGHT)
    victims = dice.choices(list(weights), list(weights.values()), k=kills)

    def have_ended(jobs: int) -> bool:
        return witness.count(rig, "endings") >= jobs

    for position, victim in enumerate(victims, 1):
        wait_for(partial(have_ended, position), "a job to end")
        time.sleep(dice.random())
        kill(rig, victim, dice.random())
        print(f"{time.strftime('%X')} {position}: {victim}", file=sys.stderr)
    return {f"kills: {victim}": times for victim, times in sorted(Counter(victims).items())}


def settle(rig: Rig) -> None:
    """Let the work under way end, and print again what failed, as its user would."""
    wait_for(rig.answers, "the web server")
    with contextlib.suppress(AssertionError):  # The audit counts whatever is left.
        wait_for(lambda: not witness.count(rig, _PENDING), "the jobs")
        for pk in column(rig, f"SELECT id FROM {_ISSUING}"):
            rig.api("contractor", f"documents/{pk}/issue/", {})
        wait_for(lambda: not witness.count(rig, _PENDING), "the jobs")
        wait_for(lambda: not any(rig.folder.glob("scratch/job-*")), "the sweep", 30)


def audit(rig: Rig, users: Users) -> tuple[dict[str, int], dict[str, int]]:
    """What was done, and the harms, each of which should be 0."""
    count = partial(witness.count, rig)
    endings = Counter(column(rig, "SELECT job FROM endings"))
    numbered = "projects_document WHERE number != ''"
    numbers = column(rig, f"SELECT number FROM {numbered}")
    serials = {int(number.rpartition("/")[2]) for number in numbers}
    taken = column(rig, "SELECT value FROM projects_counter WHERE name LIKE 'document %'")
    failed = "core_job WHERE state = 'failed'"
    exhausted = count(f"{failed} AND CAST(errors AS text) LIKE '%worker stopped%'")

    def is_lost(path: str, digest: str) -> bool:
        status, body = rig.api("staff", path)
        return status != 200 or hashlib.sha256(body).hexdigest() != digest

    def lacks_pdf(pk: int) -> bool:
        number = rig.api("staff", f"documents/{pk}/")[1]["number"]
        status, body = rig.api("staff", f"documents/{pk}/file/")
        if status != 200:
            return True
        with contextlib.closing(pypdfium2.PdfDocument(body)) as pdf:
            return number not in pdf[0].get_textpage().get_text_bounded().split()

    done = {
        "jobs": count("core_job"),
        "jobs done once": sum(times == 1 for times in endings.values()),
        "  of them after a kill": count("core_job WHERE state = 'done' AND attempts > 1"),
        "jobs failed after three kills": exhausted,
        "files accepted": len(users.accepted),
        "document numbers given": len(numbers),
        "  of them printed after a kill": count(
            f"{numbered} AND job_id IN (SELECT id FROM core_job WHERE attempts > 1)"
        ),
    }
    harms = {
        "jobs stuck": count(_PENDING),
        "jobs done twice": sum(times > 1 for times in endings.values()),
        "jobs failed otherwise": count(failed) - exhausted,
        "accepted files lost": sum(itertools.starmap(is_lost, users.accepted.items())),
        "stored files half-written": len(rig.altered_files()),
        "broken uploads recorded": count("materials_scan WHERE name = 'cut.bin'"),
        "numbers skipped": max([0, *serials, *taken]) - len(serials),
        "numbers repeated": len(numbers) - len(serials),
        "numbers changed or lost": sum(
            rig.api("staff", f"documents/{pk}/")[1].get("number") != number
            for pk, number in users.numbers.items()
        ),
        "numbers without their PDF": sum(map(lacks_pdf, column(rig, f"SELECT id FROM {numbered}"))),
        "old versions left in force": count(
            "projects_document AS old JOIN projects_document AS new ON new.subject = old.subject "
            "WHERE old.id < new.id AND old.state = 'issued' AND new.state = 'issued'"
        ),
        "server errors": users.server_errors,
        "processes that ended unasked": sum(p.poll() is not None for p in rig.parts.values()),
        "jobs' folders left": len(list(rig.folder.glob("scratch/job-*"))),
    }
    return done, harms


def explain(rig: Rig) -> None:
    """Why jobs failed, other than by being killed. The database and the logs are about to go."""
    query = "SELECT kind || ' ' || id || ': ' || CAST(errors AS text) FROM core_job WHERE state = 'failed'"
    causes = [cause for cause in column(rig, query) if "worker stopped" not in cause]
    for queue in QUEUES:
        log = (rig.folder / f"{queue}.log").read_text()
        causes += re.findall(r"Job \d+ failed\n.*?(?=\n\S*\d{4}-|\Z)", log, re.DOTALL)
    print(*causes, sep="\n", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    began = time.monotonic()
    with (
        own_database(os.environ.get("PSIP_TEST_DATABASE_URL")) as url,
        own_variables(url) as variables,
        Rig(
            variables | {"PSIP_JOB_SILENCE": str(SILENCE_SECONDS)}, own_redis=True
        ).running() as rig,
        ThreadPoolExecutor() as pool,
    ):
        witness.install(rig)
        users = Users(rig)
        flows = [pool.submit(users.issue_reports, client) for client in range(CLIENTS)]
        flows.append(pool.submit(users.send_scans))
        try:
            kills = kill_in_turn(rig, arguments.kills, arguments.seed)
        finally:
            users.stop.set()
            for flow in flows:
                with contextlib.suppress(Stopped):
                    flow.result()
        settle(rig)
        done, harms = audit(rig, users)
        explain(rig)
    for label, figure in (kills | done | harms).items():
        print(f"{label:<32}{figure:>6}")
    print(f"{'seconds':<32}{time.monotonic() - began:>6.0f}")
    return int(any(harms.values()))


if __name__ == "__main__":
    sys.exit(main())
