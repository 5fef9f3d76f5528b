"""A project's set of severities, and the rules' pages of help."""

import importlib
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.utils.html import escape

from core.catalogue import translator
from deliverables.checks.help import HELP
from deliverables.checks.rules import RULES
from deliverables.services import rules
from deliverables.services.check_settings import settings_for
from formats.messages import Refusal
from projects.history import activity_of, changes_of


def test_a_new_project_checks_as_gugik_and_its_own_choices_come_first(world, tmp_path):
    assert rules.severities(world.project)["arc-segment"] == "error"
    rules.set_profile(user=world.staff, project=world.project, chosen={"arc-segment": "off"})
    settings = settings_for(world.deliverable(), tmp_path)
    assert (settings.strict, settings.severities) == (True, {"arc-segment": "off"})


def test_a_project_under_way_keeps_its_severities(world, tmp_path):
    rules.set_profile(user=world.staff, project=world.project, chosen={"xsd": "warning"})
    migration = importlib.import_module("deliverables.migrations.0006_rule_profile")
    migration.Migration.operations[-1].code(apps, SimpleNamespace(connection=connection))
    defaults = {name: rule.severity for name, rule in RULES.items()}
    assert rules.severities(world.project) == defaults | {"xsd": "warning"}
    assert not settings_for(world.deliverable(), tmp_path).strict


def test_the_page_changes_the_set_and_the_choices_on_record(world):
    staff, url = world.browser("staff"), world.page("deliverables/rules/")
    blank = dict.fromkeys(RULES, "")
    staff.post(url, blank | {"as_gugik": "False", "geometry-type": "error"})
    assert not rules.is_as_gugik(world.project)
    assert rules.choices(world.project) == {"geometry-type": "error"}
    form = staff.get(url).context["form"]
    assert (form["geometry-type"].value(), form["xsd"].value()) == ("error", None)
    changes = [list(changes_of(row.entry)) for row in activity_of(world.staff, world.project)[:2]]
    assert sorted(change.after for [change] in changes) in (["błąd", "nie"], ["error", "no"])
    staff.post(url, blank | {"as_gugik": "True"})
    assert rules.is_as_gugik(world.project) and not rules.choices(world.project)


def test_a_client_that_sends_back_the_first_rules_changes_only_what_it_changed(world):
    present = rules.severities(world.project)
    posted = {rule: present[rule] for rule in ("xsd", "arc-segment")} | {"dimensions": "off"}
    url = world.page("deliverables/rules/")
    assert world.browser("staff").post(url, posted).url == url
    assert rules.choices(world.project) == {"dimensions": "off"}
    assert rules.is_as_gugik(world.project)


def test_the_api_changes_the_set_and_drops_a_choice(world):
    api, route = world.api("staff"), world.route("rules/profile/")
    wanted = {"as_gugik": False, "chosen": {"xsd": "off", "land-use": "warning"}}
    assert api.patch(route, wanted, format="json").data == wanted
    answer = api.patch(route, {"chosen": {"xsd": None}}, format="json")
    assert answer.data == {"as_gugik": False, "chosen": {"land-use": "warning"}}
    assert api.get(world.route("rules/")).data["arc-segment"] == "warning"
    assert api.patch(route, {"chosen": {"xsd": "fatal"}}, format="json").status_code == 400
    assert world.api("contractor").patch(route, wanted, format="json").status_code == 403
    with pytest.raises(Refusal, match="no such rules: other"):
        rules.set_profile(user=world.staff, project=world.project, chosen={"other": "off"})


def test_a_contractor_reads_the_help_of_any_rule(world):
    browser, url = world.browser("contractor"), world.page("deliverables/rules/")
    listing = browser.get(url).text
    assert all(listing.count(f'href="{url}{rule}/"') == 1 for rule in RULES)
    page = browser.get(f"{url}required-attribute/")
    translate = translator(page.headers["Content-Language"])
    assert all(escape(part.text(translate)) in page.text for part in HELP["required-attribute"])
    assert "bdot500_b1_k2" in page.text and page.context["severity"] == "error"
    assert browser.get(f"{url}no-such-rule/").status_code == 404
