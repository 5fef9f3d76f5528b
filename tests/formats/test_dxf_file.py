"""DXF as simple exporters write it, tag by tag."""

import io

import ezdxf
import pytest

from formats.drawings import dxf
from formats.drawings.crs import Crs
from formats.drawings.dxf_file import load
from formats.drawings.job import Job
from formats.messages import Refusal

JOB = Job("a.dxf", lambda z: z + 1000, Crs("old"), Crs("new"))
POINT = "0|POINT|8|0|10|5|20|6"
TEXT = "0|TEXT|8|0|10|5|20|6|40|1|1|Łąka, róg"


def drawing(entities, code_page="", encoding="ascii"):
    header = f"0|SECTION|2|HEADER|9|$ACADVER|1|AC1009|9|$DWGCODEPAGE|3|{code_page}|0|ENDSEC|"
    text = f"{header if code_page else ''}0|SECTION|2|ENTITIES|{entities}|0|ENDSEC|0|EOF|"
    return text.replace("|", "\r\n").encode(encoding)


def moved(data):
    return dxf.rewrite(data, JOB).data


@pytest.mark.parametrize(
    "data",
    [
        drawing(POINT) * 2,
        drawing(f"{POINT}|0|ENDSEC|0|SECTION|2|ENTITIES|{POINT}"),
        drawing(f"{POINT}|0|ENDSEC|{POINT}|0|SECTION|2|OBJECTS"),
    ],
    ids=["joined files", "two sections", "outside a section"],
)
def test_objects_that_would_be_passed_over_refuse_the_drawing(data):
    with pytest.raises(Refusal, match="a.dxf: the file holds more than one drawing"):
        moved(data)


@pytest.mark.parametrize("tail", [b"\x1a", b"\r\n\r\n", b"\0" * 100])
def test_padding_after_the_end_is_no_second_drawing(tail):
    (point,) = load(moved(drawing(POINT) + tail)).modelspace()
    assert point.dxf.location == (1005, 6, 0)


def test_a_height_given_as_an_elevation_is_kept():
    vertices = "0|VERTEX|10|5|20|6|0|VERTEX|10|7|20|8|0|SEQEND"
    entities = [
        f"{POINT}|38|201.5",
        f"{POINT}|30|7|38|201.5",
        "0|LINE|8|0|38|202.5|10|5|20|6|11|7|21|8",
        f"0|POLYLINE|8|0|38|203.5|66|1|{vertices}",
    ]
    point, with_z, line, polyline = load(moved(drawing("|".join(entities)))).modelspace()
    assert (point.dxf.location, with_z.dxf.location) == ((1005, 6, 201.5), (1005, 6, 7))
    assert (line.dxf.start, line.dxf.end) == ((1005, 6, 202.5), (1007, 8, 202.5))
    assert [*polyline.points_in_wcs()] == [(1005, 6, 203.5), (1007, 8, 203.5)]


@pytest.mark.parametrize(
    ("code_page", "encoding"),
    [("ANSI_1250", "cp1250"), ("DOS852", "cp852"), ("ISO8859-2", "iso-8859-2"), ("", "cp1250")],
)
def test_text_keeps_its_bytes_and_their_declared_code_page(code_page, encoding):
    lines = moved(drawing(TEXT, code_page, encoding)).decode(encoding).split("\r\n")
    assert "Łąka, róg" in lines
    declared = lines[lines.index("$DWGCODEPAGE") + 2] if "$DWGCODEPAGE" in lines else ""
    assert declared == code_page


@pytest.mark.parametrize("code_page", ["ANSI_1250", "DOS852", ""])
def test_a_drawing_saved_again_as_utf8_keeps_its_letters(code_page):
    document = load(moved(drawing(TEXT, code_page, "utf-8-sig")))
    assert document.code_page in ("ANSI_1250", "ANSI_1252")
    assert ezdxf.decode_dxf_unicode(document.modelspace()[0].dxf.text) == "Łąka, róg"


def test_a_binary_drawing_stays_binary():
    buffer = io.BytesIO()
    load(drawing(POINT, "DOS852")).write(buffer, fmt="bin")
    written = moved(buffer.getvalue())
    assert written.startswith(dxf.BINARY)
    assert load(written).code_page == "DOS852"
    assert load(written).modelspace()[0].dxf.location == (1005, 6, 0)
