import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from PIL import Image

from materials.lookup import FileNames
from materials.models import Loan, Material, Scan
from materials.services import scans
from projects.models import OperatPeriod
from projects.services import revisions
from tests.world import upload


def listed(world, role="staff", **query):
    return [
        row["identifier"]
        for row in world.api(role).get(world.route("materials/"), query).json()["results"]
    ]


def test_search_ignores_case_and_diacritics_and_numbers_sort_naturally(world):
    world.materials("P.1804.2015.10", "P.1804.2015.9", kind="operat podziału", obreby=[world.obreb])
    world.materials("P.1804.2015.100")
    assert listed(world) == ["P.1804.2015.9", "P.1804.2015.10", "P.1804.2015.100"]
    assert (
        listed(world, q="PODZIALU koniaczow")
        == listed(world, obreb=world.obreb.pk)
        == listed(world)[:2]
    )


def test_an_identifier_stands_once_however_it_is_spelt(world):
    world.materials("P.1")
    assert (
        "already has a material"
        in world.api("staff").post(world.route("materials/"), {"identifier": "p. 1"}).text
    )
    assert (
        "Give the identifier"
        in world.api("staff").post(world.route("materials/"), {"kind": "x"}).text
    )


def test_two_editors_never_overwrite_each_other(world):
    url = world.materials("P.1").get().get_absolute_url() + "edit/"
    form = {
        "identifier": "P.1",
        "seen": world.browser("staff").get(url).context["form"]["seen"].value(),
    }
    assert (
        world.browser("geodeta")
        .post(url, form | {"sketches": 1, "obreby": world.obreb.pk})
        .status_code
        == 302
    )
    refused = world.browser("staff").post(url, form | {"sketches": 2}).text
    assert "someone has changed this" in refused and f'href="{url}">Open' in refused
    material = Material.objects.get()
    assert (material.sketches, material.obreby.get(), material.obreby_text) == (
        1,
        world.obreb,
        "0001 Koniaczów",
    )


def test_a_bulk_edit_touches_only_the_filter_and_the_fields_given(world):
    world.materials("A.1", "A.2", "B.1", system="1965", gesut=True)
    url = world.page(f"materials/edit/?all=on&q=a.&seen={revisions.current(world.project)}")
    assert "Selected: 2" in world.browser("staff").get(url).text
    world.browser("staff").post(url, {"kind": "mapa zasadnicza", "gesut": "false"})
    assert list(Material.objects.values_list("kind", "gesut", "system")) == [
        ("mapa zasadnicza", False, "1965")
    ] * 2 + [("", True, "1965")]


def test_a_filter_that_is_not_valid_selects_nothing(world):
    world.materials("A.1")
    assert (
        "Nothing is selected"
        in world.browser("staff").get(world.page("materials/edit/?all=on&obreb=999999")).text
    )


def test_lending_and_return(world):
    first, second = world.materials("P.1", "P.2")
    api = world.api("staff")
    lend = {"contractor": world.firm.pk, "lent_on": "2026-03-02"}
    assert api.post(world.route("materials/lend/"), lend | {"ids": [first.pk]}).json() == {
        "changed": 1
    }
    assert "still out: P.1" in api.post(world.route("materials/lend/"), lend | {"all": True}).text
    assert listed(world, "rival", show="lent") == ["P.1"]
    assert "Firma A" not in world.browser("rival").get(first.get_absolute_url()).text
    assert "is in use" in api.delete(world.route(f"materials/{first.pk}/")).text
    assert (
        "cannot precede"
        in api.post(
            world.route("materials/return/"), {"all": True, "returned_on": "2026-03-01"}
        ).text
    )
    assert api.post(world.route("materials/return/"), {"all": True}).json() == {"changed": 1}
    assert (Loan.objects.get().returned_on is not None, second.loans.count()) == (True, 0)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("P.1804.2015.12.pdf", 1),
        ("p_1804_2015_123-szkic2.TIF", 2),
        ("skan P.1804.2015.0012 (1).jpg", 1),
        ("6640-565-2014.pdf", 2),
        ("471_1.pdf", 3),
        ("P.1804.2015.471.pdf", None),
        ("P.1804.2015.1234.pdf", None),
        ("7-80.pdf", None),
    ],
)
def test_file_names(name, expected):
    materials = [
        (1, "P.1804.2015.12", "7/80"),
        (2, "P.1804.2015.123", "6640-565/2014"),
        (3, "", "471"),
        (4, "P.9", "7/80"),
    ]
    assert FileNames(materials).material_id(name) == expected


def test_scans_are_matched_kept_once_and_shown_as_pictures(world):
    material = world.materials("P.1804.2015.1").get()
    buffer = io.BytesIO()
    Image.new("1", (300, 200)).save(
        buffer, "TIFF", save_all=True, append_images=[Image.new("1", (100, 400))]
    )
    browser = world.browser("staff")
    for _ in range(2):
        browser.post(
            world.page("scans/upload/"),
            {
                "files": [
                    upload("P.1804.2015.1.tif", buffer.getvalue()),
                    upload("P.1804.2015.2.svg", "<svg/>"),
                ]
            },
        )
    shown, stray = Scan.objects.all()
    assert (shown.material, shown.pages, stray.material, stray.pages) == (material, 2, None, 0)
    assert Image.open(
        io.BytesIO(browser.get(world.page(f"scans/{shown.pk}/pages/2/")).content)
    ).size == (100, 400)
    assert browser.get(world.page(f"scans/{stray.pk}/pages/1/")).status_code == 404
    later = world.materials("P.1804.2015.2").get()
    browser.post(world.page("scans/match/"))
    assert later.scans.get() == stray


def test_the_estimate_stands_beside_the_inventory(world):
    OperatPeriod.objects.create(project=world.project, name="nowe", first_year=2005, count=10)
    world.materials("P.1", "P.2", year=2010, gesut=True, sketches=3)
    world.materials("P.3", bdot500=True, gesut=True)
    rows = {
        row["key"]: row["figures"]
        for row in world.api("manager").get(world.route("materials/estimate/")).json()["rows"]
    }
    assert (rows["operaty"], rows["sketches"], rows["gesut"]) == (
        [[10, 2], [10, 3]],
        [[15, 6], [15, 6]],
        [[6, 2], [6, 3]],
    )


def test_a_material_shows_its_runs_to_those_who_may_see_them(world):
    material, draft = (
        world.materials("P.1", kerg="7/80").get(),
        world.draft(title="Osnowa z operatu"),
    )
    route = world.route(f"transformations/{draft.pk}/materials/")
    assert "do not name one material" in world.api("contractor").put(route, {"names": ["P.2"]}).text
    assert world.api("contractor").put(route, {"names": ["7/80"]}).json()["materials"] == [
        material.pk
    ]
    pages = [
        world.browser(role).get(material.get_absolute_url()).text for role in ("colleague", "rival")
    ]
    assert ["Osnowa z operatu" in page for page in pages] == [True, False]


@pytest.mark.parametrize("bulk", [False, True])
def test_a_form_encoded_change_leaves_alone_what_it_does_not_name(world, bulk):
    material = world.materials("P.1", gesut=True, obreby=[world.obreb]).get()
    api, body = world.api("staff"), {"seen": material.revision, "system": "1965"}
    if bulk:
        api.post(world.route("materials/edit/"), body | {"all": True}, "multipart")
    else:
        api.patch(world.route(f"materials/{material.pk}/"), body, "multipart")
    assert Material.objects.values_list("system", "gesut", "obreby").get() == (
        "1965",
        True,
        world.obreb.pk,
    )


def test_an_upload_for_one_material_takes_no_scan_from_another(world):
    first, second = world.materials("P.1", "P.2")
    answers = [
        world.api("staff").post(
            world.route("scans/"),
            {"files": [upload("szkic.txt", "x")], "material": material.pk},
            "multipart",
        )
        for material in (first, first, second)
    ]
    assert [answer.status_code for answer in answers] == [201, 201, 400]
    assert "already a scan of P.1" in answers[2].text
    assert Scan.objects.get().material == first


def test_matching_scans_again_takes_no_more_queries_for_more_scans(world):
    counts = []
    for year, size in ((2014, 1), (2015, 2), (2016, 12)):
        names = [f"P.1804.{year}.{n}" for n in range(size)]
        who = {"user": world.staff, "project": world.project}
        scans.add_scans(**who, uploads=[upload(f"{name}.txt", "x") for name in names])
        world.materials(*names)
        with CaptureQueriesContext(connection) as queries:
            assert scans.match_again(**who) == size
        counts.append(len(queries))
    assert counts[1] == counts[2]
    assert all(scan.name == f"{scan.material}.txt" for scan in Scan.objects.all())


def test_a_browser_may_send_a_bulk_edit_with_any_field_left_alone(world):
    world.materials("P.1")
    form = world.browser("staff").get(world.page("materials/edit/?all=on")).context["form"]
    assert [field.name for field in form if " required" in str(field)] == []


def test_a_bulk_form_without_a_selection_leads_back_to_the_list(world):
    page = world.browser("staff").get(world.page("materials/lend/")).text
    assert "Tick the rows" in page and 'name="lent_on"' not in page


def test_an_edit_that_could_void_an_agreement_says_so(world):
    materials = world.materials("P.1")
    pages = [world.page(f"materials/{materials.get().pk}/edit/"), world.page("materials/edit/?all")]

    def warned():
        return ["voids the agreement" in world.browser("staff").get(url).text for url in pages]

    assert warned() == [False, False]
    world.agree(materials)
    assert warned() == [True, True]


def test_cancelling_leads_to_the_material_and_deleting_to_the_list(world):
    url, browser = world.materials("P.1").get().get_absolute_url(), world.browser("staff")
    assert f'href="{url}">Cancel' in browser.get(f"{url}edit/").text
    assert browser.post(f"{url}edit/", {"delete": ""}).url == world.page("materials/")


def test_an_overdue_loan_is_marked_on_the_page_and_not_in_the_export(world):
    browser, url = world.browser("staff"), world.page("materials/loans/")
    world.materials("P.1")
    loan = {"contractor": world.firm.pk, "lent_on": "2020-01-01", "due_on": "2020-02-01"}
    browser.post(world.page("materials/lend/?all"), loan)
    assert "Overdue" in browser.get(url).text
    assert b"Overdue" not in browser.get(url, {"export": "csv"}).getvalue()
    browser.post(world.page("materials/return/?all"), {"returned_on": "2020-03-01"})
    page = browser.get(url).text
    assert "01.03.2020" in page and "Overdue" not in page


def test_matching_is_offered_for_unmatched_scans_and_says_what_to_do_next(world):
    browser = world.browser("staff")
    assert "scans/match/" not in browser.get(world.page("scans/")).text
    (scan,) = scans.add_scans(
        user=world.staff, project=world.project, uploads=[upload("P.1.txt", "x")]
    )
    page = browser.post(world.page("scans/match/"), follow=True).text
    assert "scans/match/" in page and "Choose Edit beside a scan" in page
    form = browser.post(world.page(f"scans/{scan.pk}/"), {"material": "P.1"}).context["form"]
    assert list(form.errors) == ["material"]
    world.materials("P.1")
    assert "their material: 1" in browser.post(world.page("scans/match/"), follow=True).text
