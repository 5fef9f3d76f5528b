"""The real files. The schema's counts are those in ../shared/formats/README.md."""

import re

import pytest

from deliverables.checks.result import Settings
from deliverables.checks.run import check_files
from tests.gml import source


@pytest.fixture
def samples(shared):
    return shared / "formats/samples"


@pytest.mark.parametrize(
    ("pattern", "totals"),
    [
        ("gml2021/egib_zsk.gml", {"xsd": 6, "empty-link": 4, "version-dates": 1}),
        ("gml2021/cgeo_BDOT500.gml", {}),
        ("gml2021/cgeo_EGiB.gml", {"id-pattern": 49, "dangling-link": 5, "empty-link": 79}),
        ("gml2021/cgeo_GESUT.gml", {"xsd": 2, "required-attribute": 1}),
        (
            "gml2021/*mixed.gml",
            {
                "xsd": 1,
                "id-pattern": 51,
                "dangling-link": 51,
                "empty-link": 79,
                "required-attribute": 1,
            },
        ),
        ("gml2015/ewid_parcels/*.gml", {"dangling-link": 79}),
    ],
)
def test_findings_on_real_files(samples, xsd, pattern, totals):
    sources = [source(file.read_bytes(), file.name) for file in sorted(samples.glob(pattern))]
    report = check_files(sources, Settings(xsd))
    assert report.schema_checked and report.totals == totals


def test_one_broken_ring_does_not_stop_the_large_job(samples, xsd):
    [file] = samples.glob("gml2015/GK*.gml")
    report = check_files([source(file.read_bytes())], Settings(xsd))
    [found] = report.findings
    assert found.rule == "old-geometry" and "57138344-" in found.gml_id
    assert report.passed and sum(report.features.values()) == 9_402


@pytest.mark.parametrize(("name", "errors"), [(b"EGIB_1.11.XSD", 284), (b"EGIB.XSD", 6)])
def test_the_version_is_the_declared_one_or_else_the_best_fitting(samples, xsd, name, errors):
    data = (samples / "gml2021/egib_zsk.gml").read_bytes().replace(b"EGIB_1.8.XSD", name)
    assert check_files([source(data)], Settings(xsd)).totals["xsd"] == errors


def test_the_tech_schemas_add_what_the_notes_count(samples, xsd):
    data = (samples / "gml2021/cgeo_szkoleniowy_mixed.gml").read_bytes()
    data = re.sub(rb"(BDOT500|GESUT)\.XSD", rb"\1_1.3tech.XSD", data)
    totals = check_files([source(data)], Settings(xsd)).totals
    assert (totals["xsd"], totals["xsd-label"]) == (1, 211)


def test_a_file_does_not_differ_from_itself(samples):
    file = source((samples / "gml2021/egib_zsk.gml").read_bytes())
    report = check_files([file], Settings(previous=[file]))
    objects = sum(report.features.values()) - report.features["PrezentacjaGraficzna"]
    assert report.changes == {"added": 0, "changed": 0, "removed": 0, "unchanged": objects}
