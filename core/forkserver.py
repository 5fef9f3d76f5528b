"""A process that has imported everything once, and forks a copy of itself for each task.

A fork is safe only where no other thread runs and no connection is open, so a busy worker cannot
fork by itself. It keeps this idle process for that. The process ends when its socket closes, which
happens however its owner ends. Tasks that are under way then go on to their own end.

The `forkserver` of `multiprocessing` would not do: it imports from the current folder, and always
starts from nothing.
"""

import contextlib
import gc
import os
import pkgutil
import signal
import socket
import struct
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NoReturn

from core.launcher import module_command

Task = Callable[[int], object]

#: Every request and answer is one number. A request that carries a pipe starts the task of that
#: number and is answered with its process id. One without asks for that process's exit status.
#: A second descriptor becomes the task's standard input.
_NUMBER = struct.Struct("q")


class ForkServer:
    """`prepare` names a function, as `module:name`. The server calls it once; it imports what the
    tasks need and returns the function that does one. Several threads may call `run` at once."""

    def __init__(self, prepare: str) -> None:
        self._prepare = prepare
        self._lock = threading.Lock()
        self._server: _Server | None = None

    def start_from_here(self) -> None:
        """Fork the server from this process, which spares it the imports made so far. Call it before
        any thread or connection is opened. Without it, `run` starts a server from nothing."""
        ours, theirs = socket.socketpair()
        with theirs:
            if not (pid := _fork()):
                ours.close()
                _exit_after(partial(_serve, theirs, self._prepare))
        self._server = _Server(ours, partial(os.waitpid, pid, 0))

    def run(self, number: int) -> int | None:
        """Do a task in a new process and wait for its end. Returns its exit status, or None if the
        server died meanwhile. If the server dies as it forks, the task may be started twice."""
        reading, writing = os.pipe()
        with open(reading, "rb") as lifeline:
            try:
                server, pid = self._begin(number, writing)
            finally:
                os.close(writing)
            lifeline.read()  # The task's process holds the other end for as long as it lives.
        with self._lock, contextlib.suppress(OSError):
            return server.ask(pid)
        return None

    @contextlib.contextmanager
    def talk(self, number: int) -> Iterator[socket.socket]:
        """Start a task with a socket for its standard input, and give the other end of it."""
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                server, pid = self._begin(number, theirs.fileno(), theirs.fileno())
            try:
                yield ours
            finally:
                with contextlib.suppress(OSError):
                    ours.shutdown(socket.SHUT_WR)
                    while ours.recv(1 << 16):  # The server must not be kept waiting for its end.
                        pass
                with self._lock, contextlib.suppress(OSError):
                    server.ask(pid)

    def _begin(self, number: int, *descriptors: int) -> tuple["_Server", int]:
        with self._lock:
            if self._server:
                with contextlib.suppress(OSError):
                    return self._server, self._server.ask(number, descriptors)
                dead, self._server = self._server, None
                dead.close()
            self._server = self._start_afresh()
            return self._server, self._server.ask(number, descriptors)

    def _start_afresh(self) -> "_Server":
        ours, theirs = socket.socketpair()
        with theirs:
            command = module_command(__name__, str(theirs.fileno()), self._prepare)
            return _Server(ours, subprocess.Popen(command, pass_fds=[theirs.fileno()]).wait)


class _Server:
    """The owner's side of one server process."""

    def __init__(self, channel: socket.socket, wait: Callable[[], object]) -> None:
        self._channel, self._wait = channel, wait

    def ask(self, number: int, descriptors: Sequence[int] = ()) -> int:
        socket.send_fds(self._channel, [_NUMBER.pack(number)], descriptors)
        if not (answer := self._channel.recv(_NUMBER.size)):
            raise ConnectionError("The fork server has ended.")
        return int(_NUMBER.unpack(answer)[0])

    def close(self) -> None:
        self._channel.close()
        self._wait()


def _serve(channel: socket.socket, prepare: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the owner and the tasks.
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    task: Task = pkgutil.resolve_name(prepare)()
    gc.freeze()  # A collection in a task would otherwise copy every page that it shares.
    with contextlib.suppress(ConnectionError):
        while (received := socket.recv_fds(channel, _NUMBER.size, 2))[0]:
            (number,), lifelines = _NUMBER.unpack(received[0]), received[1]
            if not lifelines:
                answer = os.waitstatus_to_exitcode(os.waitpid(number, 0)[1])
            elif answer := _fork():
                for descriptor in lifelines:
                    os.close(descriptor)
            else:
                _exit_after(partial(_do, task, number, channel, *lifelines[1:]))
            channel.sendall(_NUMBER.pack(answer))


def _do(task: Task, number: int, channel: socket.socket, stdin: int = 0) -> None:
    channel.close()
    os.dup2(stdin, 0)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if generator := sys.modules.get("numpy.random"):  # Python's own is seeded anew by the fork.
        generator.seed()
    task(number)


def _fork() -> int:
    _flush()  # Or both processes would write what is waiting.
    return os.fork()


def _exit_after(work: Callable[[], object]) -> NoReturn:
    """A forked process must never return into its parent's code, nor run its clean-up."""
    status = 1
    try:
        work()
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        _flush()
        os._exit(status)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):  # It may be closed, or on a full disk.
            stream.flush()


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])), sys.argv[2])
