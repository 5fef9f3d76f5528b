"""What the pages of runs and calculations say and offer, by state, role and language."""

import pytest
from django.conf import settings

from core.forms import validated
from projects.access import Access
from tests.samples import PARLOK
from tests.transforms.test_bank import from_bank, job_only, load
from tests.transforms.test_calculations import TOOLS, calculate
from tests.world import network, upload, work
from transforms.forms.runs import ExclusionForm
from transforms.models import Calculation, Transformation
from transforms.services import runs, systems

NET = network()


def test_a_draft_shows_its_settings_and_offers_no_repeat(world):
    draft = runs.update_draft(
        user=world.contractor, run=world.draft(), values={"height": 321}, uploads={}
    )
    page = world.browser("contractor").get(draft.get_absolute_url()).text
    assert "321 m" in page
    assert "repeat/" not in page
    assert page.count("/reread/") == 3


def test_the_lists_that_the_bank_wrote_cannot_be_read_differently(world):
    load(world, NET.fit, point_class="II")
    load(world, NET.fit_in_source, "1965/1")
    from_bank(world, job_only(), draft=True)
    page = world.browser("contractor").get(Transformation.objects.get().get_absolute_url()).text
    assert (page.count("/reread/"), page.count("points/reread/")) == (1, 1)


def test_the_form_of_a_run_that_has_started_leads_back_to_it(world):
    url = runs.start(user=world.contractor, run=world.draft()).get_absolute_url()
    answer = world.browser("contractor").get(url + "edit/", follow=True)
    assert answer.redirect_chain == [(url, 302)]
    assert "never changes" in answer.text


@pytest.mark.parametrize(
    ("typed", "excluded"),
    [("1027, 1021", {"1027", "1021"}), ("1027,1021; 10,20;", {"1027", "1021", "10,20"})],
)
def test_commas_separate_the_points_to_exclude_unless_a_number_holds_one(world, typed, excluded):
    run = world.run()
    run.residuals.filter(number="1020").update(number="10,20")
    world.browser("contractor").post(
        run.get_absolute_url() + "exclude/", {"numbers": typed, "reason": "x"}
    )
    assert set(run.reruns.get().exclusions) == excluded


def test_a_failed_run_tells_only_its_firm_to_start_again(world):
    url = world.run(fit="".join(NET.fit.splitlines(True)[1:13:2])).get_absolute_url()
    own, county = (world.browser(role).get(url).text for role in ("contractor", "staff"))
    assert "transformations/new/" in own
    assert "transformations/new/" not in county
    assert "It is for the contractor" in county


def test_a_failed_run_names_its_repeat_before_it_offers_another(world):
    run = world.run(fit=NET.fit_with_blunder)
    again = runs.rerun(user=world.contractor, run=run, exclude={"1027": "x"})
    work()
    page = world.browser("contractor").get(run.get_absolute_url()).text
    assert page.index(again.get_absolute_url()) < page.index('name="numbers"')


def test_a_failed_calculation_labels_its_files_and_lets_its_firm_start_again(world):
    calculate(world, "existing", TOOLS["existing"][0] | {"new": NET.fit_with_blunder})
    url = Calculation.objects.get().get_absolute_url()
    own, county = (world.browser(role).get(url).text for role in ("contractor", "staff"))
    assert "<dt>The same points in “2000”</dt>" in county
    assert ("?like=" in own, "?like=" in county) == (True, False)


def test_the_form_for_a_drawing_says_when_no_run_can_serve(world):
    browser, url = world.browser("contractor"), world.page("calculations/new/drawing/")
    assert "has no transformation" in browser.get(url).text
    world.run()
    assert "has no transformation" not in browser.get(url).text


@pytest.mark.parametrize(
    ("language", "heading", "x"),
    [("en", "Distortion", "5543449.14"), ("pl", "Zniekształcenie", "5543449,14")],
)
def test_the_converters_table_follows_the_language(world, language, heading, x):
    browser = world.browser("manager")
    browser.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    data = {"text": "1.2 5401000 4753000", "source": "1965/1", "target": "2000/24"}
    page = browser.post(world.page("converter/"), data).text
    assert heading in page
    assert f'<td>1.2</td><td class="figure">{x}' in page
    assert "1.2 5543449.14" in page  # The list to copy is for other programs.


def test_local_systems_say_whom_they_serve(world):
    file = upload("par.lok", PARLOK)
    systems.keep(user=world.staff, project=world.project, name=file.name, data=file.read())
    firm, county = (
        world.browser(role).get(world.page("local-systems/")).text for role in ("rival", "staff")
    )
    assert "added by the county" in firm
    assert "your firm only" in firm
    assert "everyone in the project" in county
    assert "local-fit" not in county


def test_without_the_known_numbers_only_a_semicolon_separates_exclusions(world):
    access = Access.of(world.contractor, world.project)
    form = validated(ExclusionForm({"numbers": "1,2; 3", "reason": "Zniszczony"}, access=access))
    assert list(form.exclusions()) == ["1,2", "3"]
    assert list(form.exclusions({"1", "2", "3"})) == ["1", "2", "3"]
