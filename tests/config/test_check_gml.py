import io
import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from config.cli import main
from config.demo.delivery import made_up_gml, made_up_pack
from tests.gml import collection, feature


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    zipfile.ZipFile(io.BytesIO(made_up_pack())).extractall("pack")
    Path("good.gml").write_bytes(made_up_gml("GESUT", faulty=False, operaty=["P.1804.2001.1"]))
    Path("bad.gml").write_bytes(made_up_gml("GESUT", faulty=True, operaty=["P.1804.2001.1"]))


def test_findings_go_to_json_and_a_folder(capsys):
    assert main(["check-gml", "bad.gml", "--schemas", "pack", "--json", "--out", "out"]) == 1
    printed = json.loads(capsys.readouterr().out)
    counts = printed["counts"]
    assert not printed["passed"] and (counts["errors"], counts["warnings"]) == (3, 3)
    assert counts["rules"]["xsd"] == 1 and counts["features"]["GES_PrzewodWodociagowy"] == 24
    assert {"rule", "severity", "gml_id", "line", "message"} <= set(printed["findings"][0])
    assert {path.suffix for path in Path("out").iterdir()} == {".json", ".xlsx", ".gpkg", ".pdf"}
    assert Path("out/findings.pdf").read_bytes().startswith(b"%PDF")
    with closing(sqlite3.connect("out/findings.gpkg")) as db:
        assert db.execute("SELECT count(geom) FROM findings").fetchone() == (6,)


def test_gesut_passes_on_the_built_in_model_and_egib_needs_a_pack(capsys):
    assert main(["check-gml", "good.gml", "--system", "2000/8"]) == 0
    assert "model wbudowany" in capsys.readouterr().err
    Path("egib.gml").write_bytes(collection(feature("egb:EGB_Dokument", "a")))
    assert main(["check-gml", "egib.gml", "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert not printed["passed"] and not printed["findings"]
    assert any("--schemas" in note for note in printed["notes"])


def test_the_system_and_earlier_data_are_checked(capsys):
    assert main(["check-gml", "bad.gml", "--system", "2000/21", "--previous", "good.gml"]) == 1
    printed = capsys.readouterr().out
    assert "\twrong-zone\t" in printed and "\tchanged-without-version\t" in printed


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["none.gml"], "none.gml"),
        (["good.gml", "--schemas", "nowhere"], "nowhere"),
        (["good.gml", "--system", "WGS"], "2000/24"),
        (["cut.gml"], "cut.gml"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(arguments, named, capsys):
    Path("cut.gml").write_bytes(Path("good.gml").read_bytes()[:2_000])
    assert main(["check-gml", *arguments, "--out", "out"]) == 2
    assert named in capsys.readouterr().err and not Path("out").exists()
