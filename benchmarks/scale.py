"""Pages on a voivodeship's data against one county's, and many users at once.

PSIP_TEST_DATABASE_URL=postgresql://… python -m benchmarks.scale

It makes and drops databases of its own on that server. Without the variable it runs only the test
of the default set-up on SQLite.
"""

import http.client
import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import urlsplit

import psycopg

from benchmarks.measure import Scorecard
from benchmarks.rig import Rig

SECONDS = 60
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
PAGES = (
    "",
    "materials/",
    "materials/?q=2015",
    "materials/?sort=kind",
    "materials/estimate/",
    "analysis/",
    "analysis/?q=2015",
    "discrepancies/",
    "discrepancies/?q=12",
    "scans/",
    "deliverables/",
    "history/",
)


def pages(card: Scorecard) -> None:
    """The two databases take turns, so that a busy moment hits both."""
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from benchmarks import voivodeship
    from core.models import User

    client = Client(headers={"Host": "localhost"})
    client.force_login(
        User.objects.get(username="geodeta"), "django.contrib.auth.backends.ModelBackend"
    )
    large = connection.settings_dict["NAME"]
    small = f"{large}_one_county"
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute(f'CREATE DATABASE "{small}" TEMPLATE "{large}"')
        voivodeship.copy_counties()
        cursor.execute("VACUUM ANALYZE")
    paths = ["/", "/projects/", *(f"/projects/1/{path}" for path in PAGES)]
    paths += [f"/api/v1/projects/1/{path}" for path in ROUTES]
    best: dict[tuple[str, str], tuple[float, int]] = {}
    for _, path, name in itertools.product(range(7), paths, (small, large)):
        connection.close()
        connection.settings_dict["NAME"] = name
        with CaptureQueriesContext(connection) as queries:
            start = time.perf_counter()
            assert client.get(path).status_code == 200, path
            measured = time.perf_counter() - start, len(queries)
        best[path, name] = min(best.get((path, name), measured), measured)

    for path in paths:
        (one, _), (many, count) = best[path, small], best[path, large]
        card.at_most(f"{path}, {1000 * many:.0f} ms and {count} queries, ratio", many / one, 1.5)
    card.at_most(
        "further queries", sum(best[path, large][1] - best[path, small][1] for path in paths), 0
    )


def crowd(card: Scorecard, rig: Rig, users: int, what: str) -> None:
    """Nobody pauses. A fifth of the requests write, and some of those keep the worker busy."""
    end = time.monotonic() + SECONDS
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


def measure(card: Scorecard, *, postgresql: bool) -> None:
    """In a process of its own, since Django is set up once."""
    from config.cli import installation

    rig = Rig(os.environ, own_redis=postgresql)
    with rig.running():
        installation.set_up_django(demo=False)
        from benchmarks import voivodeship

        voivodeship.fill_county()
        if postgresql:
            rig.kill("work")  # A database is copied only while nobody else is connected.
            rig.kill("printing")
            pages(card)
            rig.start("work")
        crowd(card, rig, 50 if postgresql else 10, "PostgreSQL" if postgresql else "SQLite")


def apart(database_url: str) -> int:
    with tempfile.TemporaryDirectory(prefix="psip-benchmark-") as folder:
        variables = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PSIP_", "REDIS_"))
        }
        variables |= {"PSIP_DATA_DIR": folder, "DATABASE_URL": database_url}
        return subprocess.call(
            [sys.executable, "-m", "benchmarks.scale", "--inside"], env=variables
        )


def main() -> int:
    if "--inside" in sys.argv:
        card = Scorecard()
        measure(card, postgresql=bool(os.environ["DATABASE_URL"]))
        return card.status
    status = 0
    if server := os.environ.get("PSIP_TEST_DATABASE_URL"):
        name = f"psip_scale_{os.getpid()}"
        with psycopg.connect(server, autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name}")
            try:
                status = apart(urlsplit(server)._replace(path=f"/{name}").geturl())
            finally:
                for made in (name, f"{name}_one_county"):
                    admin.execute(f"DROP DATABASE IF EXISTS {made} WITH (FORCE)")
    return status | apart("")


if __name__ == "__main__":
    sys.exit(main())
