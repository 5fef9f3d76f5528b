import io
import math
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.egib.from_swde import read_swde
from formats.egib.model import LandUse, Parcel
from formats.messages import Refusal

PARCEL = "RO,,G5DZE,1,a,11;|GL;|K,+;|P,G,0,0,;|{}P,K,p;|P,P,G5PZG,8;|PZ;|GX;|D,G5IDD,D,1-1|D,G5PEW,D,50|X;"
REST = (
    "RP,,G5PZG,7,p,11;|P,G,10,0,;|X;|RP,,G5PZG,8,q,11;|P,G,10,10,;|X;|"
    "RD,,G5KLU,1,k,11;|D,G5OFU,D,Ł|C;uwaga|D,G5OZU,D,L|D,G5OZK,D,IV|D,G5PEW,D,50|WL,G5RDZE,a;|X;|"
    "RD,,G5DZE,1,old,12;|D,G5IDD,D,1-1|X;|RD,,G5OSF,1,o,11;|D,G5NZW,D,SEKRET|X;"
)


def swde(arc="", summed=False):
    text = f"SWDE.w.2.00.(C) GUGiK 2000;|SN;|NS,UX,2000|NS,OS,7|SX;|SO;|{PARCEL.format(arc)}|{REST}|SX;|"
    if not summed:
        return (text + "SWDEX;|").replace("|", "\r\n")
    total = zlib.crc32((text + "SWDEXC,").replace("|", "").encode("iso-8859-2"))
    return f"{text}SWDEXC,{total};".replace("|", "\r\n")


def read(text, encoding="iso-8859-2"):
    return read_swde(io.BytesIO(text.encode(encoding)), "a.swd")


@pytest.mark.parametrize("encoding", ["iso-8859-2", "cp1250", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r"])
def test_reads_forward_links_and_leaves_out_ended_versions(encoding, line_end):
    register = read(swde().replace("\r\n", line_end), encoding)
    assert register.parcels == [Parcel("1-1", 50, 1, (LandUse("Ł", "Ł", "IV", 50),))]
    assert register.parcel_shapes[0].geometry.wkt == "POLYGON ((0 0, 0 10, 10 10, 0 0))"
    assert register.system == "2000/21"


@pytest.mark.parametrize(
    ("arc", "added"),
    [
        ("OAM,5;|", 12.5 * math.pi),
        ("OAM,10;|", 50 * (math.pi / 3 - 0.75**0.5)),
        ("OAD,10;|", 50 * (5 * math.pi / 3 + 0.75**0.5)),
    ],
)
def test_an_arc_that_turns_right_bulges_left(arc, added):
    geometry = read(swde(arc)).parcel_shapes[0].geometry
    assert geometry.area == pytest.approx(50 + added, abs=0.03)
    assert geometry.bounds[0] < -1


def test_a_missing_point_is_the_shapes_fault():
    shape = read(swde().replace("P,K,p;", "P,K,none;")).parcel_shapes[0]
    assert shape.geometry is None
    assert "refers to a point" in shape.fault.text()


def test_a_records_checksum_is_verified():
    total = zlib.crc32(b"RD,,G5OSF,1,o,11;D,G5NZW,D,SEKRETXC,")
    text = swde().replace("SEKRET\r\nX;", f"SEKRET\r\nXC,{total};")
    assert read(text).parcels
    with pytest.raises(Refusal, match=r"a.swd, line \d+: the checksum is wrong"):
        read(text.replace("SEKRET", "SEKRED"))


@given(st.integers(0, len(swde(summed=True)) - 2))
def test_a_file_cut_anywhere_is_refused(length):
    with pytest.raises(Refusal, match="a.swd"):
        read(swde(summed=True)[:length])


@given(st.integers(0, len(swde(summed=True)) - 2), st.sampled_from("\0x#"))
def test_a_changed_character_is_refused_without_quoting_the_file(at, character):
    text = swde(summed=True)
    with pytest.raises(Refusal) as refused:
        read(text[:at] + character + text[at + 1 :])
    assert "SEKR" not in str(refused.value)


def test_links_that_lead_nowhere_are_noted():
    building = "RD,,G5BUD,1,b,11;|D,G5IDB,D,1-1_BUD|WL,G5RDZE,old;|X;|".replace("|", "\r\n")
    text = swde().replace("WL,G5RDZE,a;\r\n", "").replace("RD,,G5OSF", building + "RD,,G5OSF")
    notes = " ".join(note.text() for note in read(text).notes)
    assert "klasoużytki of no current parcel: 1." in notes
    assert "ended or not in the file: 1-1_BUD." in notes


def test_an_empty_land_use_is_that_of_the_soil():
    assert read(swde().replace("G5OFU,D,Ł", "G5OFU,D,")).parcels == read(swde()).parcels


@pytest.mark.parametrize(
    "changes",
    [
        {"RD,,G5KLU": "RD,G5KLU,Uzytek"},
        {"RD,,G5KLU": "RD,G5KLU,"},
        {"RD,,G5OSF": "RM,,Teren"},
        {"P,G,10,0,;": "P,K,r;|X;|RP,,G5PZG,9,r,11;|P,G,10,0,;"},
        {
            "SO;": "ST;|TD,G5KLU,RD;|TP,G5OZK;|TPN,Klasa;|WR,G5RDZE;|WN,Dzialka;|X;|SX;|SO;",
            "D,G5OZK,": "D,Klasa,",
            "WL,G5RDZE": "WL,Dzialka",
        },
    ],
    ids=["own type", "no type", "terrain model", "point at a point", "renamed fields"],
)
def test_what_the_specification_allows_reads_the_same(changes):
    text = swde()
    for old, new in changes.items():
        text = text.replace(old, new.replace("|", "\r\n"))
    assert read(text) == read(swde())


def square(side, element="", north=0, east=0, sign="+"):
    corners = ((0, 0), (side, 0), (side, side), (0, side))
    path = "".join(f"P,G,{north + x},{east + y},;|" for x, y in corners)
    return f"GL;|K,{sign};|{element and f'IL,{element};|'}{path}PZ;|GX;|"


def with_building(rings, area="", header=""):
    record = f"RO,,G5BUD,1,b,11;|{rings}D,G5IDB,D,1-1_BUD|D,G5PEW,D,{area}|X;"
    text = f"SWDE.w.2.00.(C) GUGiK 2000;|SN;|{header}SX;|SO;|{record}|SX;|SWDEX;"
    return read(text.replace("|", "\n"))


@pytest.mark.parametrize(
    ("rings", "area", "expected"),
    [
        (square(12, "OBRYS,") + square(10, "PRZYZIEMIE,"), "", 100),
        (square(10, "A,") + square(12, "B,"), 143, 144),
        (square(12, "BUD,1") + square(10, "BUD,2"), 100, 100),
        (square(10, "A,") + square(10, "B,"), 100, 100),
        (square(12, "A,") + square(10, "B,") + square(2, "", 1, 1, "-"), 96, 96),
        (square(10, "A,") + square(5, "A,", 50) + square(12, "B,"), 125, 125),
    ],
)
def test_one_of_a_buildings_two_outlines_is_taken_and_that_is_said(rings, area, expected):
    register = with_building(rings, area)
    (shape,) = register.building_shapes
    assert (shape.geometry.is_valid, shape.geometry.area) == (True, expected)
    assert "several outlines" in register.notes[-1].text()


def test_parts_with_a_common_wall_are_joined_but_an_unnamed_overlap_stays_a_fault():
    joined = with_building(square(10) + square(10, north=10)).building_shapes[0].geometry
    assert (joined.is_valid, joined.area) == (True, 200)
    assert not with_building(square(10) + square(10, north=5)).building_shapes[0].geometry.is_valid


@pytest.mark.parametrize(
    ("header", "north", "east", "system"),
    [
        ("", 5_541_000, 7_500_000, "2000/21"),
        ("NS,UX,2000|", 5_541_000, 8_410_000, "2000/24"),
        ("NS,UX,65|NS,OS,1|", 5_900_000, 6_500_000, "2000/18"),
        ("", 5_950_000, 3_550_000, "1965/3"),
        ("", 5_650_000, 4_600_000, ""),
        ("NS,UX,65|NS,OS,2|", 5_650_000, 4_600_000, "1965/2"),
        ("", 50_000, 30_000, ""),
    ],
)
def test_the_coordinates_show_the_zone_where_they_leave_no_doubt(header, north, east, system):
    assert with_building(square(10, "", north, east), header=header).system == system
