import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from config.cli import main
from deliverables.checks.xsd import gathering, places
from formats.archives import Member
from formats.gml.feature import MODELS
from formats.messages import Refusal
from tests.gml import zipped
from tests.reference.published import EGIB, FOREIGN, GML, old_gml, under, validator_zip

ODD = st.text("aZ1.-_/\\?#@:% ł\n\0")


def gather(name, data):
    return gathering.gather([Member(name, len(data), lambda: io.BytesIO(data))])


@pytest.mark.parametrize(
    ("path", "saved_as", "expected"),
    [
        (EGIB, "pobrane", "2021/egib_1.8.xsd"),
        ("2021/GESUT/GESUT_1.3tech.xsd", "GESUT.XSD", "2021/gesut_1.3tech.xsd"),
        ("2021/older/GESUT_1.3.xsd", "GESUT.XSD", "2021/gesut_1.3.xsd"),
        ("2015/BDOT/BDOT500.xsd", "stary.xsd", "2015/bdot500-2015/bdot500.xsd"),
        (GML + "basicTypes.xsd", "basicTypes (1).xsd.xml", GML + "basictypes.xsd"),
        (GML + "basicTypes.xsd", "gml_basicTypes.xsd", GML + "basictypes.xsd"),
    ],
)
def test_a_schema_is_known_by_its_content(official, path, saved_as, expected):
    [found] = gather(saved_as, official[path]).found
    assert found.file.place.path == expected


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda files: validator_zip(files)[:-200], "cut off or damaged"),
        (lambda files: zipped({"a.zip": validator_zip(files)[:900]}), "a.zip: the file is cut"),
        (lambda files: files[EGIB][:9000], "cut off or damaged at line"),
        (lambda files: zipped({"a.txt": b"a", "b.xsd": FOREIGN}), "holds no XSD file"),
        (lambda files: b"\n<!DOCTYPE html><html>", "a web page"),
        (lambda files: b"", "neither an XSD file nor a ZIP"),
        (lambda files: FOREIGN, "urn:made-up"),
        (
            lambda files: zipped(under(files, GML) | {"gmlBase.xsd": old_gml(files)}),
            "older than 3.2.2",
        ),
    ],
)
def test_a_wrong_file_is_refused_with_the_cause(official, make, cause):
    with pytest.raises(Refusal, match=cause):
        gather("plik.zip", make(official))


def test_the_limits_count_inner_zips_together(official, monkeypatch):
    monkeypatch.setattr(gathering, "MAX_UNPACKED", 200_000)
    inner = zipped({"a.xsd": official[EGIB]})
    assert gather("a.zip", zipped({"1.zip": inner})).found
    with pytest.raises(Refusal, match="over the limit"):
        gather("a.zip", zipped({f"{n}.zip": inner for n in range(3)}))


def test_another_bases_copy_of_the_2015_core_is_not_taken(official):
    found = gather("2015.zip", zipped(under(official, "2015/"))).found
    [core] = [each.file for each in found if each.file.place.key == places.CORE_KEY]
    assert core.data == official["2015/EGiB/BT_ModelPodstawowy.xsd"]


@given(st.sampled_from([*MODELS, places.GML, places.XLINK, "x"]), ODD, ODD)
def test_no_file_chooses_a_folder_or_a_host(namespace, location, version):
    place = places.place_of(namespace, f"https://other.invalid/../{location}", version)
    assert ".." not in place.path.split("/") and not place.path.startswith("/")
    if place.key in places.STANDARDS:
        folder, _, name = place.name.rpartition("/")
        assert folder == f"https://{places.STANDARDS[place.key].folder}"
        assert name.removesuffix(".xsd").isalnum()


def test_check_gml_takes_the_published_zips(official, shared, tmp_path, capsys):
    sample = str(shared / "formats/samples/gml2021/egib_zsk.gml")
    (tmp_path / "walidator.zip").write_bytes(validator_zip(official))
    main(["check-gml", sample, "--schemas", str(tmp_path / "walidator.zip")])
    said = capsys.readouterr().err
    assert "Missing: GML 3.2.2, ISO 19139" in said and "www.w3.org/1999/xlink.xsd" in said
    rest = str(shared / "formats/xsd/external")
    main(["check-gml", sample, "--json", "--schemas", str(tmp_path), "--schemas", rest])
    assert "EGiB 1.8" in json.loads(capsys.readouterr().out)["schemas"]
