"""A form of the set-up or the scope does not overwrite a change that it did not show."""

import re

import pytest
from django.urls import reverse

from deliverables.checks.rules import RULES
from projects.models import CadastralUnit, Contractor, Obreb, OperatPeriod, Project, ScopeRow
from tests.world import PROJECT, upload

REFUSED = "someone has changed this since you opened it"
RING = "1 5540000 8400000\n2 5541000 8400000\n3 5541000 8401000\n4 5540000 8401000\n"
RATIOS = {"sketches_per_operat": 1, "percent_bdot500": 45, "percent_gesut": 35, "percent_both": 20}
PARTS = ("unit", "obreb", "contractor", "stage", "period", "row")


class Case:
    """One form: its page and its route in the API, and two values for one of its fields."""

    def __init__(self, world, kind):
        project = world.project
        self.role = "staff" if kind in ("period", "row", "assumptions") else "manager"
        self.field, self.values, self.record, self.others = "name", ("11", "22"), project, {}
        match kind:
            case "project":
                page, route, self.others = "project-edit", "", PROJECT
            case "assumptions":
                page, route, self.others = "scope-assumptions", "scope/", RATIOS
                self.field = "it_system"
            case "unit":
                page, route, self.others = "unit-edit", "units", {"teryt": "180405_2"}
                self.record = CadastralUnit.objects.create(project=project, teryt="180405_2")
            case "obreb":
                page, route = "obreb-edit", "obreby"
                self.record, self.others = world.obreb, {"unit": world.unit.pk, "number": "0001"}
            case "contractor":
                page, route = "contractor-edit", "contractors"
                self.record = Contractor.objects.create(project=project, name="Firma C")
            case "stage":
                page, route, self.record = "stage-edit", "stages", world.stage()
                self.others = {"starts_on": "2026-01-01", "due_on": "2027-01-01"}
            case "period":
                page, route, self.others = "period-edit", "periods", {"count": 5}
                self.record = OperatPeriod.objects.create(project=project, name="A", count=5)
            case "row":
                page, route, self.field = "scope-row-edit", "scope-rows", "area"
                self.others = {"unit": world.unit.pk, "obreb": world.obreb.pk}
                self.record = ScopeRow.objects.create(project=project, table=1, unit=world.unit)
        own = [self.record.pk] if kind in PARTS else []
        self.page = reverse(page, args=[project.pk, *own])
        self.route = world.route(f"{route}/{own[0]}/" if own else route)

    def form(self, which, seen):
        return {**self.others, self.field: self.values[which], "seen": seen}

    def json(self, which):
        change = {self.field: self.values[which]}
        return {"values": change} if isinstance(self.record, ScopeRow) else change

    def saved(self):
        self.record.refresh_from_db()
        return (self.record.values if self.field == "area" else vars(self.record))[self.field]


def seen_in(response):
    (seen,) = set(re.findall(r'name="seen" value="([^"]*)"', response.text))
    return seen


@pytest.mark.parametrize("kind", ["project", "assumptions", *PARTS])
def test_the_second_of_two_forms_is_refused_until_it_is_opened_again(world, kind):
    case = Case(world, kind)
    browser = world.browser(case.role)
    seen = seen_in(browser.get(case.page))
    assert browser.post(case.page, case.form(0, seen)).status_code == 302
    refusal = browser.post(case.page, case.form(1, seen))
    assert (REFUSED in refusal.text, seen_in(refusal), case.saved()) == (True, seen, "11")
    if kind in PARTS:
        assert REFUSED in browser.post(case.page, {"delete": "", "seen": seen}, follow=True).text
    assert browser.post(case.page, case.form(1, seen_in(browser.get(case.page)))).status_code == 302
    assert case.saved() == "22"


@pytest.mark.parametrize("kind", ["project", "assumptions", *PARTS])
def test_the_api_guards_a_write_that_says_what_it_saw(world, kind):
    case = Case(world, kind)
    api = world.api(case.role)
    seen = api.get(case.route).data["revision"]
    latest = api.patch(case.route, case.json(0) | {"seen": seen}).data["revision"]
    assert api.get(case.route).data["revision"] == latest > seen
    assert REFUSED in api.patch(case.route, case.json(1) | {"seen": seen}).text
    assert case.saved() == "11"
    assert api.patch(case.route, case.json(1)).status_code == 200
    assert case.saved() == "22"
    if kind in PARTS:
        assert REFUSED in api.delete(f"{case.route}?seen={latest}").text
        latest = api.get(case.route).data["revision"]
        assert api.delete(f"{case.route}?seen={latest}").status_code == 204


def test_a_boundary_is_neither_replaced_nor_removed_unseen(world):
    browser, api = world.browser("manager"), world.api("manager")
    page, remove = (
        reverse(name, args=[world.project.pk]) for name in ("boundary", "boundary-remove")
    )
    seen, route = seen_in(browser.get(page)), world.route("boundary/")
    assert browser.post(page, {"file": upload("a.txt", RING), "seen": seen}).status_code == 302
    for answer in (
        browser.post(page, {"file": upload("b.txt", RING), "seen": seen}),
        browser.post(remove, {"seen": seen}, follow=True),
        api.put(route, {"file": upload("b.txt", RING), "seen": seen}, format="multipart"),
        api.delete(f"{route}?seen={seen}"),
    ):
        assert REFUSED in answer.text
    assert Project.objects.get(pk=world.project.pk).boundary_name == "a.txt"
    browser.post(remove, {"seen": seen_in(browser.get(page))})
    assert Project.objects.get(pk=world.project.pk).boundary_name == ""


@pytest.mark.parametrize(
    ("path", "first", "second"),
    [
        ("deliverables/rules/", dict.fromkeys(RULES, "warning"), dict.fromkeys(RULES, "off")),
        (
            "comparisons/tolerances/",
            {"sliver": 2, "point_error": 1},
            {"sliver": 3, "point_error": 1},
        ),
    ],
)
def test_the_settings_of_the_checks_are_not_overwritten_unseen(world, path, first, second):
    browser, page = world.browser("staff"), world.page(path)

    def saved():
        initial = browser.get(page).context["form"].initial
        return {name: initial[name] for name in first}

    seen = seen_in(browser.get(page))
    assert browser.post(page, first | {"seen": seen}).status_code == 302
    assert REFUSED in browser.post(page, second | {"seen": seen}).text
    assert saved() == first
    browser.post(page, second | {"seen": seen_in(browser.get(page))})
    assert saved() == second


def test_a_change_to_something_else_is_no_obstacle(world):
    cases = [Case(world, kind) for kind in ("project", "assumptions", *PARTS)]
    other = Obreb.objects.create(project=world.project, unit=world.unit, number="0002", name="B")
    world.api("manager").patch(world.route(f"obreby/{other.pk}/"), {"name": "C"})
    world.materials("P.1804.2015.1")
    for case in cases:
        assert world.browser(case.role).post(case.page, case.form(0, 0)).status_code == 302
