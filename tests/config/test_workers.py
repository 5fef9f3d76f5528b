"""`psip serve` and a second worker, started in a folder full of an office's own Python files."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller

from benchmarks.rig import Rig, descendants, free_port, job_processes, wait_for
from benchmarks.witness import column
from core.launcher import module_command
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
#: Loaded by every process. The mail goes each second and not each minute. A job's process waits
#: as it connects to the database, for as long as the file `hold` is there.
HURRIED = """
import time, traceback
from django.db.backends.signals import connection_created
from config.settings import *

CELERY_BEAT_SCHEDULE["mail"]["schedule"] = 1

def hold(**_):
    calls = {(frame.f_globals["__name__"], frame.f_code.co_name) for frame, _ in traceback.walk_stack(None)}
    while ("core.services.jobs", "run") in calls and (DATA_DIR / "hold").exists():
        time.sleep(0.05)

connection_created.connect(hold)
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
        rig.install()
        rig.variables["PYTHONPATH"] += f"{os.pathsep}{folder}"
        rig.variables["DJANGO_SETTINGS_MODULE"] = "hurried"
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


def jobs_under_way(rig):
    return {pid: job for part in rig.parts.values() for pid, job in job_processes(part.pid).items()}


@contextlib.contextmanager
def holding_jobs(rig):
    """Within the block no job ends."""
    (hold := rig.folder / "hold").touch()
    try:
        yield
    finally:
        hold.unlink()


def done(rig, count):
    return (
        all_run(rig) and len(column(rig, "SELECT id FROM core_job WHERE state = 'done'")) >= count
    )


def test_periodic_tasks_go_on_while_every_worker_is_busy_and_mail_is_sent_once(rig):
    def all_busy():
        found = jobs_under_way(rig)
        return all_run(rig) and len(found) == 4 and found

    subjects = Subjects()
    mail = Controller(
        subjects,
        "127.0.0.1",
        int(rig.variables["PSIP_SMTP_PORT"]),
        server_hostname="localhost",
        ready_timeout=60,
    )
    mail.start()
    try:
        with holding_jobs(rig):
            for title in "ABCD":
                rig.calculate(title)
            held = wait_for(all_busy, "four jobs to start")
            left_over = rig.folder / "scratch" / "job-0-1-killed"
            left_over.mkdir()
            script = module_command("django", "shell", "-v0", "-c", ADD_NOTICES)
            subprocess.run(script, env=rig.variables, check=True)
            wait_for(lambda: len(set(subjects)) == 40, "the mail", 60)
            wait_for(lambda: not left_over.exists(), "the sweep", 60)
            assert jobs_under_way(rig) == held
        wait_for(lambda: done(rig, 4), "the jobs")
    finally:
        mail.stop()
    assert len(subjects) == 40


@pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
def test_jobs_are_forked_from_a_process_with_one_thread_and_no_connection_which_is_replaced(rig):
    worker = rig.parts["work"].pid
    wait_for(lambda: not jobs_under_way(rig), "the earlier jobs")
    (server,) = descendants(worker)
    held = [path.readlink().name for path in Path(f"/proc/{server}/fd").iterdir()]
    assert [name.partition(":")[0] for name in held if name not in ("null", "work.log")] == [
        "socket"
    ]
    assert len(list(Path(f"/proc/{server}/task").iterdir())) == 1

    os.kill(server, signal.SIGKILL)
    before = len(column(rig, "SELECT id FROM core_job WHERE state = 'done'"))
    with holding_jobs(rig):
        for title in "EFG":  # One more than the other worker can take.
            rig.calculate(title)
        wait_for(lambda: job_processes(worker), "a job in this worker")
    wait_for(lambda: done(rig, before + 3), "the jobs")
    assert server not in descendants(worker)


def test_a_part_of_a_long_form_is_printed_there_too(rig):
    page = rig.folder / "part.html"
    page.write_text("<p>Zażółć", "utf-8")
    _print_apart(page, tagged=False)
    assert page.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
