"""The bank's import goes the way of every import: read, preview, then all or nothing."""

import pytest

from projects.importing import IMPORTERS
from projects.services import imports
from tests.formats.test_points_untidy import book
from tests.transforms.test_bank import load
from tests.world import upload
from transforms.models import BankImport, ControlPoint

TWO = "1 5545000.12 8410000.34 201.5 II mp=0,04\n2 5545500 8410000 wojskowy\n"


def send(world, text, role="staff", **options):
    client, data = world.api(role), {"kind": "bank", "file": upload("osnowa.txt", text)}
    batch = client.post(world.route("imports/"), data, format="multipart").data
    url = world.route(f"imports/{batch['id']}/")
    if options:
        batch = client.patch(url, {"options": options}).data
    return batch["preview"], lambda: client.post(f"{url}apply/")


@pytest.mark.parametrize("role", ["staff", "contractor"])
def test_the_preview_writes_nothing_and_the_import_does_what_it_showed(world, role):
    preview, apply = send(world, TWO, role, system="2000/24")
    assert preview["counts"] == {"added": 2, "changed": 0, "unchanged": 0}
    assert not ControlPoint.objects.exists()
    assert apply().data["counts"] == preview["counts"]
    point = ControlPoint.objects.get(number="1")
    assert point.coordinates == {"2000/24": [5545000.12, 8410000.34]}
    assert preview["sample"][0] == {
        "number": "1",
        "x": "5545000.120",
        "y": "8410000.340",
        "height": "201.500",
        "point_class": "II",
        "position_error": "0.040",
        "military": "no",
        "identifier": point.identifier,
    }
    assert "already been imported" in apply().text
    assert BankImport.objects.get().added == 2


def test_a_manager_cannot_import_points(world):
    data = {"kind": "bank", "file": upload("a", TWO)}
    answer = world.api("manager").post(world.route("imports/"), data, format="multipart")
    assert answer.status_code == 403
    assert world.browser("manager").get(world.page("imports/new/bank/")).status_code == 403


def test_the_system_is_never_guessed(world):
    preview, apply = send(world, TWO)
    assert preview["errors"] == ["osnowa.txt: choose the system of these points."]
    assert apply().status_code == 400


def test_the_preview_names_what_the_list_would_overwrite(world):
    load(world, f"{TWO}3 5546000 8410000 100.0 II\n")
    text = "1 5545000.12 8410000.34 201.7 III\n2 5545500.5 8410000\n3 5546000 8410000 100.0 II\n"
    preview, _ = send(world, f"{text}4 5547000 8410000 II mp=0,2", system="2000/24", replace=True)
    assert preview["counts"] == {"added": 1, "changed": 2, "unchanged": 1}
    assert preview["notes"] == [
        "The list replaces the coordinates of: 2.",
        "The list replaces the height of: 1.",
        "The list replaces the class of: 1.",
        "Without a class, and so never picked as fit points: 2.",
        "Less accurate than their class needs: 4.",
    ]


def test_the_import_looks_again_at_a_bank_that_changed_after_the_preview(world):
    preview, apply = send(world, TWO, system="2000/24")
    assert preview["errors"] == []
    load(world, "2 5545500.5 8410000")
    assert "line 2: the bank has other coordinates" in apply().text
    assert ControlPoint.objects.count() == 1


def test_the_page_reads_a_swapped_list_again_without_another_upload(world):
    client = world.browser("contractor")
    form = client.get(world.page("bank/import/"), follow=True)
    data = {"system": "2000/24", "point_class": "II"}
    file = upload("a.txt", "7 8410000 5545000 12")
    url = client.post(form.request["PATH_INFO"], data | {"file": file}).url
    page = client.get(url).text
    assert "swapped" in page
    assert 'name="apply"' not in page
    client.post(url, data | {"swap_xy": "on", "ignore_heights": "on"})
    assert "New: 1." in client.post(url, {"apply": ""}, follow=True).text
    point = ControlPoint.objects.get()
    assert point.coordinates == {"2000/24": [5545000, 8410000]}
    assert (point.height, point.point_class) == (None, "II")


def test_sheets_are_chosen_and_bad_rows_skipped(world):
    header = ["Nr", "X", "Y"]
    data = book(
        Wschód=[header, [1, 5545000, 8410000], [2, "brak", 8410000], [3, 5545900, 841000]],
        Zachód=[header, [4, 5546000, 8409000], [1, 5545000, 8410000]],
        Stare=[header, [5, 5547000, 8409000]],
    )
    options = {"system": "2000/24", "sheets": ["Wschód", "Zachód"]}
    batch = imports.upload(
        user=world.staff,
        project=world.project,
        importer=IMPORTERS["bank"],
        file=upload("osnowa.xlsx", data),
        options=options,
    )
    preview = imports.preview(user=world.staff, batch=batch)
    assert preview.plan.sheets == {"Wschód": True, "Zachód": True, "Stare": False}
    bad = [row.place for row in preview.skippable]
    assert bad == [("Wschód", 3), ("Wschód", 4), ("Zachód", 3)]
    assert "a digit is missing" in preview.errors[1].text()
    assert "already on the sheet “Wschód”" in preview.errors[2].text()
    imports.apply(user=world.staff, batch=imports.skip(user=world.staff, batch=batch, rows=bad))
    assert sorted(ControlPoint.objects.values_list("number", flat=True)) == ["1", "4"]


def test_the_header_row_is_chosen(world):
    text = "7 5545000.00 8410000.00\nY X Nr\n8410000.34 5545000.12 1\n"
    preview, _ = send(world, text, system="2000/24", header_line=2)
    assert [(row["number"], row["x"]) for row in preview["sample"]] == [("1", "5545000.120")]
