import pytest

from deliverables.checks.result import Settings
from deliverables.checks.run import check_files
from formats.messages import Refusal
from tests.gml import collection, feature, source, tree, zipped

GML = collection(tree())
ENTITIES = GML.replace(b"<gml:Feat", b'<!DOCTYPE a [<!ENTITY b "c">]><gml:Feat', 1)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.gml", GML[:-40], "a.gml, line 3: the file is cut off"),
        ("a.gml", b"", "not a GML file"),
        ("a.xml", ENTITIES, "entities"),
        ("a.gml", collection("<a>" * 5_000 + "</a>" * 5_000), "nested too deeply"),
        ("a.zip", zipped({"../a.gml": GML}), "outside the archive's folder"),
        ("a.zip", zipped({"a.gml": GML})[:-30], "cut off or damaged"),
        ("a.zip", zipped({"a.gml": GML, "b.gml": GML[:-40]}), "a.zip/b.gml, line 3"),
        ("a.zip", zipped({"a.pdf": b"%PDF"}), "no GML file in: a.zip"),
    ],
    ids=range(8),
)
def test_hostile_and_damaged_files_are_refused(name, data, cause):
    with pytest.raises(Refusal, match=cause):
        check_files([source(data, name)])


def test_other_files_in_a_zip_are_passed_over_with_a_note():
    files = {"Żurawica.xml": collection(tree(), encoding="utf-16"), "opis.xml": b"<opis/>"}
    report = check_files([source(zipped(files), "a.zip")])
    assert report.files == ["a.zip/Żurawica.xml"]
    assert "a.zip/opis.xml" in report.notes[0].text()


def test_without_a_pack_egib_does_not_pass():
    report = check_files([source(collection(feature("egb:EGB_Dokument", "a")))])
    assert not report.passed and not report.findings
    assert any("schema was not checked" in note.text() for note in report.notes)


def test_progress_rises_to_one():
    shares = []
    check_files([source(zipped({"a.gml": GML}))], Settings(previous=[source(GML)]), shares.append)
    assert shares == sorted(shares) and 0 < shares[0] < shares[1] < shares[-1] == 1
