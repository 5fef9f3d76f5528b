"""Walks every route as every role. A route that is not in the table fails the test."""

import re
from copy import deepcopy
from http.cookies import SimpleCookie

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.lists import all_routes
from core.services import health
from projects.forms import ForFirm
from tests import canaries
from tests.filled import fill_world, grow_world
from tests.roles import ROLES
from tests.routes import ROUTES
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


@pytest.fixture(scope="module")
def readers(filled, django_db_blocker):
    with django_db_blocker.unblock():
        return canaries.readers(*filled)


@pytest.fixture(scope="module")
def client_of(filled, django_db_blocker):
    """Gives a role's client for a route. Each role signs in once, and each request starts anew."""
    with django_db_blocker.unblock():
        clients = {role: (filled[0].browser(role), filled[0].api(role)) for role in ROLES}
        for _, api in clients.values():
            api.get("/api/v1/me/")  # Or each request would note the token's first use again.
    cookies = {role: deepcopy(browser.cookies) for role, (browser, _) in clients.items()}

    def client_of(role, name):
        browser, api = clients[role]
        browser.cookies, api.cookies = deepcopy(cookies[role]), SimpleCookie()
        return api if name.startswith("api:") else browser

    return client_of


def leaks(answer, role, readers):
    hidden = [word for word, roles in readers.items() if role not in roles]
    return canaries.found_in(answer.getvalue(), hidden) if hidden else set()


def address(name, parameters, world, records, **variant):
    route = ROUTES[name]
    known = {
        "project_id": world.project.pk,
        "pk": route.record and records[route.record].pk,
        "part": route.part and records[route.part].pk,
        "signature": records["signature"].pk,
        **route.arguments,
        **variant,
    }
    path = reverse(name, kwargs={parameter: known[parameter] for parameter in parameters})
    return f"{path}?{route.query.format(contractor=world.firm.pk)}"


def test_the_table_lists_every_route_and_no_other():
    assert sorted(name for name, _, _ in FOUND) == sorted(ROUTES)


@pytest.mark.parametrize(
    ("name", "parameters", "callback"), FOUND, ids=[route[0] for route in FOUND]
)
def test_each_role_gets_what_it_may_and_no_more(
    filled, client_of, readers, db, name, parameters, callback
):
    route, url = ROUTES[name], address(name, parameters, *filled)
    for method in methods_of(callback):
        allowed = route.read if method == "get" else route.write
        for role in ROLES:
            with transaction.atomic():
                answer = getattr(client_of(role, name), method)(url)
                transaction.set_rollback(True)
            status, who = answer.status_code, f"{method} {url} as {role}"
            assert not leaks(answer, role, readers), who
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


def test_no_page_or_list_makes_more_queries_as_the_project_grows(filled, client_of, db):
    world, records = filled

    def count_all():
        counts = {}
        for name, parameters, _ in READABLE:
            role = next(role for role in ROLES if role in ROUTES[name].read)
            client = client_of(role, name)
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
def test_pages_sort_export_and_shrug_off_odd_queries(
    filled, client_of, db, name, parameters, callback
):
    role = next(role for role in ROLES if role in ROUTES[name].read)
    client = client_of(role, name)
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


def files_of(name, parameters, callback, filled, role):
    """The answers with a route's other files: a table's exports, its variants and its downloads."""
    world, route, url = filled[0], ROUTES[name], address(name, parameters, *filled)
    addresses = {address(name, parameters, *filled, **variant) for variant in route.variants}
    if hasattr(getattr(callback, "view_class", None), "export_name"):
        addresses |= {f"{url}&export=csv", f"{url}&export=xlsx"}
    addresses.discard(url)
    if not (addresses or route.downloads):
        return
    client = world.api(role) if name.startswith("api:") else world.browser(role)
    yield from map(client.get, sorted(addresses))
    for form in route.downloads:
        answer = client.post(url, {k: v.format(contractor=world.firm.pk) for k, v in form.items()})
        assert answer.status_code != 200 or "Content-Disposition" in answer, "the form was refused"
        yield answer


def leaks_in_files(route, filled, readers):
    """By role, among those who may open the route. The walk above sees the others refused."""
    found = {
        role: {
            word
            for answer in files_of(*route, filled, role)
            for word in leaks(answer, role, readers)
        }
        for role in ROUTES[route[0]].read - {"stranger"}
    }
    return {role: words for role, words in found.items() if words}


def test_no_export_layer_or_pdf_holds_a_record_that_its_list_hides(filled, readers, db):
    found = {route[0]: leaks_in_files(route, filled, readers) for route in READABLE}
    assert {name: leaked for name, leaked in found.items() if leaked} == {}


def test_every_download_form_is_filled_in_by_the_walk():
    templates = {
        name: getattr(getattr(callback, "view_class", None), "template_name", "")
        for name, _, callback in FOUND
    }
    forms = {name for name, template in templates.items() if template == "core/download_form.html"}
    assert forms
    assert forms <= {name for name, route in ROUTES.items() if route.downloads}


def test_the_walk_catches_a_spreadsheet_that_forgets_membership(filled, readers, db, monkeypatch):
    monkeypatch.delattr(ForFirm, "clean")
    route = next(route for route in FOUND if route[0] == "findings-spreadsheet")
    assert leaks_in_files(route, filled, readers) == {"admin": {canaries.canary("finding")}}


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("findings-layer", ["finding"]),
        ("document-file", ["document", "analysis"]),
        ("export-file", [*set(canaries.LISTED) - {"draft", "trial"}, "import", "scan"]),
    ],
)
def test_the_canaries_are_found_by_one_who_may_read_them(filled, db, name, kinds):
    parameters = next(route[1] for route in FOUND if route[0] == name)
    answer = filled[0].browser("staff").get(address(name, parameters, *filled))
    words = set(map(canaries.canary, kinds))
    assert canaries.found_in(answer.getvalue(), words) == words
