import pytest
from auditlog.models import LogEntry

from config.demo.cadastre import made_up_cadastre
from config.demo.register import made_up_sketch
from core.services.files import read_stored
from formats.messages import Refusal
from projects.kinds import KINDS, Request
from projects.models import Document, Obreb
from projects.services import documents
from protocols.models import Attachment, Declarant, Finding, Protocol
from protocols.services import ownerless
from tests.database import everything_stored
from tests.samples import pdf_text
from tests.world import PERSON, SECRETS, upload

ORGANISATION = {
    "kind": "organisation",
    "full_name": "Spółdzielnia Zmyślona",
    "short_name": "SZ",
    "seat": "Jarosław",
    "regon": "000000000",
}


def leaks(text):
    return [secret for secret in SECRETS if secret in text]


def reveals():
    return list(
        LogEntry.objects.filter(action=LogEntry.Action.ACCESS)
        .order_by("pk")
        .values_list("actor__username", flat=True)
    )


def add_declarant(world, protocol, **values):
    return world.api("contractor").post(world.route(f"protocols/{protocol.pk}/declarants/"), values)


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"pesel": "99723100002"}, "pesel"),
        ({"pesel": "9972310000"}, "pesel"),
        ({"pesel": PERSON["pesel"], "without_pesel": True}, "without_pesel"),
        ({"regon": "000000001"}, "regon"),
        ({"card_number": "ZZZ600000"}, "card_number"),
    ],
)
def test_check_digits(world, values, field):
    answer = add_declarant(world, world.protocol(), **values)
    assert list(answer.json()) == [field]
    assert not any(str(value) in answer.text for value in values.values())


def test_a_person_without_pesel_and_with_a_passport(world):
    values = PERSON | {
        "pesel": "",
        "without_pesel": True,
        "card_number": "X1",
        "other_document": "paszportem",
    }
    protocol = world.protocol()
    assert add_declarant(world, protocol, **values).status_code == 200
    text = pdf_text(read_stored(world.issue("contractor", "annex-6", protocol=protocol.pk).file))
    assert all(item in text for item in ("bez numeru PESEL", "paszportem nr X1"))


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"searched_from": "2026-03-02", "searched_until": "2026-03-01"}, "searched_until"),
        ({"inspected_on": "2999-01-01"}, "inspected_on"),
    ],
)
def test_the_order_of_dates(world, values, field):
    assert list(world.api("contractor").post(world.route("protocols/"), values).json()) == [field]


def test_a_draft_starts_from_a_finding_prints_for_the_field_and_cannot_be_issued(world):
    Obreb.objects.create(project=world.project, unit=world.unit, number="0013", name="Zgoda")
    world.compare(made_up_cadastre())
    finding, api = Finding.objects.filter(subject="parcel", code=2)[0], world.api("contractor")
    protocol = api.post(world.route("protocols/"), {"finding": finding.pk}).json()
    text = pdf_text(api.get(world.route(f"protocols/{protocol['id']}/print/")).getvalue())
    assert all(
        item in text
        for item in (
            "podkarpackie",
            "0013 Zgoda",
            f"działki ewidencyjne {finding.number}",
            "złożył(a) następujące oświadczenie",
        )
    )
    draft = world.document("contractor", "annex-6", protocol=protocol["id"])
    assert "still needs" in api.post(world.route(f"documents/{draft.pk}/issue/")).text


def test_the_issued_protocol_and_its_two_signers(world):
    protocol = world.protocol()
    add_declarant(world, protocol, **PERSON | ORGANISATION)
    document = world.issue("contractor", "annex-6", protocol=protocol.pk)
    text = pdf_text(read_stored(document.file))
    for item in (
        "Starostwie Powiatowym w Jarosławiu",
        "od 02.03.2026 do 02.03.2026",
        f"PESEL {PERSON['pesel']}",
        "4.2.",
        "REGON 000000000",
        "Tajne-zdjecie.jpg",
        "Contractor Testowy",
    ):
        assert item in text
    waiting = {
        role: world.api(role).get(world.route("documents/?mine=true")).data["count"]
        for role in ("contractor", "colleague")
    }
    assert waiting == {"contractor": 1, "colleague": 0}
    api, route = world.api("contractor"), world.route(f"documents/{document.pk}/")
    assert "signs by hand" in api.post(route + "sign/", {"key": upload("k", "x")}, "multipart").text
    assert (
        "not waiting for your"
        in world.api("colleague")
        .post(route + "scan/", {"file": upload("s.png", made_up_sketch("0"))}, "multipart")
        .text
    )
    roles = [
        api.post(route + "scan/", {"file": upload("s.png", made_up_sketch(n))}, "multipart").json()[
            "role"
        ]
        for n in "12"
    ]
    assert (roles, Document.objects.get().state) == (["declarant", "contractor"], "signed")
    assert "has been issued" in api.delete(world.route(f"protocols/{protocol.pk}/")).text


def test_personal_data_is_nowhere_but_in_its_own_tables_and_behind_a_recorded_reveal(world, caplog):
    protocol = world.protocol()
    document = world.issue("contractor", "annex-6", protocol=protocol.pk)
    world.api("contractor").post(
        world.route(f"documents/{document.pk}/scan/"),
        {"file": upload("skan.png", made_up_sketch("1"))},
        "multipart",
    )
    assert leaks(everything_stored(Protocol, Declarant, Attachment) + caplog.text) == []
    paths = [
        "",
        "protocols/",
        "protocols/?export=csv",
        f"protocols/{protocol.pk}/",
        "documents/",
        f"documents/{document.pk}/",
        "history/",
    ]
    for role in ("manager", "colleague", "staff", "contractor"):
        for path in paths:
            assert leaks(world.browser(role).get(world.page(path)).getvalue().decode()) == [], (
                role,
                path,
            )
            assert leaks(world.api(role).get(world.route(path)).text) == [], (role, path)
    assert world.api("staff").get(world.route("protocols/"), {"q": "Tajne"}).json()["count"] == 0
    for role in ("manager", "colleague"):
        for path in (
            f"documents/{document.pk}/file/",
            f"documents/{document.pk}/signatures/{document.signatures.get().pk}/",
        ):
            assert (
                world.browser(role).get(world.page(path)).status_code,
                world.api(role).get(world.route(path)).status_code,
            ) == (403, 403)
        assert (
            world.browser(role).get(world.page(f"documents/{document.pk}/picture/")).status_code
            == 403
        )
    assert reveals() == []

    assert leaks(world.browser("staff").post(protocol.get_absolute_url()).text) == list(SECRETS)
    assert leaks(
        world.api("geodeta").post(world.route(f"protocols/{protocol.pk}/reveal/")).text
    ) == list(SECRETS)
    world.api("staff").get(world.route(f"documents/{document.pk}/file/"))
    world.browser("contractor").get(protocol.get_absolute_url() + "edit/")
    assert reveals() == ["staff", "geodeta", "staff", "contractor"]


def test_a_co_author_comes_from_the_same_firm(world):
    protocol = world.protocol()
    route = world.route(f"protocols/{protocol.pk}/")
    assert (
        world.api("contractor")
        .post(route + "authors/", {"colleague": world.manager.memberships.get().pk})
        .status_code
        == 400
    )
    world.api("contractor").post(
        route + "authors/", {"colleague": world.colleague.memberships.get().pk}
    )
    assert (
        "someone has changed"
        in world.api("colleague").patch(route, {"seen": protocol.revision, "parcels": "1"}).text
    )
    assert (
        world.api("colleague").post(route + "reveal/").json()["declarants"][0]["pesel"]
        == PERSON["pesel"]
    )


def test_a_form_encoded_change_leaves_alone_what_it_does_not_name(world):
    protocol = world.protocol()
    added = add_declarant(world, protocol, without_pesel=True).json()
    world.api("contractor").patch(
        world.route(f"protocols/{protocol.pk}/declarants/{added['declarants'][1]['id']}/"),
        {"seen": added["revision"], "surname": "Nowak"},
        "multipart",
    )
    assert Declarant.objects.get(surname="Nowak").without_pesel


def test_a_protocol_deleted_meanwhile_gets_no_draft(world):
    protocol = world.protocol()
    request = Request(ownerless.subject_of(protocol), {"protocol": protocol.pk}, world.firm.pk)
    ownerless.delete_protocol(user=world.contractor, protocol=protocol)
    with pytest.raises(Refusal, match="just deleted"):
        documents.make_draft(
            user=world.contractor, project=world.project, kind=KINDS["annex-6"], request=request
        )
