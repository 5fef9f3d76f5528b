"""Makes and examines signatures in a short-lived process with limits on memory and time.

A PDF that is built to exhaust a parser then costs that process and never the web server. Importing
pyHanko takes longer than most examinations, so each process is forked from one that has done it.
Arguments and results pass through a socket: a key or a password reaches no file or command line.
"""

import os
import pickle
import pkgutil
import resource
import signal
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import ParamSpec, TypeVar, cast

from core.forkserver import ForkServer, Task
from formats import signatures
from formats.confined import MAX_MEMORY, Failed
from formats.messages import Refusal

MAX_SECONDS = 90
#: Besides `MAX_MEMORY`, a call may hold this many copies of the files that it is given.
_COPIES = 4
#: How many calls one server process has running at a time. Other requests wait their turn.
_TURNS = threading.BoundedSemaphore(3)
_LIBRARIES = ("pyhanko.sign.signers", "pyhanko.sign.validation")

P = ParamSpec("P")
T = TypeVar("T")


def confined(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Call a module's function, which must need no Django, in the limited process.

    A `Refusal` that it raises is raised here. Any other error, a crash or a limit raises `Failed`.
    """
    request = pickle.dumps((MAX_SECONDS, function, args, kwargs))
    try:
        with _TURNS, _server(os.getpid()).talk(MAX_MEMORY + _COPIES * len(request)) as channel:
            channel.sendall(request)
            with channel.makefile("rb") as answer:
                result = pickle.load(answer)  # noqa: S301 - written by `_answer`
    except (OSError, EOFError, pickle.UnpicklingError):
        raise Failed("The process was stopped, or crashed.") from None
    if isinstance(result, Refusal | Failed):
        raise result
    return cast(T, result)


@cache
def _server(owner: int) -> ForkServer:
    """One for each process, since a forked one must not talk through its parent's socket."""
    return ForkServer(f"{__name__}:prepare")


def prepare() -> Task:
    """Import what the calls need. The server does this once, before it forks."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    own = pkgutil.walk_packages(signatures.__path__, f"{signatures.__name__}.")
    for name in (*_LIBRARIES, *(module.name for module in own)):
        import_module(name)
    return _answer


def _answer(memory: int) -> None:
    for kind, limit in ((resource.RLIMIT_DATA, memory), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):  # A lower limit stands already.
            resource.setrlimit(kind, (limit, limit))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)  # It ends even a loop in a native library.
    with socket.socket(fileno=0) as channel:
        with channel.makefile("rb") as request:
            seconds, function, args, kwargs = pickle.load(request)  # noqa: S301 - from `confined`
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            result = function(*args, **kwargs)
        except Refusal as refusal:
            result = refusal
        except Exception as error:  # Only its name: its text may quote a certificate.
            result = Failed(type(error).__name__)
        channel.sendall(pickle.dumps(result))
