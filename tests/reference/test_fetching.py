import socket
import threading

import pytest

from core.reference.fetching import Fetcher, Limits
from formats.messages import Refusal

HOST = "publisher.invalid"
ADDRESS, PATH = f"https://{HOST}/a", f"/{HOST}/a"


def fetcher(server, **limits):
    return Fetcher([HOST], Limits(**limits), server.url)


def redirect(address):
    return lambda handler: handler.reply(302, Location=address)


@pytest.mark.parametrize(
    ("address", "allowed"),
    [
        (ADDRESS, True),
        (f"http://{HOST}/a", False),
        (f"https://{HOST}:8443/a", False),
        (f"https://{HOST}@other.invalid/a", False),
        (f"https://{HOST}.other.invalid/a", False),
        ("file:///a", False),
    ],
)
def test_without_a_mirror_only_the_publishers_https_is_allowed(address, allowed):
    assert Fetcher([HOST], Limits()).allows(address) == allowed


def test_a_mirror_is_asked_only_for_the_listed_hosts(serve):
    server = serve({})
    with pytest.raises(Refusal, match="not the address of a known publisher"):
        fetcher(server).get("https://other.invalid/a")
    assert not server.asked


def test_a_redirect_is_followed_only_within_the_list(serve):
    other = serve({"/b": b"theirs"})
    server = serve({PATH: redirect("/b"), "/b": b"ours"})
    assert fetcher(server).get(ADDRESS) == b"ours"
    server.files[PATH] = redirect(f"{other.url}/b")
    with pytest.raises(Refusal, match="may not contact"):
        fetcher(server).get(ADDRESS)
    assert not other.asked


@pytest.mark.parametrize(
    ("answer", "limits", "cause"),
    [
        (None, {}, "error 404"),
        (redirect(PATH), {}, "too many times"),
        (lambda handler: handler.reply(200, b"ab", **{"Content-Length": 9}), {}, "broke before"),
        (b"12345", {"file_bytes": 4}, "more than this download may take"),
        (b"12345", {"total_bytes": 9}, "more than this download may take"),
        (b"12345", {"files": 1}, "at most 1 files"),
    ],
)
def test_a_failure_names_the_address_and_the_cause(serve, answer, limits, cause):
    source = fetcher(serve({PATH: answer}), **limits)
    with pytest.raises(Refusal, match=f"{PATH}: .*{cause}"):
        [source.get(ADDRESS) for _ in range(2)]


def test_a_silent_server_is_given_up(serve):
    over = threading.Event()
    with pytest.raises(Refusal, match="did not answer in time"):
        fetcher(serve({PATH: lambda handler: over.wait(30)}), seconds=0.05).get(ADDRESS)
    over.set()


def test_a_closed_network_is_said_plainly(serve):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(Refusal, match="The network may be closed"):
            Fetcher([HOST], Limits(), mirror).get(ADDRESS)


def test_the_proxy_variables_are_honoured(serve, monkeypatch):
    server = serve({PATH: b"direct"})
    monkeypatch.setenv("http_proxy", serve({server.url + PATH: b"by proxy"}).url)
    assert fetcher(server).get(ADDRESS) == b"by proxy"
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    assert fetcher(server).get(ADDRESS) == b"direct"
