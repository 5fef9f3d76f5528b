"""Pages on a voivodeship's data against one county's, and many users at once.

PSIP_TEST_DATABASE_URL=postgresql://… python -m benchmarks.scale [--share 1] [--seconds 60]

It makes and drops databases of its own on that server. Without the variable it runs only the test
of the default set-up on SQLite.
"""

import argparse
import http.client
import itertools
import os
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING

from benchmarks.installation import own_database, own_variables
from benchmarks.measure import Scorecard, fastest
from benchmarks.rig import Rig

if TYPE_CHECKING:
    from django.test import Client

SECONDS, ROUNDS = 60, 15
ROUTES = (
    "materials/",
    "materials/?q=2015",
    "analysis/",
    "discrepancies/",
    "discrepancies/?q=12",
    "loans/",
    "documents/",
    "history/",
    "status/",
)
#: Beside every list.
PAGES = ("", "scope/", "stages/", "materials/?sort=kind", "materials/estimate/")
#: What spans all of a user's projects.
OVERVIEWS = ("/", "/projects/", "/api/v1/projects/", "/api/v1/portfolio/", "/api/v1/duties/")


def _browser(username: str) -> "Client":
    from django.test import Client

    from core.models import User

    client = Client(headers={"Host": "localhost"})
    client.force_login(
        User.objects.get(username=username), "django.contrib.auth.backends.ModelBackend"
    )
    return client


def _best(
    client: "Client", paths: Sequence[str], databases: Sequence[str]
) -> dict[tuple[str, str], tuple[float, int]]:
    """Seconds and queries, by path and database. They take turns, so a busy moment hits both."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    best: dict[tuple[str, str], tuple[float, int]] = {}
    for _, path, name in itertools.product(range(ROUNDS), paths, databases):
        connection.close()
        connection.settings_dict["NAME"] = name
        connection.queries_log.clear()  # It holds only so many.
        with CaptureQueriesContext(connection) as queries:
            start = time.perf_counter()
            assert client.get(path).status_code == 200, path
            measured = time.perf_counter() - start, len(queries)
        best[path, name] = min(best.get((path, name), measured), measured)
    return best


def pages(card: Scorecard) -> None:
    """A member of one county, then members of them all, against a database with that one alone."""
    from django.db import connection

    from benchmarks import voivodeship
    from benchmarks.lists import every_list
    from projects.services import tallies

    reader, administrator = _browser("geodeta"), _browser("admin")
    everywhere = {
        role: _browser(voivodeship.add_member(role)) for role in ("geodeta", "contractor")
    }
    large = connection.settings_dict["NAME"]
    small = f"{large}_one_county"
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute(f'CREATE DATABASE "{small}" TEMPLATE "{large}"')
        voivodeship.copy_counties()
        cursor.execute("VACUUM ANALYZE")
    paths = ["/", "/api/v1/projects/1/status/", *(f"/projects/1/{path}" for path in PAGES)]
    closed = [path for path in every_list(1) if reader.get(path).status_code == 403]
    paths += [path for path in every_list(1) if path not in closed]
    _compare(card, "a member of one county", reader, paths, (small, large))
    _compare(card, "an administrator", administrator, closed, (small, large))
    for role, client in everywhere.items():
        assert client.get("/api/v1/projects/").json()["count"] == voivodeship.COUNTIES
        _compare(card, f"a {role} of every county", client, OVERVIEWS, (small, large))
    (seconds,) = fastest(partial(tallies.recount, 1))
    card.at_most("counting a county again after a write, ms", 1000 * seconds, 100)


def _compare(
    card: Scorecard, who: str, client: "Client", paths: Sequence[str], databases: tuple[str, str]
) -> None:
    best, (small, large) = _best(client, paths, databases), databases
    for path in paths:
        (one, _), (many, count) = best[path, small], best[path, large]
        what = f"{who}, {path}, {1000 * many:.0f} ms and {count} queries, ratio"
        card.at_most(what, many / one, 1.5)
    further = sum(best[path, large][1] > best[path, small][1] for path in paths)
    card.at_most(f"{who}, pages that make more queries", further, 0)


def crowd(card: Scorecard, rig: Rig, users: int, what: str, seconds: float = SECONDS) -> None:
    """Nobody pauses. A fifth of the requests write, and some of those keep the worker busy."""
    end = time.monotonic() + seconds
    with ThreadPoolExecutor(users) as pool:
        statuses = sum(pool.map(partial(_user, rig, end), range(users)), Counter())
    failed = statuses.total() - statuses[200] - statuses[201]
    card.at_most(f"{what}, {users} users, answers {dict(statuses)}, errors", failed, 0)
    logs = "".join(path.read_text() for path in rig.folder.glob("*.log"))
    card.at_most(
        "tracebacks and “database is locked” in the logs",
        logs.count("Traceback") + logs.count("is locked"),
        0,
    )


def _user(rig: Rig, end: float, seed: int) -> Counter[int]:
    choose, statuses = random.Random(seed), Counter[int]()  # noqa: S311 - a repeatable mix
    while time.monotonic() < end:
        name, lot = f"U{seed}.{statuses.total()}", choose.random()
        try:
            if lot < 0.04:
                status, _ = rig.calculate(name)
            elif lot < 0.2:
                status, _ = rig.api("staff", "materials/", {"identifier": name})
            else:
                status, _ = rig.api(choose.choice(("geodeta", "contractor")), choose.choice(ROUTES))
        except (OSError, http.client.HTTPException):
            status = 0
        statuses[status] += 1
    return statuses


def measure(
    card: Scorecard, *, postgresql: bool, share: float = 1, seconds: float = SECONDS
) -> None:
    """In a process of its own, since Django is set up once."""
    from config.cli import installation

    rig = Rig(os.environ, own_redis=postgresql)
    with rig.running():
        installation.set_up_django(demo=False)
        from benchmarks import voivodeship

        voivodeship.fill_county(share)
        if postgresql:
            rig.kill("work")  # A database is copied only while nobody else is connected.
            rig.kill("printing")
            pages(card)
            rig.start("work")
        users, what = (50, "PostgreSQL") if postgresql else (10, "SQLite")
        crowd(card, rig, users, what, seconds)


def apart(database_url: str) -> int:
    with own_variables(database_url) as variables:
        command = [sys.executable, "-m", "benchmarks.scale", *sys.argv[1:], "--inside"]
        return subprocess.call(command, env=variables)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1, help="of each county's records")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="of many users at once")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.inside:
        card, postgresql = Scorecard(), bool(os.environ["DATABASE_URL"])
        measure(card, postgresql=postgresql, share=arguments.share, seconds=arguments.seconds)
        return card.status
    status = 0
    if server := os.environ.get("PSIP_TEST_DATABASE_URL"):
        with own_database(server) as url:
            status = apart(url)
    return status | apart("")


if __name__ == "__main__":
    sys.exit(main())
