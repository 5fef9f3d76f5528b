"""The address of a WMS service, as an administrator types or pastes it. Nothing is requested."""

import ipaddress
import re
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from formats.messages import Refusal, msg

#: What a request says for itself. Other parameters, such as MapServer's `map`, name the service.
_STANDARD = {
    *("SERVICE", "REQUEST", "VERSION", "WMTVER", "ACCEPTVERSIONS", "UPDATESEQUENCE", "EXCEPTIONS"),
    *("LAYERS", "STYLES", "CRS", "SRS", "BBOX", "WIDTH", "HEIGHT"),
    *("FORMAT", "TRANSPARENT", "BGCOLOR"),
}
#: All that a content security policy can name as a host.
_HOST = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*")
_PORTS = {"http": 80, "https": 443}


class Address(NamedTuple):
    #: The scheme, host and port, in characters that are safe in a header.
    origin: str
    path: str
    #: The service's own parameters.
    own: dict[str, str]
    #: Those of the pasted request, by their names in capitals.
    request: dict[str, str]

    @property
    def service(self) -> str:
        """The address without the pasted request."""
        return self.origin + self.path + (f"?{urlencode(self.own, safe='/:,')}" if self.own else "")


def read_address(text: str) -> Address:
    """Take apart a service's address, or a GetCapabilities or GetMap request to it."""
    text = text.strip().replace("&amp;", "&")  # As copied from the service's XML.
    malformed = Refusal(
        msg("Give the whole address of the service, beginning with https:// or http://.")
    )
    try:
        parts = urlsplit(text)
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise malformed from None
    if parts.scheme not in _PORTS or not host or port == 0 or not text.isprintable():
        raise malformed
    if "@" in parts.netloc:
        raise Refusal(msg("The address must not hold a user name or password: every user sees it."))
    if not _is_host(host):
        raise Refusal(
            msg(
                "The server's name may hold only letters, digits, hyphens and dots, "
                "or be an IPv4 address."
            )
        )
    pairs = parse_qsl(parts.query, keep_blank_values=True)
    request = {name.upper(): value for name, value in pairs if name.upper() in _STANDARD}
    if (service := request.get("SERVICE", "").upper()) not in ("", "WMS"):
        raise Refusal(msg("This is the address of a %(kind)s service, not WMS.", kind=service[:20]))
    origin = f"{parts.scheme}://{host}" + (
        f":{port}" if port not in (None, _PORTS[parts.scheme]) else ""
    )
    own = {name: value for name, value in pairs if name.upper() not in _STANDARD}
    return Address(origin, quote(parts.path or "/", safe="/%:@,;=+"), own, request)


def _is_host(host: str) -> bool:
    if not _HOST.fullmatch(host):
        return False
    if host.rpartition(".")[2].isdigit():  # A browser reads it as an IP address.
        try:
            ipaddress.IPv4Address(host)
        except ValueError:
            return False
    return True
