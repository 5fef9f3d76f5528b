"""Whom protocols name, and what makes an issued one outdated."""

import json

import pytest
from django.core.exceptions import ValidationError

from core.models import User
from core.services.files import read_stored
from deliverables.services import planning
from formats.messages import Refusal
from projects.access import Access
from projects.kinds import KINDS
from projects.models import Document, Membership, Project
from projects.ordering import ordering_row
from projects.services import documents, signing
from protocols.documents.annex7 import Annex7


def blocks(document):
    return json.loads(read_stored(document.data))["blocks"]


def people(document):
    return [row[1] for row in blocks(document)[-1]["rows"]]


def unprinted(document, **values):
    """As if it were issued, without the cost of a PDF."""
    Document.objects.filter(pk=document.pk).update(number="1804/PE/1", state="issued", **values)
    return Document.objects.get(pk=document.pk)


@pytest.fixture
def draft(world):
    stage = planning.accept_stage(user=world.manager, stage=world.stage())
    return lambda **chosen: world.document(
        "manager", "stage-acceptance", stage=stage.pk, contractor=world.firm.pk, **chosen
    )


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, "Powiat Jarosławski – Starostwo Powiatowe"),
        ({"office_town": "Wieluniu"}, "Powiat Jarosławski – Starostwo Powiatowe w Wieluniu"),
        (
            {"county": "m. Włocławek", "teryt": "0464", "office_town": "Włocławku"},
            "Miasto Włocławek – Urząd Miasta we Włocławku",
        ),
        (
            {"office_name": "Zarząd Geodezji", "office_town": "X", "office_address": "ul. A 1"},
            "Powiat Jarosławski – Zarząd Geodezji, ul. A 1",
        ),
    ],
)
def test_the_ordering_party(values, expected):
    project = Project(**{"county": "jarosławski", "teryt": "1804"} | values)
    assert ordering_row(project) == ["Zamawiający", expected]


def test_of_several_members_only_a_likely_or_a_chosen_one_is_named(world, draft):
    assert people(draft()) == ["Manager Testowy", "Geodeta Testowy", ""]
    User.objects.filter(username="colleague").update(licence="nr 123")
    assert people(draft())[2] == "Colleague Testowy\nuprawnienia zawodowe: nr 123"
    chosen = draft(signer_contractor=world.contractor.pk, signer_geodeta=0)
    assert people(chosen) == ["Manager Testowy", "", "Contractor Testowy"]
    assert people(documents.redraft(user=world.manager, document=chosen)) == people(chosen)
    with pytest.raises(ValidationError, match="signer_contractor"):
        draft(signer_contractor=world.rival.pk)


def test_only_the_person_named_is_asked_and_allowed_to_sign(world, draft):
    document = unprinted(draft(signer_contractor=world.colleague.pk), next_signer="contractor")
    for user, is_named in ((world.colleague, True), (world.contractor, False)):
        access = Access.of(user, world.project)
        assert signing.may_sign(access, document) is is_named
        assert Document.objects.awaiting(access.membership).exists() is is_named
    with pytest.raises(Refusal, match="names Colleague Testowy"):
        signing.require_turn(world.contractor, document, electronic=False)


def test_a_change_of_people_outdates_a_draft_but_no_issued_protocol(world, draft):
    document = draft(signer_contractor=world.colleague.pk)
    User.objects.filter(username="geodeta").update(last_name="Inna", licence="7")
    Membership.objects.filter(user=world.colleague).delete()
    assert documents.present_content(document)[1]
    issued = unprinted(document)
    assert not documents.present_content(issued)[1]
    again = documents.redraft(user=world.manager, document=issued)
    assert people(again)[1:] == ["Geodeta Inna\nuprawnienia zawodowe: 7", "Contractor Testowy"]
    Project.objects.filter(pk=world.project.pk).update(name="Inne zamówienie")
    assert documents.present_content(Document.objects.get(pk=issued.pk))[1]


def test_the_page_hints_at_what_is_missing_and_leads_to_the_choice(world, draft):
    document, client = draft(), world.browser("manager")
    page = client.get(document.get_absolute_url())
    for hint in ("town is not printed", "No licence number is printed", "No name is printed"):
        assert hint in page.text
    form = client.get(page.context["options_url"]).context["form"]
    assert form["signer_geodeta"].value() == str(world.geodeta.pk)
    assert form["stage"].value() == str(document.parameters["stage"])


def test_only_an_accepted_stage_is_said_to_be_accepted(world, draft):
    assert blocks(draft())[-2]["text"].startswith("Etap został odebrany przez Zamawiającego w dniu")
    open_stage = {"stage": world.stage().pk}
    content = KINDS["stage-acceptance"].collect(world.project, world.firm.pk, open_stage)
    assert content.data["blocks"][-2]["text"] == "Etap nie został odebrany."
    assert content.obstacle


@pytest.mark.parametrize(
    ("today", "generated", "outdated"),
    [
        ("Kilka obiektów. W części opisowej: 2, na mapie: 1.", True, False),
        ("Kilka obiektów. W części opisowej: 3, na mapie: 1.", True, True),
        ("Opis wpisany przez człowieka: 2 i 1.", False, True),
    ],
)
def test_annex_7_is_not_outdated_by_a_reworded_description(today, generated, outdated):
    def data(description):
        rows = {"parcel": [["7", "5", "X", "", "", description, ""]]}
        return {"project": "", "contractor": "", "obreb_name": "", "tolerances": [], "rows": rows}

    issued = data("Identyfikator się powtarza. W opisie: 2; na mapie: 1.")
    present = data(today) | {"generated": {"parcel": [generated]}}
    assert Annex7().differs(issued, present) is outdated
