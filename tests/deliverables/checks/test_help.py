"""The rules' help, and the command line's part in GUGiK's verdict."""

import json

import pytest

from config.cli import main
from config.demo.delivery import made_up_gml
from deliverables.checks.groups import grouped
from deliverables.checks.help import HELP
from deliverables.checks.help.pages import as_text
from deliverables.checks.rules import RULES


def test_every_rule_has_its_help():
    assert HELP.keys() == RULES.keys()
    for rule in RULES:
        assert all(part.text().endswith(".") for part in HELP[rule]), rule
        assert as_text(rule, str).startswith(f"{rule}: ")


def test_every_rule_is_in_one_group_of_its_subject():
    assert sorted(rule for _, rules in grouped() for rule in rules) == sorted(RULES)
    assert "Other rules" not in [title.text() for title, _ in grouped()]


@pytest.mark.parametrize("name", ["arc-segment", "bdot500_b2_k1"])
def test_a_rule_is_explained_offline_by_either_name(name, capsys):
    assert main(["check-gml", "--explain", name]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("arc-segment: ") and "egib_e2_k9" in printed


@pytest.mark.parametrize("arguments", [[], ["--explain", "arcs"]])
def test_without_a_file_or_a_known_rule_the_command_refuses(arguments, capsys):
    assert main(["check-gml", *arguments]) == 2
    assert capsys.readouterr().err


def test_strict_fails_what_otherwise_only_warns_and_the_report_says_so(tmp_path, capsys):
    file, kerb, roadway = tmp_path / "a.gml", b"rodzajObiektu>k<", b"rodzajObiektu>j<"
    file.write_bytes(made_up_gml("BDOT500", faulty=False).replace(kerb, roadway))
    for flags, status in ([], 0), (["--strict"], 1):
        assert main(["check-gml", str(file), "--json", *flags]) == status
        report = json.loads(capsys.readouterr().out)
        assert report["strict"] is bool(flags)
        assert ["bdot500_b1_k2"] in [each["gugik"] for each in report["findings"]]
