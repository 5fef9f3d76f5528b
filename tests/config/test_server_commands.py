import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys

import pytest

from benchmarks.rig import free_port, job_processes, wait_for
from benchmarks.server import Server
from tests.servers import PSIP, environment


def alive(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True
    ).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


def test_the_demo_prints_its_logins_and_serves_each_role(demo):
    for role in ("manager", "staff", "geodeta", "contractor", "outsider"):
        assert demo.account(role)["password"] in demo.output
        assert demo.api(role, "projects/")["count"] == (role != "outsider")
    runs = demo.api("staff", "projects/1/transformations/")["results"]
    assert [run["status"] for run in runs[-2:]] == ["passed", "failed"]


def test_the_first_start_prints_logins_and_the_next_replaces_them(demo):
    first = (demo.folder / "first-start.log").read_text()
    logins = [dict(re.findall(r"^  (\w+) +(\S+)$", said, re.M)) for said in (first, demo.output)]
    assert logins[0].keys() == logins[1].keys() >= {"manager", "staff", "contractor"}
    assert not set(logins[0].values()) & set(logins[1].values())
    assert not re.search("Traceback|ERROR", first)


def test_a_job_survives_the_death_of_its_process(demo):
    path = "projects/1/transformations/{}/".format(
        demo.api("contractor", "projects/1/transformations/2/rerun/", {})["id"]
    )
    wait_for(lambda: demo.api("contractor", path)["job"]["state"] == "running", "the job to start")
    job_id = demo.api("contractor", path)["job"]["id"]
    (pid,) = (pid for pid, job in job_processes(demo.process.pid).items() if job == job_id)
    os.kill(pid, signal.SIGKILL)
    run = wait_for(
        lambda: (run := demo.api("contractor", path))["status"] != "working" and run,
        "the job to end",
    )
    assert (run["status"], run["job"]["attempts"]) == ("passed", 2)


def test_serve_offers_an_administrator_and_ctrl_c_stops_everything(tmp_path):
    with environment(tmp_path) as variables:
        with Server("serve", variables) as server:
            assert re.search(rf"“admin” at {server.url}/password/\S+", server.output)
            children = server.descendants()
            assert len(children) >= 3
            assert server.stop() == 0
        wait_for(lambda: not any(map(alive, children)), "the processes to end", 20)
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", server.port))
        assert not (tmp_path / "demo").exists()

        database = variables.get("DATABASE_URL", f"sqlite:///{tmp_path}/psip.sqlite3")
        command = [*PSIP, "demo", "--port", str(free_port())]
        mixed = subprocess.run(
            command,
            env=variables | {"DATABASE_URL": database},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert (mixed.returncode, "cannot share a database" in mixed.stderr) == (2, True)


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, environment(tmp_path) as variables:
        port = str(taken.getsockname()[1])
        refused = subprocess.run(
            [*PSIP, "demo", "--port", port],
            env=variables,
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert (refused.returncode, f"127.0.0.1:{port}" in refused.stderr) == (2, True)


def test_the_workers_of_both_queues_report_their_health(demo):
    def parts():
        connection = http.client.HTTPConnection("127.0.0.1", demo.port)
        connection.request("GET", "/health/")
        return json.load(connection.getresponse())

    wanted = ("database", "broker", "worker", "printer")
    assert wait_for(lambda: all(map(parts().get, wanted)), "a healthy installation")


def test_djangos_deployment_checks_pass_behind_https(tmp_path):
    with environment(tmp_path) as variables:
        command = [
            sys.executable,
            "-m",
            "django",
            "check",
            "--deploy",
            "--fail-level=WARNING",
            "--settings=config.settings",
        ]
        checked = subprocess.run(
            command, env=variables | {"PSIP_HTTPS": "1"}, capture_output=True, text=True
        )
    assert checked.returncode == 0, checked.stderr
