import io
import json
import os
import subprocess

import docx
import numpy as np
import pypdf
import pytest

from config.cli import main
from formats.points import read_points
from tests.samples import BOUNDARY, PARLOK, pdf_text
from tests.servers import PSIP, ROOT
from tests.world import network

SYSTEMS = ["--from", "1965/1", "--to", "2000/24", "--height", "200"]
LISTS = ["--points", "xy65", "--fit", "xy2", "--control", "xyk"]
HOSTILE = "<b>Łąka&amp</b>"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_lists(tmp_path)
    return tmp_path


def write_lists(folder, extra=""):
    net = network()
    texts = {
        "xy65": net.points + extra,
        "xy2": net.fit,
        "bad": net.fit_with_blunder,
        "xyk": net.control,
    }
    for name, text in (texts | {"par.lok": PARLOK, "powiat": BOUNDARY}).items():
        (folder / name).write_text(text)


def read(path):
    return read_points(path.read_bytes(), path.name)


def test_convert_keeps_numbers_heights_and_codes(here, capsys):
    (here / "in").write_text("040;5555090,85753;4499130,72807;-34,456;słup\n")
    assert main(["convert", "--from", "EPSG:3120", "--to", "2000/6", "--decimals", "2", "in"]) == 0
    assert capsys.readouterr().out == "040 5696722.20 6576544.68 -34.456 słup\n"


def test_standard_input_over_the_limit_is_refused_and_not_cut_short(monkeypatch, capsys):
    line = b"%d 5400000 4700000\n"
    monkeypatch.setattr("config.cli.files.MAX_BYTES", len(line % 1))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(line % 1 + b"\n" + line % 2)))
    assert main(["convert", *SYSTEMS, "-"]) == 2
    assert "over the limit" in capsys.readouterr().err


def test_convert_from_a_local_system(here):
    (here / "in").write_text("1 51000 50000\n")
    assert main(["convert", "--from", "local:par.lok", "--to", "1965/1", "in", "-o", "out"]) == 0
    assert (here / "out").read_text() == "1 5401800.0000 4752400.0000\n"


def test_convert_exchanges_axes_on_request(here, capsys):
    (here / "in").write_text("1 4753000 5401000\n")
    assert main(["convert", "--from", "1965/1", "--to", "1965/1", "--swap-xy", "in"]) == 0
    assert capsys.readouterr().out == "1 5401000.0000 4753000.0000\n"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["xy2", "-o", "kept"], "xy2, line 2: wrong zone"),
        (["absent", "-o", "kept"], "absent: cannot be read"),
        (["kept", "-o", "kept"], "would overwrite the input"),
        (["xy65", "-o", "absent/out"], "no such folder"),
    ],
)
def test_a_refused_conversion_writes_nothing(here, capsys, arguments, reason):
    (here / "kept").write_text("1 5401000 4753000\n")
    before = {path: path.read_bytes() for path in here.iterdir()}
    assert main(["convert", *SYSTEMS, *arguments]) == 2
    assert reason in capsys.readouterr().err
    assert {path: path.read_bytes() for path in here.iterdir()} == before


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """Made by a real process, which must need neither a database nor a data folder."""
    folder = tmp_path_factory.mktemp("job")
    write_lists(folder, f"{HOSTILE} 5401000.123 4753000.00 250\n")
    variables = {
        "PATH": os.environ["PATH"],
        "PYTHONPATH": str(ROOT),
        "PSIP_DATA_DIR": str(folder / "data"),
    }
    options = [
        "--person",
        HOSTILE,
        "nr 00000",
        "--exclude",
        "1027",
        "sieć wojskowa",
        "--boundary",
        "powiat",
    ]
    subprocess.run(
        [*PSIP, "transform", *SYSTEMS, *LISTS, *options, "--out", "out"],
        cwd=folder,
        env=variables,
        check=True,
    )
    assert not (folder / "data").exists()
    return folder / "out"


def test_the_folders_of_annex_5(package):
    assert {str(path.relative_to(package)) for path in package.rglob("*") if path.is_file()} == {
        *(f"ZASOB_BAZOWY/{name}" for name in ("Xy65", "xy1", "xy2", "xyk", "WYNIKI")),
        *(f"ZASOB_UZYTKOWY/{name}" for name in ("Xy65_2000.txt", "Xy65_2000.docx")),
        *(f"ZASOB_UZYTKOWY/Sprawozdanie.{kind}" for kind in ("txt", "docx", "pdf")),
        "result.txt",
        "summary.json",
    }
    assert all(path.read_bytes().isascii() for path in (package / "ZASOB_BAZOWY").iterdir())
    summary = json.loads((package / "summary.json").read_text())
    assert (summary["passed"], summary["suspects"], len(summary["checks"])) == (True, [], 12)


def test_the_base_files_repeat_the_run(package, tmp_path):
    base = package / "ZASOB_BAZOWY"
    lists = [
        "--points",
        base / "Xy65",
        "--fit",
        base / "xy2",
        "--control",
        base / "xyk",
        "--out",
        tmp_path,
    ]
    assert main(["transform", *SYSTEMS, *map(str, lists)]) == 0
    first, second = (
        {
            n.replace("\\u0141\\u0105", "Łą"): (x, y)
            for n, x, y in zip(p.numbers, p.x, p.y, strict=True)
        }
        for p in map(read, (package / "result.txt", tmp_path / "result.txt"))
    )
    assert first == second
    assert read(base / "Xy65").numbers[38:45] == [
        "1040",
        "2001",
        "2002",
        "2003",
        "2004",
        "3015",
        "1027",
    ]


def test_stage_one_has_distortion_and_convergence(package):
    table = np.loadtxt(package / "ZASOB_BAZOWY/xy1", usecols=(2, 3, 4))
    east = table[:, 0] - 8_500_000
    np.testing.assert_allclose(table[:, 1], -7.7 + east**2 / (2 * 6_382_000**2) * 1e5, atol=0.01)
    np.testing.assert_allclose(
        table[:, 2], east / 6_390_000 * np.tan(np.radians(50.02)) * 200 / np.pi, atol=0.01
    )


def test_the_combined_listing_is_fixed_width_in_text_and_word(package):
    lines = (package / "ZASOB_UZYTKOWY/Xy65_2000.txt").read_text().splitlines()
    assert len(lines[4:]) == 106
    assert len({len(line) for line in lines[3:]}) == 1
    final = read(package / "result.txt")
    assert lines[-1].split()[:5] == [
        HOSTILE,
        "5401000.123",
        "4753000.000",
        f"{final.x[-1]:.4f}",
        f"{final.y[-1]:.4f}",
    ]
    word = docx.Document(package / "ZASOB_UZYTKOWY/Xy65_2000.docx")
    assert "\n".join(paragraph.text for paragraph in word.paragraphs).split("\n") == lines
    assert (word.styles["Normal"].font.name, word.tables) == ("Courier New", [])


@pytest.mark.parametrize("kind", ["txt", "docx", "pdf"])
def test_the_report_has_every_item(package, kind):
    path = package / f"ZASOB_UZYTKOWY/Sprawozdanie.{kind}"
    if kind == "docx":
        word = docx.Document(path)
        text = " ".join(word.element.body.xpath("//w:t/text()"))
        assert len(word.inline_shapes) == 1
    elif kind == "pdf":
        text = pdf_text(path.read_bytes())
        assert sum(len(page.images) for page in pypdf.PdfReader(path).pages) >= 1
    else:
        text = " ".join(path.read_text().split())
    for item in (
        *(
            "Wynik POZYTYWNY",
            "korekta globalna strefy 1",
            "transformacja 7-parametrowa",
            "Hausbrandta",
        ),
        *("(39): 1001–1026, 1028–1040", "(5): 2001–2004, 3015", "(b) = 1015", "sieć wojskowa"),
        *(
            "Liczba punktów dostosowania",
            "f = n − 2",
            "na tle granicy powiatu",
            "PSIP 0.",
            f"{HOSTILE} nr 00000",
        ),
    ):
        assert item in text


def test_a_failed_check_is_status_1_with_its_suspect(here, capsys):
    assert main(["transform", *SYSTEMS, "--points", "xy65", "--fit", "bad", "--out", "out"]) == 1
    assert json.loads((here / "out/summary.json").read_text())["suspects"] == ["1027"]
    assert "Suspect fit points: 1027" in capsys.readouterr().out
    assert "NEGATYWNY" in (here / "out/ZASOB_UZYTKOWY/Xy65_2000.txt").read_text()


def test_refused_input_and_earlier_results_are_left_alone(here, capsys):
    assert main(["transform", *SYSTEMS, "--points", "xy2", "--fit", "xy2", "--out", "out"]) == 2
    assert not (here / "out").exists()
    (here / "out").mkdir()
    (here / "out/result.txt").write_text("earlier")
    assert main(["transform", *SYSTEMS, *LISTS, "--out", "out"]) == 2
    assert "already holds result.txt" in capsys.readouterr().err
    assert [path.read_text() for path in (here / "out").iterdir()] == ["earlier"]


def test_a_local_system_end_to_end(here):
    assert (
        main(["convert", "--from", "1965/1", "--to", "local:par.lok", "xy65", "-o", "local"]) == 0
    )
    arguments = [
        "--from",
        "local:par.lok",
        *SYSTEMS[2:],
        "--points",
        "local",
        "--fit",
        "xy2",
        "--out",
        "out",
    ]
    assert main(["transform", *arguments]) == 0
    assert "układ lokalny ZMYŚLONY" in (here / "out/ZASOB_UZYTKOWY/Sprawozdanie.txt").read_text()
