import pytest

from core.services.files import read_stored
from projects.models import ScopeRow
from projects.scope.tables import TABLES, changed_cells
from tests.samples import pdf_text

ELECTRONIC = {
    "area": "4 590",
    "optional": 4590,
    "vector": "3210,0",
    "hybrid": "1380",
    "field": True,
    "software": "Mapa SG 2012",
}


def add(world, table, values, **place):
    return world.api("staff").post(
        world.route("scope-rows/"),
        {"table": table, "unit": world.unit.pk, "values": values, **place},
    )


def scope(world):
    return world.api("contractor").get(world.route("scope/")).json()


def test_the_tenders_estimate(world):
    for period in ({"name": "A", "count": 2317}, {"name": "B", "percent": 50}):
        world.api("manager").post(world.route("periods/"), period)
    estimate = scope(world)["estimate"]
    assert list(estimate["periods"][0].values()) == [2317, 3476, 1043, 811, 463, 1506, 1274]
    shown = ("operaty", "bdot500", "gesut", "sketches")
    assert [estimate["periods"][1][name] for name in shown] == [1159, 753, 637, 1738]
    assert [estimate["total"][name] for name in shown] == [3476, 2259, 1912, 5213]


def test_the_ratios_are_editable_and_must_add_up(world):
    api = world.api("staff")
    api.post(world.route("periods/"), {"name": "A", "count": 5})
    assert "add up to 100" in api.patch(world.route("scope/"), {"percent_both": 30}).text
    api.patch(
        world.route("scope/"),
        {"percent_both": 30, "percent_gesut": 25, "sketches_per_operat": "0.5"},
    )
    assert (
        scope(world)["estimate"]["total"]["sketches"],
        scope(world)["estimate"]["total"]["both"],
    ) == (3, 2)


def test_jaroslaw_agrees_with_itself_and_prints(world):
    for table, values in ((1, {"area": 4590}), (3, ELECTRONIC), (5, {"area": 4590})):
        assert add(world, table, values).status_code == 201
    assert scope(world)["inconsistencies"] == []
    text = pdf_text(read_stored(world.issue("staff", "annex-2").file))
    assert all(f"Tabela nr {n}." in text for n in range(1, 9))
    assert all(
        item in text
        for item in (
            "podkarpackie",
            "180404_2 Jarosław",
            "3 210 1 380",
            "Mapa SG 2012",
            "Razem 4 590",
        )
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(3, ELECTRONIC | {"hybrid": 1300})], "vector and hybrid add up to 4510 ha, not 4590 ha"),
        ([(4, {"area": 10, "foil_area": 4})], "the three materials add up to 4 ha"),
        ([(1, {"area": 4000}), (3, ELECTRONIC)], "has 4000 ha in table 1, but 4590 ha"),
        ([(5, {"area": 10}), (6, {"area": 5})], "is counted twice"),
        ([(8, {"gas": True})], "no GESUT in table 7"),
    ],
)
def test_inconsistencies(world, rows, expected):
    for table, values in rows:
        add(world, table, values, obreb=world.obreb.pk)
    (found,) = scope(world)["inconsistencies"]
    assert expected in found


def test_a_row_stands_once_and_its_figures_are_checked(world):
    assert list(add(world, 1, {"area": -1}).json()) == ["area"]
    row = add(world, 1, {"area": "12,5"}).json()
    assert "already has a row" in add(world, 1, {"area": 1}).text
    world.browser("manager").post(
        world.page(f"scope/rows/{row['id']}/"), {"unit": world.unit.pk, "area": "13,25"}
    )
    assert scope(world)["tables"][0]["totals"] == ["13.25"]


def test_a_row_follows_its_obreb_to_another_unit(world):
    add(world, 2, {"area": 5}, obreb=world.obreb.pk)
    api = world.api("manager")
    unit = api.post(world.route("units/"), {"teryt": "180405_2", "name": "Laszki"}).data
    api.patch(world.route(f"obreby/{world.obreb.pk}/"), {"unit": unit["id"]})
    assert scope(world)["tables"][1]["rows"][0]["places"] == ["180405_2 Laszki", "0001 Koniaczów"]


def test_flags_are_taken_as_the_table_prints_them(world):
    values = add(world, 7, {"field": "0", "cartometric": "1"}).data["values"]
    assert (values["field"], values["cartometric"]) == (False, True)
    assert list(add(world, 3, {"area": 1, "software": ["a"]}).data) == ["software"]


def test_polish_pages_write_areas_with_a_comma(world):
    row = add(world, 3, {"area": "90.2512", "vector": "10.5"}).json()
    browser = world.browser("staff")
    browser.cookies["django_language"] = "pl"
    assert "10,5 ha, a nie 90,2512 ha" in browser.get(world.page("scope/")).text
    assert 'value="90,2512"' in browser.get(world.page(f"scope/rows/{row['id']}/")).text


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_rows_form_shows_every_column_once(world, table):
    page = world.browser("staff").get(world.page(f"scope/tables/{table.number}/")).text
    assert {page.count(f'id="id_{column.key}"') for column in table.columns} == {1}


def test_changed_cells_are_named_as_the_table_names_them():
    before = {"area": "1200.5", "field": False, "vector": None, "system": "2000"}
    after = before | {"field": True, "vector": "1200.5"}
    assert list(changed_cells(3, before, after)) == [
        ("From field surveys", "no", "yes"),
        ("Vector [ha]", "", "1,200.5"),
    ]


def test_history_names_a_rows_cells_even_after_it_is_deleted(world):
    row = ScopeRow.objects.create(
        project=world.project, table=3, unit=world.unit, values={"area": "12.5", "field": True}
    )
    row.delete()
    text = world.browser("staff").get(world.page("history/")).text
    assert text.count("From field surveys") == 2
    assert "field: True" not in text
