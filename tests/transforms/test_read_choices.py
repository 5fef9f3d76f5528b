"""A draft's point lists: choosing sheets and the header's line, and skipping bad rows."""

import io
import zipfile

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from config.cli import main
from core.catalogue import translator
from core.services.files import read_stored
from formats.messages import Refusal
from tests.books import workbook
from tests.transforms.test_bank import job_only, load
from tests.world import network, upload, work
from transforms.models import InputFile
from transforms.services import inputs, runs
from transforms.services.preview import build_preview

NET = network()
ROWS = [line.split()[:3] for line in NET.points.splitlines()[1:]]
TEXT = "".join(" ".join(row) + "\n" for row in ROWS)
BAD = ["77", "<b>", "4700000.00"]
SHORT = f"78 {ROWS[0][1][1:]} {ROWS[0][2]}\n"
LAST = len(ROWS) + 1


class Draft:
    """A draft, as the API shows it."""

    def __init__(self, world, **texts):
        self.run = world.draft(**texts)
        self.api, self.route = (
            world.api("contractor"),
            world.route(f"transformations/{self.run.pk}/"),
        )

    def patch(self, role="points", **data):
        return self.api.patch(f"{self.route}inputs/{role}/", data, "json")

    @property
    def preview(self):
        return self.api.get(self.route).json()["preview"]

    def bad(self, role="points"):
        return self.preview["choices"][role]["bad_rows"]

    def skip(self, role="points"):
        assert self.patch(role, skipped=self.bad(role)).status_code == 200


def test_choices_and_skips_survive_a_rerun_and_stand_in_the_report(world):
    book = workbook({"Stare": ROWS, "Nowe": [["Wykaz"], ["Nr", "X", "Y"], *ROWS, BAD]})
    draft = Draft(world, points=book)
    assert draft.preview["choices"]["points"]["sheets"] == ["Stare", "Nowe"]
    draft.patch(sheets=["Nowe"], header_line=2)
    cause = "X is “<b>”, which is not a number."
    assert draft.bad() == [{"sheet": "", "line": LAST + 2, "cause": cause}]
    assert draft.api.post(draft.route + "start/").status_code == 400
    draft.skip()
    first = runs.start(user=world.contractor, run=draft.run)
    first.job.state = first.job.State.FAILED  # So that only the rerun is computed.
    first.job.save()
    again = runs.rerun(user=world.contractor, run=first)
    work()
    again.refresh_from_db()
    assert again.passed
    package = zipfile.ZipFile(io.BytesIO(read_stored(again.archive)))
    report = " ".join(package.read("ZASOB_UZYTKOWY/Sprawozdanie.txt").decode().split())
    choices = [said.text(translator("pl")) for said in again.inputs.get(role="points").chosen]
    assert len(choices) == 2
    for text in (*choices, "Przyczyna pominięcia", f"{LAST + 2} X", "<b>"):
        assert text in report
    page = world.browser("geodeta").get(again.get_absolute_url()).text
    assert f"Line {LAST + 2}: X is “&lt;b&gt;”" in page
    assert "Sheets chosen on request: Nowe" in page
    assert draft.patch(skipped=[]).status_code == 400


def test_the_page_skips_what_it_listed_and_takes_it_back(world):
    run = world.draft(points=TEXT + " ".join(BAD) + "\n" + SHORT)
    browser, page = world.browser("contractor"), run.get_absolute_url()

    def post(data):
        return browser.post(page + "inputs/points/reread/", data, follow=True)

    def skip_of(response):
        form = response.context["files"][0][-1]
        return {"skip": "", **{field.html_name: field.value() for field in form}}

    unreadable = skip_of(browser.get(page))
    outside = post(unreadable)
    assert f"Line {LAST + 1}: point 78:" in outside.text
    assert "The draft has changed" in post(unreadable).text
    done = post(skip_of(outside)).text
    assert "Rows that you skip (2)" in done
    assert "Points to transform: 60" in done
    assert "Rows that you skip (2)" in post({}).text  # Read again, with the same choices.
    assert "Skip the bad rows (1)" in post({"unskip": ""}).text


def test_a_skip_does_not_pass_to_the_same_row_of_another_sheet(world):
    draft = Draft(world, points=workbook({"A": [*ROWS, BAD], "B": [*ROWS[::-1], BAD]}))
    draft.patch(sheets=["A"])
    draft.skip()
    assert not draft.preview["errors"]
    draft.patch(sheets=["B"])
    assert draft.preview["errors"]
    assert [row["line"] for row in draft.bad()] == [LAST]


def test_a_skip_does_not_join_two_versions_of_a_list(world):
    draft = Draft(world, points=workbook({"A": [*ROWS, BAD], "B": ROWS}))
    assert [row["sheet"] for row in draft.bad()] == ["A"]
    draft.skip()
    assert "several sheets hold points (A, B)" in draft.preview["errors"][0]
    assert draft.preview["choices"]["points"] == {"sheets": ["A", "B"], "bad_rows": []}


def test_other_systems_take_back_a_skip_and_another_title_does_not(world):
    draft = Draft(world, fit=NET.fit + "78 560000.00 8400000.00\n")
    draft.skip("fit")
    draft.api.patch(draft.route, {"title": "Inna"})
    assert not draft.preview["errors"]
    draft.api.patch(draft.route, {"fit_system": "1992"})
    assert draft.run.inputs.get(role="fit").skipped == []


def test_a_skipped_row_that_is_bad_for_another_cause_stops_the_run(world):
    draft = Draft(world, points=TEXT + " ".join(BAD))
    draft.skip()
    file = draft.run.inputs.get(role="points")
    file.skipped[0]["cause"]["values"]["column"] = "Y"
    with pytest.raises(Refusal, match=f"line {LAST}: X is"):
        inputs.load(file)


def test_what_cannot_be_skipped_or_chosen_is_refused(world):
    draft = Draft(world, points=TEXT + " ".join(BAD), fit=NET.fit + "77 x 8400000.00\n" * 201)
    for data in (
        {"skipped": [{"line": 1}]},
        {"skipped": [{}]},
        {"skipped": draft.bad(), "swap_xy": True},
        {"header_line": -1},
        {"sheets": "A"},
    ):
        assert draft.patch(**data).status_code == 400
    assert draft.bad("fit") == []
    draft.patch("control", sheets=["A"])
    assert "control.txt: there is no sheet “A”." in draft.preview["errors"]


def test_a_refused_list_waits_for_the_banks_points(world):
    values = {"title": "Z banku", "from_bank": True, "persons": [{"name": "A", "licence": "1"}]}
    uploads = {"points": upload("points.txt", job_only() + " ".join(BAD))}
    run = runs.create_draft(
        user=world.contractor, project=world.project, values=values, uploads=uploads
    )
    page = world.browser("contractor").get(run.get_absolute_url()).text
    assert "Skip the bad rows (1)" in page
    assert "bank-xy2.txt" not in page
    runs.skip_rows(
        user=world.contractor, run=run, role="points", rows=[("", job_only().count("\n") + 1)]
    )
    with pytest.raises(Refusal, match="do not surround this job"):
        runs.start(user=world.contractor, run=run)
    load(world, NET.fit, point_class="II")
    load(world, "".join(" ".join(row) + "\n" for row in ROWS if len(row[0]) == 4), "1965/1")
    run = runs.set_read_options(user=world.contractor, run=run, role="points", options={})
    assert run.preview["counts"]["transformed"] == job_only().count("\n")


def test_a_draft_stored_before_these_choices_reads_as_it_did(transactional_db, world):
    run = world.draft()
    before = dict(run.preview)
    del run.preview["choices"]
    run.save()
    latest = MigrationExecutor(connection).loader.graph.leaf_nodes()
    try:
        MigrationExecutor(connection).migrate([("transforms", "0004_outside_confirmed_by")])
    finally:
        MigrationExecutor(connection).migrate(latest)
    stored = InputFile.objects.values_list("sheets", "header_line", "skipped")
    assert list(stored) == [([], None, [])] * 3
    assert build_preview(run) == before
    assert "Fit points: 40" in world.browser("contractor").get(run.get_absolute_url()).text
    shown = world.api("contractor").get(world.route(f"transformations/{run.pk}/")).json()
    assert shown["preview"]["counts"] == before["counts"]


def test_the_command_takes_a_sheet_and_a_header_for_each_list(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p").write_bytes(workbook({"A": ROWS[1:], "B": ROWS}))
    (tmp_path / "f").write_text("1 2 3\nnr X Y\n")
    command = [
        "transform",
        "--from",
        "1965/1",
        "--to",
        "2000/24",
        "--points",
        "p",
        "--fit",
        "f",
        "--out",
        "o",
    ]
    for more, said in (
        ("", "several sheets hold points"),
        ("--sheet points B", "sheets chosen on request: B"),
        ("--sheet points B --header-line fit 2", "f: the file is empty"),
        ("--sheet control B", "a given list (points, fit), not “control”"),
        ("--header-line fit -1", "a line's number or 0"),
    ):
        assert main([*command, *more.split()]) == 2
        assert said in capsys.readouterr().err
