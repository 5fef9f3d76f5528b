from datetime import date

import pytest

from core.services.files import read_stored
from formats.exports import to_xlsx
from formats.messages import Refusal
from formats.workbooks import read_workbook
from materials.models import Analysis, Material
from materials.trackers import Materials
from projects.access import Access
from projects.services import revisions
from tests.samples import pdf_text
from tests.world import upload


@pytest.fixture
def materials(world):
    return world.materials("P.1", "P.2", "P.3", kind="mapa zasadnicza")


def post(world, role, action, query="", **body):
    return world.api(role).post(
        world.route(f"analysis/{action}/{query}"),
        {"seen": revisions.current(world.project), **body},
    )


def states(world, role="contractor", **query):
    return [
        row["state"]
        for row in world.api(role).get(world.route("analysis/"), query).json()["results"]
    ]


@pytest.mark.parametrize("verdict", ["partly", "unusable"])
def test_a_reason_is_required_unless_usable(world, materials, verdict):
    assert list(
        post(world, "contractor", "verdict", all=True, verdict=verdict, justification=" ").json()
    ) == ["justification"]


def test_return_resubmission_agreement_and_voiding(world, materials):
    first = [materials[0].pk]
    post(world, "contractor", "verdict", all=True, verdict="usable")
    assert list(post(world, "geodeta", "review", ids=first, agree=False).json()) == ["remark"]
    post(world, "geodeta", "review", ids=first, agree=False, remark="Sprawdzić osnowę")
    assert post(world, "geodeta", "review", "?state=proposed", all=True, agree=True).json() == {
        "changed": 2
    }
    assert states(world) == ["returned", "agreed", "agreed"]
    assert post(world, "colleague", "verdict", all=True, verdict="usable").json() == {"changed": 1}
    assert states(world) == ["proposed", "agreed", "agreed"]
    post(
        world,
        "contractor",
        "verdict",
        ids=[materials[1].pk],
        verdict="partly",
        justification="budynki",
    )
    assert states(world) == ["proposed", "proposed", "agreed"]
    history = world.browser("manager").get(world.page(f"analysis/{first[0]}/")).context["history"]
    assert [item["entry"].actor.username for item in history] == [
        "colleague",
        "geodeta",
        "contractor",
    ]


def test_nobody_overwrites_or_agrees_what_they_have_not_seen(world, materials):
    world.analyse(materials)
    seen = revisions.current(world.project)
    world.analyse(materials.filter(identifier="P.2"), "zmiana", "colleague")
    assert (
        "since you opened it: P.2"
        in post(world, "contractor", "verdict", all=True, verdict="usable", seen=seen).text
    )
    assert (
        "since you opened it: P.2"
        in post(world, "geodeta", "review", all=True, agree=True, seen=seen).text
    )
    assert states(world) == ["proposed"] * 3
    assert post(
        world, "geodeta", "review", ids=[materials[0].pk], agree=True, seen=seen
    ).json() == {"changed": 1}


def test_each_firm_has_its_own_analysis(world, materials):
    world.analyse(materials, "tajne uzasadnienie")
    assert states(world, "rival") == [None] * 3
    for path in (
        "analysis/",
        f"analysis/{materials[0].pk}/",
        f"materials/{materials[0].pk}/",
        "history/",
    ):
        assert (
            "tajne"
            not in world.browser("rival").get(world.page(path), {"contractor": world.firm.pk}).text
        )
    assert states(world, "staff", contractor=world.firm.pk) == ["proposed"] * 3


def test_a_contractor_who_becomes_the_geodeta_cannot_agree_their_own_work(world, materials):
    world.analyse(materials)
    world.contractor.memberships.update(role="geodeta", contractor=None)
    assert "wrote yourself" in post(world, "contractor", "review", all=True, agree=True).text


def test_the_queue_goes_on_to_the_next_and_offers_the_usual_reasons(world, materials):
    browser = world.browser("contractor")
    page, visited = browser.get(world.page("analysis/queue/"), follow=True), []
    while "material" in page.context:
        visited.append((str(page.context["material"]), page.context["reasons"]))
        form = {
            "seen": page.context["form"]["seen"].value(),
            "verdict": "unusable",
            "justification": "nieczytelny",
        }
        page = browser.post(page.request["PATH_INFO"], form, follow=True)
    assert visited == [("P.1", []), ("P.2", ["nieczytelny"]), ("P.3", ["nieczytelny"])]


def worksheet(world):
    return read_workbook(
        world.api("contractor").get(world.route("analysis/worksheet/")).getvalue(), "x"
    )[0].rows


def send_back(world, rows):
    api = world.api("contractor")
    batch = api.post(
        world.route("imports/"),
        {"kind": "analysis", "file": upload("a.xlsx", to_xlsx(rows[0], rows[1:]))},
        "multipart",
    ).json()
    return api.post(world.route(f"imports/{batch['id']}/apply/")).json()


def test_a_worksheet_filled_offline_leaves_later_changes_alone(world, materials):
    world.analyse(materials.filter(identifier="P.3"))
    rows = worksheet(world)
    world.agree(materials.filter(identifier="P.3"), "zmienione w biurze")
    rows[1][4], rows[2][4:6] = "TAK", ["w czesci", "=tylko sieci"]
    assert send_back(world, rows)["counts"] == {"added": 2, "changed": 0, "unchanged": 1}
    assert list(
        Analysis.objects.order_by("material").values_list("verdict", "justification", "state")
    ) == [
        ("usable", "", "proposed"),
        ("partly", "=tylko sieci", "proposed"),
        ("partly", "zmienione w biurze", "agreed"),
    ]


def test_a_worksheets_faults_are_listed_by_row(world, materials):
    rows = worksheet(world)
    world.analyse(materials.filter(identifier="P.3"), "zmienione w biurze")
    rows[1][4], rows[2][4], rows[3][4] = "może", "nie", "tak"
    errors = send_back(world, [*rows, ["P.9", *rows[3][1:]]])["non_field_errors"]
    causes = [
        "line 2: “może” is no verdict",
        "line 3: the scope",
        "line 4: someone has changed",
        "line 5: P.9 does not name",
    ]
    assert [cause in error for cause, error in zip(causes, errors, strict=True)] == [True] * 4
    assert Analysis.objects.count() == 1


def test_the_form_for_an_obreb(world, materials):
    world.agree(
        world.materials("P.4", kerg="7/80", kind="mapa scaleniowa", obreby=[world.obreb]),
        "Zażółć <b>gęślą</b> jaźń",
    )
    document = world.issue(
        "contractor",
        "annex-4",
        obreb=world.obreb.pk,
        author="Osoba testowa",
        licence="00000",
        since="2026-01-05",
    )
    text = pdf_text(read_stored(document.file))
    for item in (
        "Wyniki analizy materiałów PZGiK oraz uzgodnień z Geodetą Powiatowym",
        "obręb 0001 Koniaczów",
        "tak w części nie",
        "1 P.4 KERG 7/80 mapa scaleniowa X Zażółć <b>gęślą</b> jaźń Uzgodniono",
        "w okresie od 05.01.2026 do",
        "Osoba testowa, nr uprawnień: 00000",
        "Należy określić rodzaj materiału",
        "Dokument nr 1804/Z4/1",
        "strona 1 z 1",
    ):
        assert item in text
    assert "P.1" not in text


def test_only_agreed_entries_can_be_issued(world, materials):
    world.agree(Material.objects.filter(identifier="P.1"))
    author = {"author": "Osoba testowa", "licence": "00000"}
    draft = world.document("contractor", "annex-4", **author)
    assert (
        "not agreed (2)"
        in world.api("contractor").post(world.route(f"documents/{draft.pk}/issue/")).text
    )
    assert world.issue("contractor", "annex-4", only_agreed=True, **author).number == "1804/Z4/1"


def test_the_form_is_not_issued_with_a_period_that_ends_before_it_begins(world, materials):
    world.agree(materials)
    with pytest.raises(Refusal, match="ends before it begins"):
        world.issue("contractor", "annex-4", author="A", licence="1", until="2000-01-01")


def test_the_worksheet_takes_back_any_number_that_the_inventory_has(world):
    world.materials("mapa obrębu", kerg="bez numeru")
    rows = worksheet(world)
    rows[1][4] = "tak"
    assert send_back(world, rows)["counts"]["added"] == 1


def test_the_status_counts_a_material_once_whichever_firms_have_agreed_it(world):
    materials = world.materials("P.1", "P.2", "P.3", obreby=[world.obreb])
    world.agree(materials.filter(identifier="P.1"))
    world.analyse(materials.exclude(identifier="P.3"), role="rival")
    rival = world.rival.memberships.get().contractor_id
    post(world, "geodeta", "review", f"?contractor={rival}", all=True, agree=True)
    for role, agreed in (("manager", 2), ("rival", 2), ("contractor", 1)):
        access = Access.of(world.users[role], world.project)
        [track], [pace] = Materials().tracks(access), Materials().paces(access, date(2000, 1, 1))
        assert track.by_obreb[world.obreb.pk][:2] == pace.share[:2] == (agreed, 3)
        assert pace.recent == agreed


@pytest.mark.parametrize(("ticked", "first"), [({"keep": "on"}, "partly"), ({}, "usable")])
def test_a_bulk_verdict_overwrites_only_when_asked_to(world, materials, ticked, first):
    world.analyse(materials.filter(identifier="P.1"), "tylko szkic")
    client = world.browser("contractor")
    url = world.page(f"analysis/verdict/?all=on&seen={revisions.current(world.project)}")
    assert 'name="keep" id="id_keep" checked' in client.get(url).text
    client.post(url, {"verdict": "usable", **ticked})
    found = Analysis.objects.order_by("material__identifier").values_list("verdict", flat=True)
    assert list(found) == [first, "usable", "usable"]


def test_the_list_of_firms_shows_the_firm_whose_analysis_is_listed(world, materials):
    world.firm.name = "Zenit"
    world.firm.save()
    page = world.browser("geodeta").get(world.page("analysis/")).text
    assert f'<option value="{world.firm.pk}" selected>Zenit' in page


def test_the_queue_finds_whichever_firm_is_waiting_unless_one_is_named(world, materials):
    world.analyse(materials, role="rival")
    browser, queue = world.browser("geodeta"), world.page("analysis/queue/")
    assert browser.get(queue, follow=True).context["entry"].contractor.name == "Firma B"
    assert (
        "Nothing is waiting" in browser.get(queue, {"contractor": world.firm.pk}, follow=True).text
    )
    assert f"{queue}?contractor={world.firm.pk}" in browser.get(world.page("analysis/")).text


def test_a_remark_given_with_an_agreement_is_shown(world, materials):
    world.analyse(materials)
    post(world, "geodeta", "review", all=True, agree=True, remark="Bez ogrodzeń")
    page = world.browser("contractor").get(world.page(f"analysis/{materials[0].pk}/")).text
    assert "Agreed with a remark:</strong> Bez ogrodzeń" in page


def test_a_bulk_review_names_the_firm_and_counts_the_agreements_at_stake(world, materials):
    world.agree(materials.filter(identifier="P.1"))
    page = world.browser("geodeta").get(world.page("analysis/review/?all")).text
    assert "Firma A" in page and "Already agreed among them: 1." in page


def test_the_state_stands_beside_the_material_on_the_page_only(world, materials):
    url = world.page("analysis/")
    for role in ("manager", "contractor"):
        names = [column.name for column in world.browser(role).get(url).context["table"].columns]
        assert names[names.index("name") + 1] == "state"
    assert b"Material;Kind;" in world.browser("manager").get(url, {"export": "csv"}).getvalue()


def test_an_empty_inventory_offers_its_import_and_no_queue(world):
    for path in ("", "analysis/"):
        page = world.browser("geodeta").get(world.page(path)).text
        assert "imports/new/inventory/" in page and "analysis/queue/" not in page
