"""Real `psip` processes on loopback: on SQLite and the file broker, or on the PostgreSQL and Redis
that PSIP_TEST_DATABASE_URL and PSIP_TEST_REDIS_URL name."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import urllib.parse
import urllib.request
import uuid
from pathlib import Path

import psycopg
import pytest
import redis

from benchmarks.rig import descendants, free_port, wait_for

ROOT = Path(__file__).resolve().parent.parent
PSIP = [sys.executable, "-m", "config.cli"]


@contextlib.contextmanager
def environment(folder):
    """The variables of an installation that shares nothing with any other."""
    name = f"psip_test_{uuid.uuid4().hex[:12]}"
    variables = {
        k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
    }
    variables |= {"PSIP_DATA_DIR": str(folder), "PSIP_QUEUE_PREFIX": name, "PYTHONPATH": str(ROOT)}
    with contextlib.ExitStack() as cleanup:
        if url := os.environ.get("PSIP_TEST_DATABASE_URL"):
            admin = cleanup.enter_context(psycopg.connect(url, autocommit=True))
            admin.execute(f"CREATE DATABASE {name}")
            cleanup.callback(admin.execute, f"DROP DATABASE {name} WITH (FORCE)")
            variables["DATABASE_URL"] = (
                urllib.parse.urlsplit(url)._replace(path=f"/{name}").geturl()
            )
        if url := os.environ.get("PSIP_TEST_REDIS_URL"):
            variables["REDIS_URL"], store = url, redis.from_url(url)
            cleanup.callback(lambda: [store.delete(key) for key in store.scan_iter(f"{name}*")])
        yield variables


class Server:
    def __init__(self, command, variables):
        self.folder = Path(variables["PSIP_DATA_DIR"])
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.folder / f"{command}-{self.port}.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*PSIP, command, "--port", str(self.port)],
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def __enter__(self):
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, "the server")
        assert self.process.poll() is None, self.output
        return self

    def __exit__(self, *error):
        self.stop()

    @property
    def output(self):
        return self.log.read_text()

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)

    def account(self, role):
        accounts = json.loads((self.folder / "demo-accounts.json").read_text())
        return next(account for account in accounts if account["role"] == role)

    def api(self, role, path, body=None):
        headers = {
            "Authorization": f"Token {self.account(role)['token']}",
            "Content-Type": "application/json",
        }
        data = None if body is None else json.dumps(body).encode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(
            urllib.request.Request(f"{self.url}/api/v1/{path}", data, headers)
        ) as answer:
            return json.load(answer)

    def descendants(self):
        return descendants(self.process.pid)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    with (
        environment(tmp_path_factory.mktemp("demo")) as variables,
        Server("demo", variables | {"PSIP_JOB_SILENCE": "8"}) as server,
    ):
        yield server
