"""`psip demo` or `psip serve` on a free loopback port, for the length of a `with` block."""

import json
import signal
import subprocess
import urllib.request
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from benchmarks.measure import PSIP
from benchmarks.rig import descendants, free_port, wait_for
from benchmarks.templates import fill_from_template


class Server:
    def __init__(self, command: str, variables: Mapping[str, str]) -> None:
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

    def __enter__(self) -> Self:
        try:
            wait_for(
                lambda: "Ctrl-C" in self.output or self.process.poll() is not None, "PSIP", 600
            )
            assert self.process.poll() is None, self.output
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    @property
    def output(self) -> str:
        return self.log.read_text()

    def stop(self) -> int:
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)

    def account(self, role: str) -> dict[str, str]:
        accounts = json.loads((self.folder / "demo-accounts.json").read_text())
        return next(account for account in accounts if account["role"] == role)

    def api(self, role: str, path: str, body: object = None) -> Any:
        headers = {
            "Authorization": f"Token {self.account(role)['token']}",
            "Content-Type": "application/json",
        }
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", data, headers)  # noqa: S310 - loopback
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return json.load(answer)

    def descendants(self) -> dict[int, str]:
        return descendants(self.process.pid)


def loaded_demo(variables: Mapping[str, str]) -> Server:
    """`psip demo` on data of its own. The demo is loaded once for all the callers of a run, by a
    true first start, whose output each finds in `first-start.log` in its data folder."""
    fill_from_template("demo", variables, _start_first)
    return Server("demo", variables)


def _start_first(variables: Mapping[str, str]) -> None:
    with Server("demo", variables) as demo:
        assert demo.api("staff", "projects/")["count"] == 1
    demo.log.rename(demo.folder / "first-start.log")
