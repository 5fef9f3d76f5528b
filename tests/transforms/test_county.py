"""Points far outside the county are taken only once someone has confirmed them."""

import json

import numpy as np
import pytest
from auditlog.models import LogEntry

from config.cli import main
from formats.boundary import Boundary
from projects.services import setup
from tests.transforms.test_bank_import import TWO, send
from tests.transforms.test_runs import NET, files
from tests.world import upload, work
from transforms.county import find_far_points
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer
from transforms.models import BankImport, ControlPoint, Transformation

#: A county about 100 km north of the made-up network.
RING = [[22.4, 51.0], [23.0, 51.0], [23.0, 51.3], [22.4, 51.3], [22.4, 51.0]]
ELSEWHERE = json.dumps({"type": "Polygon", "coordinates": [RING]})
SQUARE = Boundary("1992", [[[3e5, 7e5], [3.2e5, 7e5], [3.2e5, 7.2e5], [3e5, 7.2e5], [3e5, 7e5]]])
NO_ROWS = np.array([], int)


def move_county(world):
    world.project = setup.set_boundary(
        user=world.manager, project=world.project, upload=upload("powiat", ELSEWHERE)
    )


@pytest.mark.parametrize("system", ["1992", "2000/24", "1965/1", "BL-GRS80"])
def test_fit_points_may_lie_farther_out_than_the_job(system):
    south = np.array([-10, 4, 6, 19, 21, 100])
    points = Transformer(SYSTEMS["1992"], SYSTEMS[system])(3e5 - 1000 * south + 7.1e5j)
    as_job = find_far_points(SQUARE, points, SYSTEMS[system], NO_ROWS)
    as_fit = find_far_points(SQUARE, points, SYSTEMS[system], np.arange(6))
    assert (as_job.rows.tolist(), as_fit.rows.tolist()) == ([2, 3, 4, 5], [4, 5])
    assert as_job.kilometres == 100
    assert find_far_points(SQUARE, points[:2], SYSTEMS[system], NO_ROWS) is None
    assert find_far_points(None, points, SYSTEMS[system], NO_ROWS) is None


def test_a_county_beyond_the_zone_of_the_points_is_still_measured():
    szczecin = np.array([5_920_000 + 5_470_000j])
    assert find_far_points(SQUARE, szczecin, SYSTEMS["2000/15"], NO_ROWS).kilometres > 500


def test_a_run_asks_first_and_records_the_answer(world):
    api, page = world.api("contractor"), world.browser("contractor")
    data = {"title": "Osnowa", "draft": True, **files()}
    pk = api.post(world.route("transformations/"), data, "multipart").json()["id"]
    move_county(world)  # After the preview was made.
    refused = api.post(world.route(f"transformations/{pk}/start/"))
    assert (refused.status_code, "far outside the county" in refused.text) == (400, True)
    assert 'name="confirm_outside"' in page.get(world.page(f"transformations/{pk}/")).text
    page.post(world.page(f"transformations/{pk}/start/"), {"confirm_outside": "on"})
    work()
    run = Transformation.objects.get()
    assert (run.passed, run.outside_confirmed_by) == (True, str(run.created_by))
    warnings = api.get(world.route(f"transformations/{pk}/")).json()["summary"]["warnings"]
    assert warnings[1].startswith(f"{run.created_by} has confirmed")
    assert any("outside_confirmed_by" in e.changes for e in LogEntry.objects.get_for_object(run))
    again = api.post(world.route(f"transformations/{pk}/rerun/")).json()
    assert again["outside_confirmed_by"] == run.outside_confirmed_by


def test_a_program_confirms_with_a_field(world):
    move_county(world)

    def post(**fields):
        data = {"title": "Osnowa", **files(), **fields}
        return world.api("contractor").post(world.route("transformations/"), data, "multipart")

    assert (post().status_code, Transformation.objects.count()) == (400, 0)
    assert post(confirm_outside=True).json()["outside_confirmed_by"]


def test_the_command_fails_a_check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"xy65": NET.points, "xy2": NET.fit, "powiat": ELSEWHERE}.items():
        (tmp_path / name).write_text(text)
    command = "transform --from 1965/1 --to 2000/24 --points xy65 --fit xy2 --height 200"
    assert main([*command.split(), "--boundary", "powiat", "--out", "out"]) == 1
    checks = json.loads((tmp_path / "out/summary.json").read_text())["checks"]
    assert [check["code"] for check in checks if not check["passed"]] == ["inside-county"]
    assert "far outside the county's boundary, up to 1" in capsys.readouterr().err


def test_the_bank_asks_too(world):
    move_county(world)
    preview, apply = send(world, TWO, system="2000/24")
    assert "line 1: the point lies over 20 km outside" in preview["errors"][0]
    assert (apply().status_code, ControlPoint.objects.count()) == (400, 0)
    _, apply = send(world, TWO, system="2000/24", confirm_outside=True)
    assert apply().data["counts"]["added"] == 2
    assert BankImport.objects.get().outside_confirmed_by == str(world.staff)


def test_the_bank_in_one_step(world):
    move_county(world)
    for fields, status in (({}, 400), ({"confirm_outside": True}, 201)):
        data = {"file": upload("a.txt", TWO), "system": "2000/24", **fields}
        answer = world.api("staff").post(world.route("control-points/"), data, "multipart")
        assert answer.status_code == status
