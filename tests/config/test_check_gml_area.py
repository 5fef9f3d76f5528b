"""`check-gml --changes-only` and `--area`."""

import io
import json
from pathlib import Path

import pytest
import shapely

from config.cli import main
from config.demo.delivery import EAST, NORTH, made_up_gml
from formats import districts
from formats.districts import extraction
from tests.districts import geojson, obreby, square

#: With the margin it ends 225 m along the street, before a tree and four plots of four objects.
PART = shapely.box(EAST - 20, NORTH - 20, EAST + 175, NORTH + 50)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    def unconfined(file, name, county):
        return extraction.read(io.BytesIO(file.read()), name, county, {}, tmp_path).to_bytes()

    monkeypatch.setattr(districts, "extract", unconfined)
    monkeypatch.chdir(tmp_path)
    Path("a.gml").write_bytes(made_up_gml("BDOT500", faulty=False))


def counted(capsys, *arguments):
    main(["check-gml", "--json", *map(str, arguments)])
    return json.loads(capsys.readouterr().out)["counts"]


@pytest.mark.parametrize(
    ("name", "content", "more"),
    [
        (
            "a.txt",
            "".join(f"{n} {y} {x}\n" for n, (x, y) in enumerate(PART.exterior.coords[:4])).encode(),
            [],
        ),
        ("a.geojson", geojson([({}, PART)], 2179), []),
        (
            "b.geojson",
            geojson([(obreby()[0][0], PART), (obreby()[1][0], PART.buffer(900))], 2179),
            ["--obreb", "180404_2.0001"],
        ),
    ],
    ids=["points", "outline", "obreby"],
)
def test_the_area_is_an_outline_or_one_of_a_files_obreby(capsys, name, content, more):
    Path(name).write_bytes(content)
    assert counted(capsys, "a.gml", "--area", name, *more)["rules"]["outside-obreb"] == 17


def test_the_area_is_moved_into_the_files_system(capsys):
    for n, outside in ((-3, 48), (0, None)):
        shape = square(n + 9, "1992", 6000 if n == 0 else 1000)
        Path("a.geojson").write_bytes(geojson([(obreby()[0][0], shape)], 2180))
        assert (
            counted(capsys, "a.gml", "--area", "a.geojson")["rules"].get("outside-obreb") == outside
        )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--obreb", "0001"], "--area"),
        (["--area", "o.geojson", "--obreb", "0009"], "180404_2.0002"),
        (["--area", "a.gml"], "a.gml"),
        (["--area", "absent.txt"], "absent.txt"),
    ],
)
def test_an_area_that_cannot_be_used_is_refused(capsys, arguments, cause):
    Path("o.geojson").write_bytes(geojson(obreby(), 2179))
    assert main(["check-gml", "a.gml", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_a_file_of_changes_may_link_into_the_issued_data(capsys, shared):
    cases = shared / "cases/field"
    files = (cases / "difference-file.gml", "--previous", cases / "difference-issued.gml")
    whole, changes = counted(capsys, *files), counted(capsys, *files, "--changes-only")
    assert whole["errors"] == changes["errors"] == 0
    assert "vanished" in whole["rules"] and "vanished" not in changes["rules"]
