"""Downloads from a fixed list of hosts, or from their mirror, within limits."""

import http.client
import ssl
import threading
import time
import urllib.request
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urljoin, urlsplit

from core.version import VERSION
from formats.messages import Message, Refusal, excerpt, located, msg

_REDIRECTS = (301, 302, 303, 307, 308)
_MAX_REDIRECTS = 5
#: A server that sends nothing for this many seconds is given up.
_SILENCE = 20
_TOO_SLOW = msg("the server did not answer in time.")


@dataclass(frozen=True)
class Limits:
    """What one download may take. All but `file_bytes` count its files together."""

    file_bytes: int = 5_000_000
    total_bytes: int = 30_000_000
    files: int = 200
    seconds: float = 300


class _Failed(Exception):
    """One file could not be had. The argument is the cause, as a `Message`."""


class Fetcher:
    """Gets the files of one download. The variables `https_proxy` and `no_proxy` are honoured.

    With a mirror, `https://HOST/PATH` is asked for as `MIRROR/HOST/PATH`, and no other host is
    contacted. `progress` is told how many files are done and which address is next.
    """

    def __init__(
        self,
        hosts: Sequence[str],
        limits: Limits,
        mirror: str = "",
        progress: Callable[[int, str], None] = lambda count, address: None,
    ) -> None:
        self._hosts, self._limits, self._mirror, self._progress = hosts, limits, mirror, progress
        self._deadline = time.monotonic() + limits.seconds
        self._count = self._bytes = 0
        # These handlers alone: no other scheme is opened, and no redirect is followed unseen.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler())
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.HTTPSHandler())
        self._opener.add_handler(urllib.request.UnknownHandler())
        self._opener.addheaders = [("User-Agent", f"PSIP/{VERSION}")]

    def actual(self, address: str) -> str:
        """The address that is asked for in the place of a publisher's."""
        return f"{self._mirror}/{address.partition('://')[2]}" if self._mirror else address

    def allows(self, address: str) -> bool:
        """Whether a request, or a redirect, may go to this address."""
        parts = urlsplit(address)
        if self._mirror:
            return parts[:2] == urlsplit(self._mirror)[:2]
        return parts.scheme == "https" and parts.netloc in self._hosts

    def get(self, address: str) -> bytes:
        """The file at a publisher's address. Any failure is a `Refusal` that names the cause."""
        actual = self.actual(address)
        self._progress(self._count, actual)
        self._count += 1
        try:
            if urlsplit(address).netloc not in self._hosts or not self.allows(actual):
                raise _Failed(msg("this is not the address of a known publisher."))
            if self._count > self._limits.files:
                most = self._limits.files
                raise _Failed(msg("a download may take at most %(count)s files.", count=most))
            return self._in_time(actual)
        except _Failed as failure:
            raise Refusal(located(failure.args[0], actual)) from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise Refusal(located(_cause(error), actual)) from None

    def _in_time(self, address: str) -> bytes:
        """Waits from outside: a socket's timeout covers neither DNS nor an answer that trickles."""
        answer: Future[bytes] = Future()

        def work() -> None:
            try:
                answer.set_result(self._follow(address))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        if not wait([answer], max(0, self._deadline - time.monotonic())).done:
            raise _Failed(_TOO_SLOW)
        return answer.result()

    def _follow(self, address: str) -> bytes:
        for _ in range(_MAX_REDIRECTS + 1):
            with self._opener.open(address, timeout=_SILENCE) as answer:
                if answer.status == 200:
                    return self._read(answer)
                if answer.status not in _REDIRECTS:
                    raise HTTPError(address, answer.status, answer.reason, answer.headers, None)
                address = urljoin(address, answer.headers.get("Location", ""))
            if not self.allows(address):
                cause = msg(
                    "the server redirects to %(address)s, which PSIP may not contact.",
                    address=excerpt(address, 200),
                )
                raise _Failed(cause)
        raise _Failed(msg("the server redirects too many times."))

    def _read(self, answer: Any) -> bytes:
        data = bytearray()
        while chunk := answer.read1(1 << 16):
            data += chunk
            self._bytes += len(chunk)
            if len(data) > self._limits.file_bytes or self._bytes > self._limits.total_bytes:
                raise _Failed(msg("the server sends more than this download may take."))
            if time.monotonic() > self._deadline:
                raise _Failed(_TOO_SLOW)
        if answer.length:  # What is left of the length that the server announced.
            raise http.client.IncompleteRead(b"")
        return bytes(data)


def _cause(error: Exception) -> Message:
    if isinstance(error, HTTPError):
        return msg("the server answered with error %(status)s.", status=error.code)
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, TimeoutError):
        return _TOO_SLOW
    if isinstance(reason, ssl.SSLCertVerificationError):
        return msg(
            "the server's certificate is not trusted here. If the office's proxy inspects "
            "traffic, name its certificate in SSL_CERT_FILE."
        )
    if isinstance(reason, http.client.IncompleteRead):
        return msg("the connection broke before the file's end.")
    return msg(
        "there is no connection. The network may be closed, or need a proxy (%(reason)s).",
        reason=excerpt(str(reason), 120),
    )
