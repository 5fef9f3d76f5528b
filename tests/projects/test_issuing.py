"""From the work to an issued document: one click, all pages, one confirmation; and the prompts."""

import re
from datetime import date

import pytest

from formats.messages import Message
from materials.models import Material
from materials.services import analysis, loans
from projects.models import Document, Membership, Notice
from projects.services import revisions
from projects.status.trackers import duties_of
from tests.world import work

AUTHOR = {"author": "Autor Testowy", "licence": "1"}


def notices(user):
    return [Message.from_json(n.message).text() for n in Notice.objects.filter(user=user)]


def duties(user):
    return [duty.text.text() for duty in duties_of(user)]


def review(world, materials, **decision):
    seen = revisions.current(world.project)
    analysis.review(
        user=world.geodeta,
        project=world.project,
        contractor=world.firm,
        materials=materials,
        seen=seen,
        **decision,
    )


def test_one_click_shows_every_page_and_one_more_issues(world):
    world.agree(world.materials(*(f"P.{n}" for n in range(14)), kind="operat\n" * 4))
    world.contractor.licence = "12345"
    world.contractor.save()
    browser, new = world.browser("contractor"), world.page("documents/new/annex-4/")
    assert f'<form method="post" action="{new}"' in browser.get(world.page("analysis/")).text
    url = browser.post(new, {"usual": "", "obreb": ""}).url
    work()
    page, draft = browser.get(url).text, Document.objects.get()
    assert (draft.parameters["author"], draft.parameters["licence"]) == (
        "Contractor Testowy",
        "12345",
    )
    shown = re.findall(r'<img class="sheet"[^>]* src="([^"&]+)', page)
    assert shown == [f"{url}picture/?page={n}" for n in range(1, len(shown) + 1)]
    assert browser.get(shown[-1]).content != browser.get(shown[0]).content
    for wrong in (len(shown) + 1, 0, "x"):
        assert browser.get(f"{url}picture/?page={wrong}").status_code == 404
    assert "licence=12345" in re.search(r'href="([^"]+)">Change the options', page)[1]
    assert "data-confirm" not in re.search(r"<button[^>]*>Issue the document", page)[0]
    page = browser.post(f"{url}issue/", {"read": draft.data_id}, follow=True).text
    assert "The document is issued as 1804/Z4/1." in page


def test_a_question_without_a_usual_answer_is_asked(world):
    answer = world.browser("staff").post(world.page("documents/new/annex-4/"), {"usual": ""})
    assert list(answer.context["form"].errors) == ["contractor"]
    assert not Document.objects.exists()


def test_a_draft_that_went_out_of_date_is_made_again_and_not_issued(world):
    world.agree(world.materials("P.1"))
    draft = world.document("contractor", "annex-4", **AUTHOR)
    world.agree(world.materials("P.2"))
    answer = world.browser("contractor").post(
        f"{draft.get_absolute_url()}issue/", {"read": draft.data_id}, follow=True
    )
    assert "nothing was issued" in answer.text
    fresh = Document.objects.get()
    assert (fresh.number, fresh.data_id != draft.data_id) == ("", True)


def test_the_last_agreement_prompts_for_annex_4_until_it_is_issued(world):
    first, rest = world.materials("P.1"), world.materials("P.2", "P.3")
    world.agree(first)
    assert notices(world.contractor) == []
    world.agree(rest)
    assert notices(world.colleague) == ["All your analyses are agreed. Issue Annex 4."]
    assert notices(world.rival) == duties(world.rival)[1:] == []
    assert duties(world.contractor) == ["Issue Annex 4"]
    assert "can be issued now" in world.browser("contractor").get(world.page("analysis/")).text
    world.analyse(first, "w części")
    assert duties(world.contractor) == []
    review(world, first, agree=True)
    assert duties(world.contractor) == ["Issue Annex 4"]
    world.issue("contractor", "annex-4", **AUTHOR)
    assert "Issue Annex 4" not in duties(world.contractor)
    world.agree(first, "inaczej")
    assert "Issue Annex 4" in duties(world.contractor)


@pytest.mark.parametrize("role", ["contractor", "rival"])
def test_each_firm_gets_one_notice_of_its_own_returned_analyses(world, role):
    world.analyse(world.materials("P.1", "P.2"))
    world.analyse(world.materials("P.3"), role="rival")
    firm = (
        world.firm if role == "contractor" else Membership.objects.get(user=world.rival).contractor
    )
    analysis.review(
        user=world.geodeta,
        project=world.project,
        contractor=firm,
        materials=Material.objects.all(),
        agree=False,
        remark="Brak\nszkicu",
        seen=revisions.current(world.project),
    )
    count = 2 if role == "contractor" else 1
    assert notices(world.users[role]) == [
        f"Analyses returned to you: {count}. The remark: Brak szkicu"
    ]
    assert notices(world.users["rival" if role == "contractor" else "contractor"]) == []


def test_a_firm_is_told_once_of_a_lending_and_of_a_return(world):
    common = {
        "user": world.staff,
        "project": world.project,
        "materials": world.materials("P.1", "P.2"),
    }
    loans.lend(**common, contractor=world.firm, lent_on=date(2026, 1, 5))
    loans.take_back(**common, returned_on=date(2026, 1, 6))
    assert sorted(notices(world.contractor)) == [
        "The starostwo has lent you materials: 2.",
        "The starostwo has taken back borrowed materials: 2.",
    ]
    assert notices(world.rival) == notices(world.geodeta) == []
