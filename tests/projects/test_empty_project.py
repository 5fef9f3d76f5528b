"""Where there is nothing yet, the page says who adds it."""

import pytest


@pytest.mark.parametrize(
    ("role", "path", "advice"),
    [
        ("manager", "documents/new/stage-acceptance/", "adds stages under Stages"),
        ("staff", "documents/new/control/", "sends files under Deliverables"),
        ("contractor", "documents/new/annex-6/", "begins one under Ownerless land"),
        ("contractor", "documents/new/quality/", "runs one under Calculations"),
        ("contractor", "documents/new/annex-5/", "Run one under Transformations"),
        ("contractor", "calculations/new/drawing/", "Run one under Transformations"),
    ],
)
def test_a_form_with_nothing_to_choose(world, role, path, advice):
    assert advice in world.browser(role).get(world.page(path)).text


def test_members_learn_that_the_project_is_not_set_up(world):
    def told(role):
        return "still setting up" in world.browser(role).get(world.page()).text

    assert not told("staff")
    world.project.obreby.all().delete()
    assert (told("staff"), told("contractor"), told("manager")) == (True, True, False)
