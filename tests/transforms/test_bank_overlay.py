import pytest
from django.urls import reverse

from tests.world import upload
from transforms.models import ControlPoint
from transforms.services import bank

POINTS = "1 5545000.12 8410000.34 II\n2 5545500 8410000 II wojskowy\n3 5546000 8410000 III mp=5\n"


@pytest.fixture
def ask(world):
    bank.import_points(
        user=world.staff,
        project=world.project,
        upload=upload("a", POINTS),
        system="2000/24",
        stated={},
    )
    browser = world.browser("contractor")
    return lambda part, **query: browser.get(
        reverse(f"map-{part}", args=[world.project.pk]), {"list": "bank", **query}
    )


def test_points_stand_at_their_catalogued_place_and_military_ones_are_marked(ask):
    marks = ask("marks").json()["marks"]
    assert marks[0]["geometry"]["coordinates"] == [8410000.34, 5545000.12]
    assert [mark["tone"] for mark in marks] == ["busy", "bad", "warn"]
    assert "never a fit point" in marks[1]["text"]


def test_the_view_and_the_tables_filters_narrow_the_marks(ask, world):
    def found(**query):
        return [(mark["position"], mark["title"]) for mark in ask("marks", **query).json()["marks"]]

    assert found(box="8409000,5545400,8411000,5547000") == [(1, "2"), (2, "3")]
    assert found(point_class="III") == [(0, "3")]
    assert found(flag="military") == [(0, "2")]
    assert found(q="nothing") == []
    page = world.browser("staff").get(world.page("bank/"), {"point_class": "III", "page": 1})
    assert "&quot;query&quot;: &quot;point_class=III&quot;" in page.text


def test_a_link_opens_a_point_at_its_place_in_the_list(ask):
    assert ask("item", item=ControlPoint.objects.get(number="3").pk).json()["position"] == 2
    assert ask("item", item="x").json() == {"html": ""}
