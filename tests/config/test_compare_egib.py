import json

import pytest

from config.cli import main
from config.demo.cadastre import SEEDS, made_up_cadastre, seeded_cadastre


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "a.swd"


def test_findings_go_to_json_and_a_folder(file, capsys):
    file.write_bytes(made_up_cadastre())
    assert main(["compare-egib", "a.swd", "--json", "--out", "out"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert len(printed["parcels"] + printed["buildings"]) == len(SEEDS)
    assert set(printed["parcels"][0]) == {"id", "code", "rule", "detail"}
    written = {path.suffix: path.read_bytes() for path in (file.parent / "out").iterdir()}
    assert set(written) == {".json", ".xlsx", ".gpkg"}
    assert not any(b"ZMYSLONY" in data for data in written.values())


def test_only_a_whole_clean_register_exits_with_zero(file):
    file.write_bytes(seeded_cadastre([]))
    assert main(["compare-egib", "a.swd", "--out", "out"]) == 0
    assert main(["compare-egib", "--map", "a.swd"]) == 1


def test_a_truncated_file_writes_nothing(file, capsys):
    file.write_bytes(made_up_cadastre()[:9000])
    assert main(["compare-egib", "a.swd", "--out", "out"]) == 2
    assert "a.swd" in capsys.readouterr().err
    assert not (file.parent / "out").exists()
