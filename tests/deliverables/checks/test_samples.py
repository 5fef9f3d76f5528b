"""The real files. The schema's counts are those in ../shared/formats/README.md."""

import re
from collections import Counter

import pytest
from lxml import etree

from deliverables.checks.help import objects
from deliverables.checks.result import Settings
from deliverables.checks.rules import RULES
from deliverables.checks.run import check_files
from formats.datamodel.links import LINKS
from tests.gml import source

#: The rules of topology and of completeness have their own tests on these files.
OTHERS_OFF = dict.fromkeys(RULES.keys() - {*objects.HELP, "version-dates", "network-gap"}, "off")
CGEO_GESUT = {"required-attribute": 41, "dimensions": 6, "geometry-type": 2}


@pytest.fixture
def samples(shared):
    return shared / "formats/samples"


@pytest.mark.parametrize(
    ("pattern", "totals"),
    [
        (
            "gml2021/egib_zsk.gml",
            {"xsd": 6, "empty-link": 4, "version-dates": 1, "dimensions": 1, "unit-borders": 14},
        ),
        ("gml2021/cgeo_BDOT500.gml", {}),
        ("gml2021/cgeo_EGiB.gml", {"id-pattern": 49, "dangling-link": 5, "empty-link": 79}),
        ("gml2021/cgeo_GESUT.gml", {"xsd": 2, **CGEO_GESUT}),
        (
            "gml2021/*mixed.gml",
            {
                "xsd": 1,
                "id-pattern": 51,
                "dangling-link": 51,
                "empty-link": 79,
                **CGEO_GESUT,
            },
        ),
        ("gml2015/ewid_parcels/*.gml", {"dangling-link": 79}),
    ],
)
def test_findings_on_real_files(samples, xsd, pattern, totals):
    sources = [source(file.read_bytes(), file.name) for file in sorted(samples.glob(pattern))]
    report = check_files(sources, Settings(xsd, OTHERS_OFF))
    assert report.schema_checked and report.totals == totals


@pytest.mark.parametrize(
    ("name", "errors", "warnings"),
    [
        ("egib_zsk.gml", {}, {"gesut_g1_k7": 1, "egib_e2_k1": 14}),
        (
            "cgeo_szkoleniowy_mixed.gml",
            {"egib_e1_k18": 51, "gesut_g1_k11": 1},
            {"gesut_g1_k4": 2, "gesut_g1_k5": 2, "gesut_g1_k7": 6, "gesut_g2_k1": 38},
        ),
    ],
)
def test_what_gugiks_severities_make_of_real_files(samples, name, errors, warnings):
    file = source((samples / "gml2021" / name).read_bytes())
    findings = check_files([file], Settings(severities=OTHERS_OFF, strict=True)).findings
    for severity, counts in ("error", errors), ("warning", warnings):
        ids = (each.gugik[0] for each in findings if each.gugik and each.severity == severity)
        assert Counter(ids) == counts


@pytest.mark.parametrize(
    ("name", "errors"),
    [
        ("empty-link-jrb", ["empty-link"]),
        ("weir-as-line", ["geometry-type"]),
        ("bridge-as-line", []),
    ],
)
def test_cases_from_the_field(shared, name, errors):
    [file] = shared.glob(f"cases/*/{name}.gml")
    findings = check_files([source(file.read_bytes())], Settings(strict=True)).findings
    assert [each.rule for each in findings if each.severity == "error"] == errors


def test_the_required_links_are_those_of_the_schemas(xsd):
    required = set()
    for name in "EGIB/EGIB_1.11.xsd", "BDOT500/BDOT500_1.3tech.xsd", "GESUT/GESUT_1.3tech.xsd":
        for holder in etree.parse(xsd / "2021" / name).iterfind("{*}complexType"):
            for part in holder.iter("{*}element"):
                links = re.fullmatch(r"(egb|ot|ges):\w+PropertyType", part.get("type", ""))
                if links and part.get("minOccurs") != "0":
                    required.add((holder.get("name").removesuffix("Type"), part.get("name")))
    declared = {(of, name) for of in LINKS for name, link in LINKS[of].items() if link.required}
    # A label is no object, and version 1.6 spelled one name otherwise.
    assert required ^ declared == {
        ("PrezentacjaGraficzna", "obiektPrzedstawiany"),
        ("EGB_LokalSamodzielny", "budynekZWyodrębnionymLokalem"),
    }


def test_one_broken_ring_does_not_stop_the_large_job(samples, xsd):
    [file] = samples.glob("gml2015/GK*.gml")
    report = check_files([source(file.read_bytes())], Settings(xsd, OTHERS_OFF))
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
