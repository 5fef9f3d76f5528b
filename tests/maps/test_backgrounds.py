import re
import socket

import pytest
from auditlog.models import LogEntry
from django.core.exceptions import PermissionDenied
from hypothesis import given
from hypothesis import strategies as st

from formats.messages import Refusal
from maps import backgrounds
from maps.models import Background
from maps.wms import read_address

PASTED = (
    " HTTPS://Mapy.Example.org:443/cgi-bin/wms?map=/dane/powiat.map&amp;service=wms&Request=GetMap"
    "&version=1.1.1&layers=orto,%20dzia%C5%82ki&SRS=EPSG:2180&BBOX=1,2,3,4&format=image%2Fjpeg#x"
)
API = "/api/v1/map-backgrounds/"


def add(world, **values):
    values = {"label": "Orto", "address": "https://example.org/wms", "layers": "a"} | values
    return backgrounds.save_background(user=world.admin, values=values)


def image_sources(response):
    return re.search("img-src ([^;]*);", response["Content-Security-Policy"])[1]


def test_a_pasted_request_fills_the_form_and_the_server_asks_nobody(world, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("a name was looked up"))
    admin = world.browser("admin")
    assert "None, so maps load nothing" in admin.get("/backgrounds/").text
    admin.post("/backgrounds/", {"label": "Powiat", "address": PASTED, "attribution": "Starosta"})
    assert backgrounds.for_page("2000/24") == [
        {
            "id": Background.objects.get().pk,
            "label": "Powiat",
            "url": "https://mapy.example.org/cgi-bin/wms",
            "params": {
                "map": "/dane/powiat.map",
                "SERVICE": "WMS",
                "REQUEST": "GetMap",
                "VERSION": "1.1.1",
                "LAYERS": "orto,działki",
                "STYLES": "",
                "SRS": "EPSG:2179",
                "FORMAT": "image/jpeg",
                "TRANSPARENT": "FALSE",
            },
            "north_first": False,
            "attribution": "Starosta",
        }
    ]


def test_version_1_3_puts_north_first_in_every_zone(world):
    add(world)
    for code, meridian in enumerate((15, 18, 21, 24), 2176):
        (offered,) = backgrounds.for_page(f"2000/{meridian}")
        assert offered["north_first"] and offered["params"]["CRS"] == f"EPSG:{code}"
    assert backgrounds.for_page("") == []


def test_the_policy_opens_for_those_servers_and_on_map_pages_alone(world):
    staff = world.browser("staff")
    assert image_sources(staff.get(world.page("map/"))) == "'self' data:"
    add(world)
    other = add(world, label="Powiat", address="http://żółw.example:8080/a;b c")
    opened = "'self' data: http://xn--w-uga1v8h.example:8080 https://example.org"
    assert image_sources(staff.get(world.page("map/"))) == opened
    assert image_sources(staff.get(world.page("materials/"))) == "'self' data:"
    world.browser("admin").post(f"/backgrounds/{other.pk}/", {"delete": ""})
    assert image_sources(staff.get(world.page("map/"))) == "'self' data: https://example.org"


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("example.org/wms", "beginning with https://"),
        ("javascript:alert(1)", "beginning with https://"),
        ("https://example.org:port/", "beginning with https://"),
        ("https://example.org\r\nSet-Cookie: a", "beginning with https://"),
        ("https://example.org; script-src *", "only letters"),
        ("https://*.example.org/", "only letters"),
        ("https://example.org\\.example.com/", "only letters"),
        ("https://[2001:db8::1]/", "IPv4"),
        ("https://192.0.2/", "IPv4"),
        ("https://jan:tajne@example.org/", "password"),
        ("https://example.org/?SERVICE=WMTS", "WMTS service"),
    ],
)
def test_a_bad_address_is_refused_with_its_cause(address, words):
    with pytest.raises(Refusal, match=words):
        read_address(address)


@given(st.text("ab1.-:/@;,*' \\%?#[]\n＊；ż", max_size=14))
def test_no_address_gives_more_than_one_origin_and_each_reads_back(rest):
    try:
        address = read_address(f"https://{rest}")
    except Refusal:
        return
    assert re.fullmatch(r"https://[a-z0-9.-]+(:\d+)?", address.origin)
    assert read_address(address.service) == address


def test_the_form_marks_the_field_at_fault(world):
    add(world)
    for values, field in [
        ({"label": "Inne", "address": "https://example.org/?REQUEST=GetCapabilities"}, "layers"),
        ({"label": "Inne", "address": "ftp://example.org/", "layers": "a"}, "address"),
        ({"label": "Orto", "address": "https://example.org/", "layers": "a"}, "label"),
    ]:
        form = world.browser("admin").post("/backgrounds/", values).context["form"]
        assert list(form.errors) == [field]
    assert Background.objects.count() == 1


def test_the_api_adds_changes_and_removes_on_record(world):
    api = world.api("admin")
    added = api.post(API, {"label": "Powiat", "address": PASTED}).json()
    assert (added["version"], added["format"]) == ("1.1.1", "image/jpeg")
    one = f"{API}{added['id']}/"
    assert api.patch(one, {"version": "1.3.0"}).json() == added | {"version": "1.3.0"}
    assert list(api.patch(one, {"address": "wms"}).json()) == ["address"]
    assert api.delete(one).status_code == 204
    entries = LogEntry.objects.get_for_model(Background).order_by("pk")
    assert [(e.action, e.actor) for e in entries] == [(n, world.admin) for n in range(3)]


def test_only_an_administrator_may(world):
    with pytest.raises(PermissionDenied):
        backgrounds.save_background(user=world.manager, values={})
    with pytest.raises(PermissionDenied):
        backgrounds.remove_background(user=world.manager, background=add(world))
