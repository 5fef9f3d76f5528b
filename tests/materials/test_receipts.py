"""The receipt for lent materials."""

import json
from datetime import date

from core.services.files import read_stored
from materials.models import Loan, Material
from materials.services import loans
from projects.services import documents
from tests.samples import pdf_text

DAY = date(2026, 3, 2)


def lend(world, *identifiers):
    materials = world.materials(*identifiers)
    loans.lend(
        user=world.staff,
        project=world.project,
        materials=materials,
        contractor=world.firm,
        lent_on=DAY,
    )
    return Loan.objects.get(material__identifier=identifiers[-1])


def listed(document):
    return [row[0] for row in json.loads(read_stored(document.data))["facts"]["materials"]]


def test_a_receipt_lists_one_lending_and_outlasts_the_return(world):
    loan = lend(world, "P.10", "P.9")
    receipt = world.issue("staff", "loan-receipt", loan=loan.pk)
    assert (receipt.number, receipt.signers) == ("1804/PW/1", ["staff", "contractor"])
    text = pdf_text(read_stored(receipt.file))
    for words in ("Powiat Jarosławski", "Firma A", "Staff Testowy", "wydanych w dniu 02.03.2026"):
        assert words in text
    later = lend(world, "P.11")
    assert listed(world.document("staff", "loan-receipt", loan=later.pk)) == ["P.11"]
    assert listed(receipt) == ["P.9", "P.10"]
    everything = Material.objects.all()
    loans.take_back(user=world.staff, project=world.project, materials=everything, returned_on=DAY)
    assert not documents.present_content(receipt)[1]
    assert world.browser("contractor").get(world.page("materials/loans/")).text.count("PW/1") == 2


def test_older_loans_are_grouped_by_firm_and_dates_and_the_geodeta_may_sign(world):
    loan, _ = lend(world, "P.1"), lend(world, "P.2")
    Loan.objects.update(lending=0)
    draft = world.document("geodeta", "loan-receipt", loan=loan.pk)
    assert (listed(draft), draft.signers) == (["P.1", "P.2"], ["geodeta", "contractor"])


def test_it_is_offered_after_lending_and_in_the_list_to_the_county_alone(world):
    world.materials("P.1", "P.2")
    client, values = world.browser("staff"), {"contractor": world.firm.pk, "lent_on": "2026-03-02"}
    page = client.post(world.page("materials/lend/?all"), values, follow=True).text
    address = world.page(f"documents/new/loan-receipt/?loan={Loan.objects.earliest('pk').pk}")
    assert "2 materials were lent." in page
    assert f'<a href="{address}">' in page
    assert address in client.get(world.page("materials/loans/")).text
    assert "Firma A (materials: 2)" in client.get(address).text
    assert address not in world.browser("contractor").get(world.page("materials/loans/")).text
    wanted = {"kind": "loan-receipt", "parameters": {"loan": Loan.objects.first().pk}}
    for role, status in (("staff", 201), ("contractor", 403), ("manager", 403)):
        assert world.api(role).post(world.route("documents/"), wanted).status_code == status
