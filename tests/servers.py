"""Real `psip` processes on loopback: on SQLite and the file broker, or on the PostgreSQL and Redis
that PSIP_TEST_DATABASE_URL and PSIP_TEST_REDIS_URL name."""

import contextlib
import os
import sys
import uuid
from pathlib import Path

import pytest
import redis

from benchmarks.installation import own_database
from benchmarks.server import loaded_demo
from benchmarks.templates import FOLDER_VARIABLE, keeping_templates

ROOT = Path(__file__).resolve().parent.parent
PSIP = [sys.executable, "-m", "config.cli"]


def pytest_configure(config):
    """Before xdist starts its workers, so that they inherit the folder of templates."""
    if FOLDER_VARIABLE not in os.environ:
        stack = contextlib.ExitStack()
        stack.enter_context(keeping_templates())
        config.add_cleanup(stack.close)


@contextlib.contextmanager
def environment(folder):
    """The variables of an installation that shares nothing with any other."""
    name = f"psip_test_{uuid.uuid4().hex[:12]}"
    variables = {
        k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
    }
    variables |= {"PSIP_DATA_DIR": str(folder), "PSIP_QUEUE_PREFIX": name, "PYTHONPATH": str(ROOT)}
    with contextlib.ExitStack() as cleanup:
        if server := os.environ.get("PSIP_TEST_DATABASE_URL"):
            variables["DATABASE_URL"] = cleanup.enter_context(own_database(server))
        if url := os.environ.get("PSIP_TEST_REDIS_URL"):
            variables["REDIS_URL"], store = url, redis.from_url(url)
            cleanup.callback(lambda: [store.delete(key) for key in store.scan_iter(f"{name}*")])
        yield variables


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    with (
        environment(tmp_path_factory.mktemp("demo")) as variables,
        loaded_demo(variables | {"PSIP_JOB_SILENCE": "8"}) as server,
    ):
        yield server
