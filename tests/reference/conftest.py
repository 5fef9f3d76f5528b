import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.files.get(self.path)
        if callable(answer):
            answer(self)
        else:
            self.reply(404 if answer is None else 200, answer or b"")

    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture
def serve(monkeypatch):
    """Starts a web server on this machine that answers with the given files, or functions."""
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    servers = []

    def serve(files):
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.files, server.asked = files, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        return server

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="session")
def official(shared):
    """The official schemas, by their paths."""
    folder = shared / "formats" / "xsd"
    return {f.relative_to(folder).as_posix(): f.read_bytes() for f in folder.rglob("*.xsd")}


@pytest.fixture
def mirror(serve, official, settings):
    """A local stand-in for the publishers' servers, which downloads are pointed at."""
    server = serve({path.removeprefix("external"): data for path, data in official.items()})
    settings.REFERENCE_MIRROR, settings.REFERENCE_DOWNLOADS = server.url, True
    return server
