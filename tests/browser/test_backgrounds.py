"""A WMS background, from the administrator's form to the images that the browser shows."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests import gml
from tests.world import build_world, work

#: In zone 8, the project's.
EAST, NORTH = 8_400_000, 5_540_000


@pytest.fixture
def wms():
    """A service on loopback that answers with a plain green image, and keeps each request."""
    image, asked = io.BytesIO(), []
    Image.new("RGB", (512, 512), "#9c9").save(image, "PNG")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = dict(parse_qsl(urlsplit(self.path).query))
            asked.append(query | {"agent": self.headers["User-Agent"]})
            self.send_response(200)
            self.send_header("Content-Type", "image/png")
            self.end_headers()
            self.wfile.write(image.getvalue())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/wms", asked
        server.shutdown()


@pytest.fixture(autouse=True, scope="module")
def database_beside_playwright():
    """Playwright runs an event loop in this thread, and Django would refuse to query from it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


def page_of(chromium, live_server, client):
    context = chromium.new_context(base_url=live_server.url)
    cookies = client.cookies.items()
    context.add_cookies([{"name": k, "value": v.value, "url": live_server.url} for k, v in cookies])
    return context.new_page()


def test_the_browser_asks_for_a_background_in_the_projects_zone(
    live_server, chromium, wms, accessible
):
    world, (address, asked) = build_world(), wms
    plot = gml.rectangle(EAST - gml.EAST, NORTH - gml.NORTH, 40, 20, epsg=2179)
    world.deliver(world.deliverable(), gml.collection(gml.parcel("d", "999999_9.0001.1", plot)))

    page = page_of(chromium, live_server, world.browser("admin"))
    for version in ("1.3.0", "1.1.1"):
        page.goto("/backgrounds/")
        page.locator("#id_label").fill(f"Orto {version}")
        page.locator("#id_address").fill(f"{address}?REQUEST=GetMap&VERSION={version}&LAYERS=orto")
        page.get_by_role("button", name="Add").click()
        expect(page.get_by_role("link", name=f"Orto {version}")).to_be_visible()
    accessible(page)
    page.context.close()

    staff, view = world.browser("staff"), world.page("map/?scenes=latest")
    staff.get(view)
    work()
    page = page_of(chromium, live_server, staff)
    page.goto(view)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    assert asked == []  # None is on at first.
    page.locator("summary", has_text="Layers").click()
    for version, system, axes in (("1.3.0", "CRS", (NORTH, EAST)), ("1.1.1", "SRS", (EAST, NORTH))):
        page.get_by_label(f"Orto {version}").check()
        shown = page.locator(f'img.leaflet-tile-loaded[src^="{address}"][src*="VERSION={version}"]')
        expect(shown.first).to_have_js_property("naturalWidth", 512)
        request = next(request for request in asked if request["VERSION"] == version)
        assert (request[system], request["LAYERS"]) == ("EPSG:2179", "orto")
        box = [float(figure) for figure in request["BBOX"].split(",")]
        assert box == pytest.approx([*axes, *axes], abs=500) and box[0] < box[2] and box[1] < box[3]
    assert all("Chrome" in request["agent"] for request in asked)

    page.get_by_role("link", name="Print").click()
    accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    page.context.close()
