"""Validating whole batches saves work, and changes no finding."""

import re

import pytest

from deliverables.checks.result import Settings
from deliverables.checks.run import check_files
from deliverables.checks.schema_trial import Trial
from formats.gml import batches
from formats.gml import source as pieces
from tests.gml import source


@pytest.mark.parametrize("official", [True, False])
def test_errors_are_found_among_valid_batches(shared, xsd, monkeypatch, official):
    data = (shared / "formats/samples/gml2021/cgeo_BDOT500.gml").read_bytes()
    for share in (0.4, 0.9):
        at = re.compile(rb"<\w+:zrodlo>").search(data, int(len(data) * share)).end()
        data = data[:at] + b"bad" + data[at:]
    validated, validate = [], Trial.validate
    monkeypatch.setattr(Trial, "validate", lambda *a: validated.append(1) or validate(*a))

    def check():
        validated.clear()
        report = check_files([source(data)], Settings(xsd if official else None))
        return report, len(validated)

    streamed, one_by_one = check()
    monkeypatch.setattr(pieces, "CHUNK", 4_000)
    monkeypatch.setattr(batches, "BATCH", 8_000)
    batched, fewer = check()
    assert batched == streamed and streamed.totals["xsd"] >= 2
    assert fewer < 0.7 * one_by_one


@pytest.mark.parametrize(
    "value", [b" <!-- -->O", b" <![CDATA[O]]>", b" <?a?>O", b"\r\n", b" <a/> ", b"O<a/> <a/>"]
)
def test_spaces_in_a_value_are_not_taken_for_indentation(shared, monkeypatch, value):
    data = (shared / "formats/samples/gml2021/cgeo_BDOT500.gml").read_bytes()
    at = re.compile(rb"<ot:zrodlo>(O)<").search(data, 40_000)
    data = data[: at.start(1)] + value + data[at.end(1) : data.index(b"<gml:featureMember", 60_000)]
    sources = [source(data + b"</gml:FeatureCollection>")]
    streamed = check_files(sources)
    monkeypatch.setattr(pieces, "CHUNK", 2_000)
    monkeypatch.setattr(batches, "BATCH", 4_000)
    assert check_files(sources) == streamed and streamed.totals["xsd"]
