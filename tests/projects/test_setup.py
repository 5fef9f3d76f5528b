import pytest

from formats.workbooks import read_workbook
from projects.models import Membership, Obreb, Project
from tests.samples import BOUNDARY
from tests.world import PROJECT, upload


def test_a_project_is_created_by_those_allowed_and_they_manage_it(world):
    assert world.api("staff").post("/api/v1/projects/", PROJECT).status_code == 403
    answer = world.browser("admin").post(
        "/projects/new/", PROJECT | {"name": "Nowy", "mean_height": "210,5"}
    )
    project = Project.objects.get(name="Nowy")
    assert (answer.url, project.mean_height, project.memberships.get().role) == (
        project.get_absolute_url(),
        210.5,
        "manager",
    )


@pytest.mark.parametrize(
    "change",
    [
        {"teryt": "1904"},
        {"teryt": "1805"},
        {"zone_2000": 24},
        {"mean_height": "NaN"},
        {"mean_height": 9000},
    ],
)
def test_bad_settings_are_refused_by_page_and_api(world, change):
    (field,) = change
    assert list(world.api("manager").patch(world.route(), change).json()) == [field]
    assert list(
        world.browser("manager")
        .post(world.page("settings/"), PROJECT | change)
        .context["form"]
        .errors
    ) == [field]


def test_a_bad_boundary_leaves_the_good_one(world):
    manager = world.browser("manager")
    manager.post(world.page("boundary/"), {"file": upload("powiat.geojson", BOUNDARY)})
    assert (
        "zly.json, line 1"
        in manager.post(world.page("boundary/"), {"file": upload("zly.json", "{x")}).text
    )
    far = upload("szczecin.json", BOUNDARY.replace("22.4", "14.4").replace("23.0", "15.0"))
    assert "outside the project" in manager.post(world.page("boundary/"), {"file": far}).text
    assert world.api("staff").get(world.route("boundary/")).getvalue().decode() == BOUNDARY
    assert 'class="outline"' in manager.get(world.page()).text


def test_units_belong_to_the_county_and_stand_once(world):
    api = world.api("manager")
    assert (
        "begins with 1804"
        in api.post(world.route("units/"), {"teryt": "120101_1", "name": "x"}).text
    )
    assert (
        "already has this unit"
        in api.post(world.route("units/"), {"teryt": "180404_2", "name": "x"}).text
    )
    assert "is in use" in api.delete(world.route(f"units/{world.unit.pk}/")).text


def test_pasted_obreby_are_added_all_or_none(world):
    def paste(text):
        return world.browser("manager").post(
            world.page("obreby/add/"), {"unit": world.unit.pk, "text": text}
        )

    errors = paste("2 Kostków\nZgoda\n0001 Koniaczów").context["form"].non_field_errors()
    assert [error[:12] for error in errors] == ["List, line 2", "List, line 3"]
    assert "several obręby" in paste("0002 Kostków, 0003 Leżachów Osada").text
    assert Obreb.objects.count() == 1
    paste("2\tKostków\r\n\r\n180404_2.0003; Leżachów Osada")
    assert [str(obreb) for obreb in Obreb.objects.all()] == [
        "0001 Koniaczów",
        "0002 Kostków",
        "0003 Leżachów Osada",
    ]


def test_another_projects_unit_cannot_be_used(world):
    other = Project.objects.exclude(pk=world.project.pk).get()
    values = {"unit": world.unit.pk, "number": "0009", "name": "x"}
    assert list(
        world.api("outsider").post(f"/api/v1/projects/{other.pk}/obreby/", values).json()
    ) == ["unit"]


def test_tables_sort_search_and_export_in_polish(world):
    for number, name in enumerate(["Żurawica", "Łazy", "Lutków", "Zgoda", "=SUMA(A1)"], 2):
        Obreb.objects.create(
            project=world.project, unit=world.unit, number=f"{number:04}", name=name
        )

    def names(**query):
        data = (
            world.browser("staff")
            .get(world.page("obreby/"), {"export": "xlsx", **query})
            .getvalue()
        )
        return [row[1] for row in read_workbook(data, "x")[0].rows[1:]]

    assert names(sort="name") == ["=SUMA(A1)", "Koniaczów", "Lutków", "Łazy", "Zgoda", "Żurawica"]
    assert names(sort="-name")[0] == "Żurawica"
    assert names(q="LAZY") == names(q="łaz jarosław") == ["Łazy"]
    assert names(q="%") == []


def test_a_contractor_needs_a_firm_and_others_have_none(world):
    api, route = world.api("manager"), world.route("members/")
    assert "needs a firm" in api.post(route, {"username": "outsider", "role": "contractor"}).text
    assert (
        "needs a firm"
        in api.post(
            route, {"username": "outsider", "role": "staff", "contractor": world.firm.pk}
        ).text
    )
    assert "already a member" in api.post(route, {"username": "contractor", "role": "staff"}).text
    assert api.post(route, {"username": "outsider", "role": "staff"}).status_code == 201


def test_an_invited_person_gets_an_ordinary_account(world):
    body = {"person": {"username": "nowy", "is_superuser": True}, "role": "geodeta"}
    assert (
        "/password/"
        in world.api("manager").post(world.route("members/invite/"), body).json()["url"]
    )
    account = Membership.objects.get(user__username="nowy").user
    assert (account.is_superuser, account.has_usable_password()) == (False, False)


def test_the_last_manager_stays(world):
    route = world.route(f"members/{world.manager.memberships.get().pk}/")
    assert world.api("manager").delete(route).status_code == 400
    assert world.api("manager").patch(route, {"role": "staff"}).status_code == 400
    assert world.manager.memberships.get().role == "manager"


def test_history_names_who_acted_through_page_and_token(world):
    world.api("manager").patch(world.route(), {"zone_2000": 7})
    world.browser("admin").post(world.page(f"obreby/{world.obreb.pk}/"), {"delete": ""})
    deleted, changed = world.api("staff").get(world.route("history/")).json()["results"][:2]
    assert (deleted["user"], deleted["action"], deleted["subject"]) == (
        "admin",
        "delete",
        "Obręb: 0001 Koniaczów",
    )
    assert (changed["user"], changed["changes"]) == (
        "manager",
        [{"field": "zone of “2000”", "before": "8 (24°)", "after": "7 (21°)"}],
    )


@pytest.mark.parametrize("path", ["history/", "members/", "contractors/"])
def test_a_rival_learns_nothing_of_the_other_firm(world, path):
    world.draft(title="Tajna osnowa")
    text = world.api("rival").get(world.route(path)).text
    assert not any(word in text for word in ("Tajna", "Firma A", "olleague"))
    assert any(
        word in world.api("colleague").get(world.route(path)).text
        for word in ("Firma A", "olleague")
    )


@pytest.mark.parametrize("role", ["staff", "contractor"])
def test_a_persons_move_does_not_name_their_former_firm_to_its_rival(world, role):
    firm = world.rival.memberships.get().contractor_id if role == "contractor" else None
    world.api("manager").patch(
        world.route(f"members/{world.colleague.memberships.get().pk}/"),
        {"role": role, "contractor": firm},
    )
    assert "Firma A" not in world.api("rival").get(world.route("history/")).text
    latest = world.api("manager").get(world.route("history/")).data["results"][0]
    assert "Firma A" in [change["before"] for change in latest["changes"]]


def test_history_shows_a_name_that_reads_like_no_value(world):
    world.api("manager").patch(world.route(f"obreby/{world.obreb.pk}/"), {"name": "null"})
    latest = world.api("staff").get(world.route("history/")).data["results"][0]
    assert latest["changes"] == [{"field": "name", "before": "Koniaczów", "after": "null"}]


def test_a_new_project_reads_as_people_would_write_it(world):
    answer = world.api("admin").post(
        "/api/v1/projects/", PROJECT | {"county": "Powiat jarosławski"}
    )
    assert answer.data["county"] == "jarosławski"
    history = world.api("admin").get(f"/api/v1/projects/{answer.data['id']}/history/").text
    assert ("jarosławski" in history, ".None" in history) == (True, False)


def test_a_boundary_in_xml_is_refused_in_one_sentence(world):
    gml = upload("granica.gml", '\ufeff<?xml version="1.0"?>\n' + "<gml:pos>1 2</gml:pos>\n" * 50)
    form = world.browser("manager").post(world.page("boundary/"), {"file": gml}).context["form"]
    (error,) = form.non_field_errors()
    assert error.startswith("granica.gml: GML and KML are not read here.")


def test_obreby_are_pasted_into_the_unit_that_has_none(world):
    browser = world.browser("manager")
    browser.post(world.page("units/new/"), {"teryt": "180405_2", "name": "Laszki"})
    assert "selected>180405_2 Laszki" in browser.get(world.page("obreby/add/")).text


@pytest.mark.parametrize("path", ["obreby/add/", "scope/tables/1/", "members/invite/"])
def test_an_empty_choice_says_who_fills_it(world, path):
    empty = Project.objects.get(name="Inny projekt").get_absolute_url()
    assert "The manager adds" in world.browser("outsider").get(empty + path).text
    assert "The manager adds" not in world.browser("manager").get(world.page(path)).text


def test_an_administrator_is_told_why_the_status_shows_no_work(world):
    world.stage()
    world.materials("P.1", obreby=[world.obreb])
    page = world.browser("admin").get(world.page()).text
    assert "As an administrator" in page
    assert "Progress by obręb" not in page and "/deliverables/" not in page
