"""What is read from the files given for a comparison, and what is passed over."""

import io
import re

import pytest

from config.demo.cadastre import made_up_cadastre
from formats.messages import Refusal
from protocols.comparison.run import Source, compare_files
from tests.gml import zipped

REGISTER = made_up_cadastre()


def compared(*named):
    return compare_files([Source(name, lambda data=data: io.BytesIO(data)) for name, data in named])


def test_what_accompanies_a_register_is_passed_over_and_named():
    beside = {
        "._a.swd": b"\0\5\x16\7",
        "README.txt": b"",
        "notatka.txt": "Dzień dobry, w załączeniu przesyłam dane obrębu.".encode("cp1250"),
        "opis.xml": "<?xml version='1.0'?><!-- x --><gmd:MD_Metadata/>".encode("utf-16"),
        "pismo.pdf": b"%PDF",
    }
    result = compared(("a.zip", zipped({"b.zip": zipped({"a.swd": REGISTER}), **beside})))
    assert result.findings == compared(("a.swd", REGISTER)).findings
    skipped = " ".join(note.text() for note in result.notes if "passed over" in note.text())
    assert all(name in skipped for name in beside)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("b.swd", b""),
        ("b.txt", b""),
        ("b.txt", REGISTER[:900]),
        ("b.txt", REGISTER[2000:4000]),
        ("czytaj.txt", b"Nr dzialki;Pole [ha]\n1;zle"),
        ("b.xml", b""),
        ("b.xml", bytes(500)),
        ("b.xml", b"<?xml version='1.0'?><gml:FeatureColl"),
        ("b.xml", b"<gml:featureMember><a/></gml:featureMember>"),
        ("b.xlsx", b"PK\3\4"),
    ],
    ids=range(10),
)
def test_a_damaged_file_is_never_taken_for_litter(name, content):
    with pytest.raises(Refusal, match=f"a.zip/{name}"):
        compared(("a.zip", zipped({"a.swd": REGISTER, name: content})))


@pytest.mark.parametrize("case", ["appledouble", "readme", "metadata-xml", "zip-in-zip"])
def test_registers_as_offices_pack_them(shared, case):
    result = compared(("a.zip", (shared / f"cases/office/zegib-{case}.zip").read_bytes()))
    assert result.ids["parcel"]


def test_a_real_register_without_the_land_uses_that_equal_the_soils(shared):
    text = (shared / "formats/samples/swde/nowe.swd").read_bytes()
    unsummed = re.sub(rb"(?m)^(S?X|SWDEX)C,\d+;", rb"\1;", text)
    emptied, count = re.subn(rb"(?m)^(D,G5OFU,D,)(\S+)(\s+D,G5OZU,D,\2\s)", rb"\1\3", unsummed)
    assert count > 500
    assert len(compared(("a.swd", emptied)).findings) == 158


def test_an_area_is_reduced_in_the_zone_that_the_coordinates_show(shared):
    result = compared(("a.swd", (shared / "cases/field/swde-no-system.swd").read_bytes()))
    assert (result.system, result.findings) == ("2000/21", [])


def test_a_register_saved_as_a_web_page_is_read_from_a_zip():
    def page(*rows):
        cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>".encode()

    files = {
        "opis.html": page(("Id dzialki", "Pole [ha]"), ("180404_2.0007.1", "0,1000")),
        "mapa.csv": b"Id dzialki;Pole [ha]\n180404_2.0007.1;0,3000\n",
    }
    packed = compared(("a.zip", zipped(files | {"pomoc.html": page(("Temat", "Strona"))})))
    assert [finding.rule for finding in packed.findings] == ["area"]
    assert "pomoc.html: passed over" in " ".join(note.text() for note in packed.notes)
