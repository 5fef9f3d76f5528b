"""`psip serve` and a second worker, started in a folder full of an office's own Python files."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
from aiosmtpd.controller import Controller

from benchmarks.rig import Rig, descendants, free_port, wait_for
from benchmarks.witness import column
from core.pdf.registers import _print_apart
from tests.servers import environment

#: As the `psip` that pip installs starts: without the current folder on the import path.
INSTALLED = [sys.executable, "-P", "-c", "import config.cli; exit(config.cli.main())"]
STRAYS = (
    *("config.py", "core/__init__.py", "django.py", "celery.py", "gunicorn.conf.py"),
    *("formats.py", "weasyprint.py", "kombu.py", "csv.py"),
)
ADD_NOTICES = """
from projects.models import Notice
from core.models import User
from formats.messages import msg
User.objects.update(email="ktos@example.org")
Notice.objects.bulk_create(
    Notice(project_id=1, user_id=1, message=msg(f"Notice {n}").to_json(), path="/", to_mail=True)
    for n in range(40)
)
"""
#: Loaded by every process. The mail goes each second and not each minute.
HURRIED = """
from config.settings import *
CELERY_BEAT_SCHEDULE["mail"]["schedule"] = 1
"""


class Subjects(list):
    async def handle_DATA(self, server, session, envelope):
        self.extend(line for line in envelope.content.splitlines() if b"] Notice" in line)
        return "250 OK"


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder, office = tmp_path_factory.mktemp("workers"), tmp_path_factory.mktemp("office")
    for name in STRAYS:
        (office / name).parent.mkdir(exist_ok=True)
        (office / name).write_text(f"raise SystemExit('The stray {name} was run.')")
    (folder / "hurried.py").write_text(HURRIED)
    with environment(folder) as variables, pytest.MonkeyPatch.context() as patch:
        variables |= {"PSIP_SMTP_HOST": "127.0.0.1", "PSIP_SMTP_PORT": str(free_port())}
        rig = Rig(variables | {"PSIP_SMTP_PLAIN": "1", "PSIP_JOB_SILENCE": "8"}, own_redis=False)
        rig.variables["PYTHONPATH"] += f"{os.pathsep}{folder}"
        rig.variables["DJANGO_SETTINGS_MODULE"] = "hurried"
        fill = [sys.executable, "-c", "import benchmarks.rig as rig; rig.fill()"]
        rig.tokens = json.loads(subprocess.check_output(fill, env=rig.variables).splitlines()[-1])
        rig.commands = {
            "serve": [*INSTALLED, "serve", "--port", str(rig.port)],
            "work": [*INSTALLED, "worker", "--queue", "work"],
        }
        patch.chdir(office)
        try:
            for name in rig.commands:
                rig.start(name)
            wait_for(lambda: all_run(rig) and rig.answers(), "the web server")
            yield rig
        finally:
            for process in rig.parts.values():
                process.terminate()
                process.wait(60)


def all_run(rig):
    logs = "".join(log.read_text() for log in rig.folder.glob("*.log"))
    assert "stray" not in logs
    assert all(process.poll() is None for process in rig.parts.values()), logs
    return True


def job_processes(rig):
    found = {
        pid: command
        for part in rig.parts.values()
        for pid, command in descendants(part.pid).items()
    }
    return {pid for pid, command in found.items() if "run_job" in command}


def done(rig, count):
    return (
        all_run(rig) and len(column(rig, "SELECT id FROM core_job WHERE state = 'done'")) >= count
    )


def test_periodic_tasks_go_on_while_every_worker_is_busy_and_mail_is_sent_once(rig):
    def holding(count):
        for pid in job_processes(rig) - held:
            os.kill(pid, signal.SIGSTOP)  # Now it is a job that takes as long as the test likes.
            held.add(pid)
        return all_run(rig) and len(held) >= count

    held, subjects = set(), Subjects()
    mail = Controller(
        subjects,
        "127.0.0.1",
        int(rig.variables["PSIP_SMTP_PORT"]),
        server_hostname="localhost",
        ready_timeout=60,
    )
    mail.start()
    try:
        for count, title in enumerate("ABCD", 1):
            rig.calculate(title)
            wait_for(partial(holding, count), "a job to start")
        left_over = rig.folder / "scratch" / "job-0-1-killed"
        left_over.mkdir()
        script = [sys.executable, "-P", "-m", "django", "shell", "-v0", "-c", ADD_NOTICES]
        subprocess.run(script, env=rig.variables, check=True)
        wait_for(lambda: len(set(subjects)) == 40, "the mail", 60)
        wait_for(lambda: not left_over.exists(), "the sweep", 60)
        assert job_processes(rig) == held
    finally:
        for pid in held:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGCONT)
        try:
            wait_for(lambda: done(rig, len(held)), "the jobs")
        finally:
            mail.stop()
    assert len(subjects) == 40


def test_a_part_of_a_long_form_is_printed_there_too(rig):
    page = rig.folder / "part.html"
    page.write_text("<p>Zażółć", "utf-8")
    _print_apart(page)
    assert page.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
