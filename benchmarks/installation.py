"""A throw-away installation for the benchmarks that need a database."""

import atexit
import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import django
import psycopg
from django.core.management import call_command

from config import paths

if TYPE_CHECKING:
    from config.demo.project import Demo


@contextlib.contextmanager
def own_database(server: str | None) -> Iterator[str]:
    """The URL of a new database on this PostgreSQL server. It is dropped afterwards, with any
    copy whose name starts with its own. Without a server the URL is empty, which means SQLite."""
    if not server:
        yield ""
        return
    name = f"psip_test_{uuid.uuid4().hex[:12]}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            made = "SELECT datname FROM pg_database WHERE starts_with(datname, %s)"
            for (each,) in admin.execute(made, [name]).fetchall():
                admin.execute(f"DROP DATABASE {each} WITH (FORCE)")


@contextlib.contextmanager
def own_variables(database_url: str) -> Iterator[dict[str, str]]:
    """The environment of processes with a temporary data folder and none of a real one's settings."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PSIP_", "REDIS_", "DJANGO_"))
    }
    with tempfile.TemporaryDirectory(prefix="psip-benchmark-") as folder:
        yield kept | {
            "PSIP_DATA_DIR": folder,
            "DATABASE_URL": database_url,
            "PYTHONPATH": str(paths.ROOT),
        }


def empty_demo() -> "Demo":
    """The demo's people, unit and obręby, on SQLite in a temporary folder."""
    folder = Path(tempfile.mkdtemp(prefix="psip-benchmark-"))
    atexit.register(shutil.rmtree, folder)
    for name in ("DATABASE_URL", "REDIS_URL", "PSIP_STORAGE"):
        os.environ.pop(name, None)
    os.environ.update(PSIP_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()
    call_command("migrate", verbosity=0)
    from config.demo import project

    return project.load(folder)
