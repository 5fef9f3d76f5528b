"""A small installation whose processes are started one by one, as systemd would, to be killed."""

import contextlib
import hashlib
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.templates import fill_from_template
from config.cli import processes
from core.launcher import module_command

T = TypeVar("T")
Files = Iterable[tuple[str, str, bytes]]
_BOUNDARY = "b7d1e0c2a94f4d6e"


def wait_for(condition: Callable[[], T | None], what: str, seconds: float = 180) -> T:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def descendants(root: int) -> dict[int, str]:
    """Process ids and command lines."""
    command = ["ps", "-e", "-ww", "-o", "pid=,ppid=,args="]
    rows = [
        line.split(None, 2) for line in subprocess.check_output(command, text=True).splitlines()
    ]
    found: dict[int, str] = {}
    parents = {root}
    while parents:
        children = {int(pid): args for pid, ppid, args in rows if int(ppid) in parents}
        found, parents = found | children, set(children)
    return found


def job_processes(root: int) -> dict[int, int]:
    """The process id of each job under this process, and the job's id. A forked job has the id in
    its name, and one that was started from nothing in its command line."""
    found = {}
    for pid, title in descendants(root).items():
        with contextlib.suppress(OSError):
            title += " " + Path(f"/proc/{pid}/comm").read_text()
        if job := re.search(r"\brun_job (\d+)", title):
            found[pid] = int(job[1])
    return found


class Rig:
    """The parts are `web`, a worker named after each queue, and `redis` if it has its own."""

    def __init__(self, variables: Mapping[str, str], *, own_redis: bool) -> None:
        self.variables = {**variables, "DJANGO_SETTINGS_MODULE": "config.settings"}
        self.folder, self.port = Path(variables["PSIP_DATA_DIR"]), free_port()
        self.commands = {"web": processes.web_command("127.0.0.1", self.port)}
        self.commands |= {queue: processes.worker_command(queue) for queue in processes.QUEUES}
        if own_redis:
            port = str(free_port())
            options = ["--bind", "127.0.0.1", "--port", port, "--dir", str(self.folder)]
            self.commands = {"redis": ["redis-server", *options, "--save", ""], **self.commands}
            self.variables["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        self.parts: dict[str, subprocess.Popen[bytes]] = {}
        self.tokens: dict[str, str] = {}

    def install(self) -> None:
        """Give the installation what `fill` makes."""
        fill_from_template("rig", self.variables, _fill_apart)
        self.tokens = json.loads((self.folder / "tokens.json").read_text())

    @contextlib.contextmanager
    def running(self) -> Iterator["Rig"]:
        self.install()
        try:
            for name in self.commands:
                self.start(name)
            wait_for(self.answers, "the web server")
            yield self
        finally:
            for name in list(self.parts):
                self.kill(name)

    def start(self, name: str) -> None:
        with (self.folder / f"{name}.log").open("a") as log:
            self.parts[name] = subprocess.Popen(
                self.commands[name],
                env=self.variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def kill(self, name: str) -> None:
        """Without warning, and with all its children."""
        process = self.parts.pop(name)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def restart(self, name: str) -> None:
        self.kill(name)
        self.start(name)

    def answers(self) -> bool:
        with contextlib.suppress(OSError, http.client.HTTPException):
            return self.api("staff", "")[0] == 200
        return False

    def send(
        self, role: str, path: str, body: bytes | None, content_type: str, share: float = 1
    ) -> http.client.HTTPConnection:
        """Send a request to the project's API, or only a share of its body."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        headers = {
            "Authorization": f"Token {self.tokens[role]}",
            "Accept-Language": "en",
            "Content-Type": content_type,
            "Content-Length": str(len(body or b"")),
        }
        method, part = ("GET", None) if body is None else ("POST", body[: int(len(body) * share)])
        connection.request(method, f"/api/v1/projects/1/{path}", part, headers)
        return connection

    def api(self, role: str, path: str, values: object = None) -> tuple[int, Any]:
        body = None if values is None else json.dumps(values).encode()
        return answer(self.send(role, path, body, "application/json"))

    def upload(
        self, role: str, path: str, files: Files, share: float = 1, **fields: str
    ) -> http.client.HTTPConnection:
        """`files` are field, name and content."""
        parts = [(f'name="{field}"', text.encode()) for field, text in fields.items()]
        parts += [(f'name="{field}"; filename="{name}"', data) for field, name, data in files]
        body = b"".join(
            f"--{_BOUNDARY}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode()
            + data
            + b"\r\n"
            for head, data in parts
        )
        body += f"--{_BOUNDARY}--\r\n".encode()
        return self.send(role, path, body, f"multipart/form-data; boundary={_BOUNDARY}", share)

    def calculate(self, title: str) -> tuple[int, Any]:
        """Start the cheapest of jobs."""
        path = "calculations/new/double-entry/"
        return answer(self.upload("contractor", path, typed_lists(title), title=title))

    def begin_upload(self, files: Files) -> http.client.HTTPConnection:
        """Send most of some scans, and return once the server is writing a large one down."""
        before = set(self.folder.glob("scratch/*.upload*"))
        connection = self.upload("staff", "scans/", files, share=0.8)
        wait_for(lambda: set(self.folder.glob("scratch/*.upload*")) - before, "the upload")
        return connection

    def altered_files(self) -> list[Path]:
        """Stored files whose bytes are not what their names promise."""
        return [
            path
            for path in self.folder.glob("files/*/*")
            if hashlib.sha256(path.read_bytes()).hexdigest() != path.name
        ]


def typed_lists(title: str) -> Files:
    point = f"{title} 5540000.00 8400000.00\n".encode()
    return [("first", "a.txt", point), ("second", "b.txt", point + b"\n")]


def answer(connection: http.client.HTTPConnection) -> tuple[int, Any]:
    with contextlib.closing(connection):
        response = connection.getresponse()
        body = response.read()
    is_json = response.getheader("Content-Type") == "application/json"
    return response.status, json.loads(body) if is_json else body


def _fill_apart(variables: Mapping[str, str]) -> None:
    printed = subprocess.check_output(module_command(__name__), env=variables)
    Path(variables["PSIP_DATA_DIR"], "tokens.json").write_bytes(printed.splitlines()[-1])


def fill() -> None:
    """Make a project with its members and one deliverable, and print their tokens."""
    from config.cli import installation

    installation.prepare(demo=False)
    from django.conf import settings

    from config.demo import project
    from core.services import accounts
    from deliverables.services import planning
    from projects.models import Stage

    demo = project.load(settings.DATA_DIR)
    stage = Stage.objects.create(
        project=demo.project, name="Etap I", starts_on="2026-01-01", due_on="2026-12-31"
    )
    firm = demo.project.contractors.get()
    planning.expect(user=demo.users["manager"], stage=stage, contractor=firm, kind="report")
    print(json.dumps({role: accounts.issue_token(user=user) for role, user in demo.users.items()}))


if __name__ == "__main__":
    fill()
