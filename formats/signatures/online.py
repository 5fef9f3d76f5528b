"""Asking a certificate's issuer whether it is revoked. The only use of a network in this package."""

import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import suppress

from asn1crypto import ocsp, x509  # type: ignore[import-untyped]

from formats.signatures.statuses import Status, crl_addresses, crl_status, ocsp_status

MAX_CRL_BYTES, MAX_OCSP_BYTES = 30_000_000, 200_000
#: For one address, and for all that one examination asks.
SECONDS, TOTAL_SECONDS = 6.0, 15.0

_MAX_ADDRESSES = 3


class Enquirer:
    """Give it only certificates of a trusted chain: it contacts the addresses that they name."""

    def __init__(self) -> None:
        self._left = TOTAL_SECONDS
        self._answers: dict[tuple[str, bytes | None], bytes] = {}

    def statuses(self, certificate: x509.Certificate, issuer: x509.Certificate) -> Iterator[Status]:
        """OCSP first, since its answers are small. Each address is asked only when it is reached."""
        try:
            responders, lists = certificate.ocsp_urls, crl_addresses(certificate)
        except (ValueError, TypeError):
            return
        for address in _usable(responders):
            answer = self._ask(address, _request(certificate, issuer), MAX_OCSP_BYTES)
            if status := ocsp_status(answer, certificate, issuer):
                yield status
        for address in _usable(lists):
            if status := crl_status(self._ask(address, None, MAX_CRL_BYTES), certificate, issuer):
                yield status

    def _ask(self, address: str, body: bytes | None, limit: int) -> bytes:
        """Empty if there is no answer within the limits."""
        key, seconds = (address, body), min(SECONDS, self._left)
        if key not in self._answers and seconds > 0:
            start, got = time.monotonic(), []

            def work() -> None:
                with suppress(Exception):
                    got.append(_fetch(address, body, limit, start + seconds))

            # Waits from outside: a socket's timeout covers neither DNS nor an answer that trickles.
            thread = threading.Thread(target=work, daemon=True)
            thread.start()
            thread.join(seconds)
            self._left -= time.monotonic() - start
            self._answers[key] = got[0] if got else b""
        return self._answers.get(key, b"")


def _usable(addresses: list[str]) -> list[str]:
    web = [one for one in addresses if one.lower().startswith(("http://", "https://"))]
    return web[:_MAX_ADDRESSES]


def _request(certificate: x509.Certificate, issuer: x509.Certificate) -> bytes:
    identifier = {
        "hash_algorithm": {"algorithm": "sha1"},  # Only names the issuer; every responder knows it.
        "issuer_name_hash": certificate.issuer.sha1,
        "issuer_key_hash": issuer.public_key.sha1,
        "serial_number": certificate.serial_number,
    }
    request = ocsp.OCSPRequest({"tbs_request": {"request_list": [{"req_cert": identifier}]}})
    return bytes(request.dump())


def _fetch(address: str, body: bytes | None, limit: int, deadline: float) -> bytes:
    # These handlers alone: no other scheme is opened, and no redirect is followed.
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(urllib.request.HTTPHandler())
    opener.add_handler(urllib.request.HTTPSHandler())
    headers = {"Content-Type": "application/ocsp-request"} if body else {}
    data = bytearray()
    request = urllib.request.Request(address, body, headers)  # noqa: S310
    with opener.open(request, timeout=SECONDS) as answer:
        while answer.status == 200 and (chunk := answer.read1(1 << 16)):
            data += chunk
            if len(data) > limit or time.monotonic() > deadline:
                return b""
    return bytes(data)
