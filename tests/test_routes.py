"""Walks every route as every role. A route that is not in the table fails the test."""

import re

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.lists import all_routes
from core.services import health
from tests.filled import fill_world, grow_world
from tests.routes import ROLES, ROUTES
from tests.world import build_world


def methods_of(callback):
    if hasattr(callback, "actions"):
        return [method for method in callback.actions if method != "head"]
    view = getattr(callback, "view_class", None)
    return [
        method
        for method in ("get", "post")
        if view is None or (hasattr(view, method) and method in view.http_method_names)
    ]


FOUND = list(all_routes())


@pytest.fixture(autouse=True)
def healthy(monkeypatch):
    """No worker runs here, and the probe would rightly answer 503."""
    monkeypatch.setattr(health, "examine", list)


@pytest.fixture(scope="module")
def filled(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        world = build_world()
        yield world, fill_world(world)
        transaction.set_rollback(True)


def address(name, parameters, world, records):
    route = ROUTES[name]
    known = {
        "project_id": world.project.pk,
        "pk": route.record and records[route.record].pk,
        "part": route.part and records[route.part].pk,
        "signature": records["signature"].pk,
        **route.arguments,
    }
    path = reverse(name, kwargs={parameter: known[parameter] for parameter in parameters})
    return f"{path}?{route.query.format(contractor=world.firm.pk)}"


def test_the_table_lists_every_route_and_no_other():
    assert sorted(name for name, _, _ in FOUND) == sorted(ROUTES)


@pytest.mark.parametrize(
    ("name", "parameters", "callback"), FOUND, ids=[route[0] for route in FOUND]
)
def test_each_role_gets_what_it_may_and_no_more(filled, db, name, parameters, callback):
    world, _records = filled
    route, url = ROUTES[name], address(name, parameters, *filled)
    for method in methods_of(callback):
        allowed = route.read if method == "get" else route.write
        for role in ROLES:
            with transaction.atomic():
                client = world.api(role) if name.startswith("api:") else world.browser(role)
                answer = getattr(client, method)(url)
                transaction.set_rollback(True)
            status, who = answer.status_code, f"{method} {url} as {role}"
            to_login = status == 302 and answer.url.startswith("/login/?next=")
            if role in allowed:
                assert status in (
                    (200, 302) if method == "get" else (200, 201, 202, 204, 302, 400)
                ), who
                assert not to_login, who
            elif role == "stranger":
                assert status == 401 or to_login, who
            elif role == "outsider" and "project_id" in parameters:
                assert status == 404, who
            else:
                assert status in (403, 404), who


READABLE = [route for route in FOUND if "get" in methods_of(route[2]) and ROUTES[route[0]].read]


def test_no_page_or_list_makes_more_queries_as_the_project_grows(filled, db):
    world, records = filled

    def count_all():
        counts = {}
        for name, parameters, _ in READABLE:
            role = next(role for role in ROLES if role in ROUTES[name].read)
            client = world.api(role) if name.startswith("api:") else world.browser(role)
            url = address(name, parameters, world, records)
            client.get(url)
            with CaptureQueriesContext(connection) as queries:
                client.get(url)
            counts[name] = len(queries)
        return counts

    before = count_all()
    grow_world(world, records)
    assert {name: count for name, count in count_all().items() if count > before[name]} == {}


@pytest.mark.parametrize(
    ("name", "parameters", "callback"), READABLE, ids=[route[0] for route in READABLE]
)
def test_pages_sort_export_and_shrug_off_odd_queries(filled, db, name, parameters, callback):
    world, _ = filled
    role = next(role for role in ROLES if role in ROUTES[name].read)
    client = world.api(role) if name.startswith("api:") else world.browser(role)
    url = address(name, parameters, *filled)
    first = client.get(url)
    is_page = first.get("Content-Type", "").startswith("text/html")
    assert not is_page or "<script>alert" not in first.text
    queries = [
        "q=%00",
        "q=%25'%22",
        "page=x",
        "page=999999999999999999999",
        "sort=password",
        "per_page=0",
    ]
    if is_page:
        columns = set(re.findall(r"sort=-?(\w+)", first.text))
        queries += [f"sort={sign}{column}" for column in columns for sign in ("", "-")]
        queries += ["export=xlsx", "export=csv"] if "export=csv" in first.text else []
    for query in queries:
        assert client.get(f"{url}&{query}").status_code < 500, query
