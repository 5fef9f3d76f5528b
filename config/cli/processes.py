"""Runs the web server and the workers, and stops them together."""

import contextlib
import os
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable

from config.cli.terminal import OK, say, warn
from core.launcher import module_command
from formats.messages import Refusal, msg

QUEUES = ("work", "printing")
_GRACE_SECONDS = 4


def require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except OSError as error:
        raise Refusal(
            msg(
                "Cannot listen on %(host)s:%(port)s (%(reason)s). Choose another --port.",
                host=host,
                port=port,
                reason=os.strerror(error.errno or 0),
            )
        ) from error


def web_command(host: str, port: int) -> list[str]:
    options = (
        f"--workers 2 --threads 8 --timeout 300 --graceful-timeout {_GRACE_SECONDS // 2} "
        "--log-level warning --no-control-socket --preload"
    )
    return module_command(
        "config.gunicorn_server", "config.wsgi", "--bind", f"{host}:{port}", *options.split()
    )


def worker_command(queue: str = "work") -> list[str]:
    """A worker's two threads only wait for the processes that do the jobs. A `work` worker also
    runs the periodic tasks, so there is no separate scheduler to forget."""
    options = (
        "--quiet worker --pool threads --concurrency 2 --loglevel warning "
        f"--queues {queue} --hostname {queue}@%h --without-gossip --without-mingle --without-heartbeat"
    )
    return module_command("config.celery_worker", *options.split())


def supervise(host: str, port: int, greet: Callable[[str], None]) -> int:
    """Until a signal comes or any process ends. A job that is cut short runs at the next start."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    # Each gets a process group of its own, so that it is stopped once and with all its children.
    environment = {
        **os.environ,
        "PYTHONWARNINGS": "ignore:You're running the worker with superuser",
    }
    children = [
        subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment, start_new_session=True)
        for command in (web_command(host, port), *map(worker_command, QUEUES))
    ]
    reachable = "127.0.0.1" if host == "0.0.0.0" else host  # noqa: S104 - compared, not bound
    greeted = False
    try:
        while not stop.wait(0.2):
            if any(child.poll() is not None for child in children):
                warn(msg("The web server or the worker stopped unexpectedly; see the lines above."))
                return 1
            if not greeted and _answers(reachable, port):
                greeted = True
                url = f"http://{reachable}:{port}/"
                greet(url)
                say(msg("PSIP is running at %(url)s and stops with Ctrl-C.", url=url))
        return OK
    finally:
        _stop(children)


def _answers(host: str, port: int) -> bool:
    import http.client  # Slow to import, and every command imports this module.

    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
        try:
            connection.request("GET", "/login/", headers={"Host": "localhost"})
            connection.getresponse()
        except (OSError, http.client.HTTPException):
            return False
    return True


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(max(0, deadline - time.monotonic()))
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
