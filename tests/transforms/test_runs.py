import io
import json
import zipfile

import pytest

from core.models import Job
from core.services.files import read_stored
from formats.messages import Refusal
from formats.points import read_points
from projects.services import setup
from tests.samples import BOUNDARY, PARLOK, pdf_text
from tests.world import network, upload, work
from transforms.models import Transformation
from transforms.services import inputs, runs

NET = network()
FORM = {
    "title": "Osnowa",
    "source": "1965/1",
    "target": "2000/24",
    "point_class": "III",
    "height": "200",
    "person": "Osoba testowa",
    "licence": "nr 00000",
}


def files(**texts):
    return {
        role: upload(f"{role}.txt", text)
        for role, text in ({"points": NET.points, "fit": NET.fit} | texts).items()
    }


def test_the_api_from_upload_to_archive(world):
    api = world.api("contractor")
    persons = json.dumps([{"name": "Osoba <i>testowa</i>", "licence": "nr 00000"}])
    created = api.post(
        world.route("transformations/"),
        {"title": "Osnowa", "persons": persons, **files()},
        "multipart",
    ).json()
    assert (created["status"], created["source"], created["height"]) == ("working", "1965/1", 200)
    work()
    route = world.route(f"transformations/{created['id']}/")
    run = world.api("geodeta").get(route).json()
    assert (run["status"], run["summary"]["counts"]["fit"]) == ("passed", 40)
    archive = zipfile.ZipFile(io.BytesIO(api.get(run["files"]["archive"]).getvalue()))
    assert {name.split("/")[0] for name in archive.namelist()} == {"ZASOB_BAZOWY", "ZASOB_UZYTKOWY"}
    report = pdf_text(archive.read("ZASOB_UZYTKOWY/Sprawozdanie.pdf"))
    assert all(text in report for text in ("Osoba <i>testowa</i>", "Firma A", "Projekt testowy"))
    (point,) = api.get(route + "points/?q=1001").json()["results"]
    assert f"1001 {point['x']:.2f} {point['y']:.2f}" in NET.fit
    assert api.get(route + "points/?page=2").json()["results"][-1]["number"] == "100060"
    assert api.get(route + "residuals/?kind=fit").json()["count"] == 40
    assert api.get(world.route("status/")).json()["transformations"]["passed"] == 1


def test_the_api_refuses_bad_input_and_keeps_no_draft(world):
    answer = world.api("contractor").post(
        world.route("transformations/"),
        {"title": "x", **files(points="1 NaN 2\n", fit="")},
        "multipart",
    )
    assert answer.status_code == 400
    assert answer.json()["non_field_errors"] == [
        "points.txt, line 1: X is “NaN”, which is not a number.",
        "fit.txt: the file is empty: it holds no points.",
    ]
    assert not Transformation.objects.exists()


def test_a_swapped_file_is_mended_in_the_preview(world):
    swapped = "".join("{0} {2} {1}\n".format(*line.split()) for line in NET.points.splitlines()[1:])
    browser = world.browser("contractor")
    page = browser.post(world.page("transformations/new/"), FORM | files(points=swapped)).url
    assert "points.txt, line 1: X and Y look swapped" in browser.get(page).text
    browser.post(page + "start/")
    assert not Job.objects.exists()
    assert (
        "Points to transform: 65"
        in browser.post(page + "inputs/points/reread/", {"points-swap_xy": "on"}, follow=True).text
    )
    browser.post(page + "start/")
    browser.post(page + "start/")
    assert Job.objects.count() == 1


def test_editing_a_draft_keeps_the_files_not_replaced(world):
    draft = world.draft(fit="")
    change = FORM | {"fit": upload("nowy.txt", NET.fit), "drop_control": "on"}
    assert (
        "Fit points: 40. Control points: 0."
        in world.browser("colleague")
        .post(draft.get_absolute_url() + "edit/", change, follow=True)
        .text
    )
    assert [file.name for file in draft.inputs.all()] == ["points.txt", "nowy.txt"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"source": "local"}, "parlok"),
        ({"parlok": upload("par.lok", PARLOK)}, "parlok"),
        ({"target": "1965/1"}, "target"),
        ({"skip_stage_two": "on"}, "skip_stage_two"),
        ({"height": "9000"}, "height"),
        ({"second_person": "Druga"}, "second_licence"),
    ],
)
def test_settings_that_make_no_sense(world, change, field):
    answer = world.browser("contractor").post(
        world.page("transformations/new/"), FORM | files() | change
    )
    assert list(answer.context["form"].errors) == [field]
    assert not Transformation.objects.exists()


def test_excluding_a_suspect_makes_a_new_run_and_leaves_the_old(world):
    first = world.run(fit=NET.fit_with_blunder)
    browser, url = world.browser("contractor"), first.get_absolute_url()
    assert 'name="numbers" value="1027"' in browser.get(url).text
    assert (
        "Not among the fit points: 2001"
        in browser.post(url + "exclude/", {"numbers": "2001", "reason": "x"}).text
    )
    assert (
        "reason"
        in browser.post(url + "exclude/", {"numbers": "1027", "reason": " "}).context["form"].errors
    )
    for _ in range(2):
        browser.post(url + "exclude/", {"numbers": "1027", "reason": "sieć wojskowa"})
    work()
    second = first.reruns.get()
    assert (second.passed, second.residuals.get(number="1027").kind) == (True, "excluded")
    assert "sieć wojskowa" in pdf_text(read_stored(second.report))
    assert Transformation.objects.get(pk=first.pk).archive == first.archive


def test_a_repeat_gives_identical_coordinates_whatever_the_project_is_now(world):
    setup.set_boundary(user=world.manager, project=world.project, upload=upload("powiat", BOUNDARY))
    world.project.refresh_from_db()
    first = world.run()
    setup.update_project(
        user=world.manager, project=world.project, values={"mean_height": 900, "zone_2000": 7}
    )
    setup.set_boundary(user=world.manager, project=world.project, upload=None)
    second = runs.rerun(user=world.colleague, run=first)
    work()
    second.refresh_from_db()
    assert (second.result, second.scene) == (first.result, first.scene)
    assert json.loads(read_stored(second.scene))["outline"]


def test_a_started_run_never_changes(world):
    run = world.run()
    api, route = world.api("contractor"), world.route(f"transformations/{run.pk}/")
    answers = (
        api.patch(route, {"title": "x"}),
        api.delete(route),
        api.patch(route + "inputs/fit/", {"swap_xy": True}),
    )
    assert [answer.status_code for answer in answers] == [400] * 3
    with pytest.raises(Refusal, match="never changes"):
        run.save()


def test_a_draft_is_its_firms_alone(world):
    world.draft()
    counts = {
        role: world.api(role).get(world.route("transformations/")).json()["count"]
        for role in ("colleague", "rival", "staff", "admin")
    }
    assert counts == {"colleague": 1, "rival": 0, "staff": 0, "admin": 0}


def test_a_run_whose_input_was_lost_fails_visibly(world, settings):
    run = runs.start(user=world.contractor, run=world.draft(fit=NET.fit + "# lost\n"))
    (settings.DATA_DIR / "files" / run.inputs.get(role="fit").file.path).unlink()
    work()
    assert "missing or altered" in world.browser("contractor").get(run.get_absolute_url()).text


def test_an_edit_made_while_the_files_are_read_is_kept_and_previewed(world, monkeypatch):
    draft = world.draft()

    def meanwhile(*arguments):
        monkeypatch.undo()
        runs.update_draft(
            user=world.colleague, run=draft, values={"height": 300}, uploads={"control": None}
        )
        return read_points(*arguments)

    monkeypatch.setattr(inputs, "read_points", meanwhile)
    runs.update_draft(user=world.contractor, run=draft, values={"title": "Inna"}, uploads={})
    draft.refresh_from_db()
    assert (draft.title, draft.height, draft.preview["counts"]["control"]) == ("Inna", 300, 0)


def test_reading_again_a_file_that_was_just_removed_is_refused(world):
    draft = world.draft()
    runs.update_draft(user=world.colleague, run=draft, values={}, uploads={"control": None})
    with pytest.raises(Refusal, match="just deleted"):
        runs.set_read_options(user=world.contractor, run=draft, role="control", options={})
