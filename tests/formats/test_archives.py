import io
import stat
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.archives import members
from formats.messages import Refusal


def packed(*entries, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in entries:
            archive.writestr(name, data)
    return out.getvalue()


def contents(data, **limits):
    with members(io.BytesIO(data), "a.zip", **limits) as found:
        return {member.name: member.open().read() for member in found}


def patched(data, offset, form, value):
    changed = bytearray(data)
    struct.pack_into(form, changed, data.index(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def test_files_are_listed_without_folders_and_litter():
    inner = packed(("y", b"y"))
    data = packed(
        ("d/", b""), ("d\\x.gml", b"x"), ("__MACOSX/x", b""), ("d/Thumbs.db", b""), ("b.zip", inner)
    )
    assert contents(data) == {"a.zip/d/x.gml": b"x", "a.zip/b.zip": inner}


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"text",
        packed(("[Content_Types].xml", b"")),
        packed(("mimetype", b""), ("content.xml", b"")),
    ],
    ids=["empty", "text", "xlsx", "ods"],
)
def test_another_file_is_its_own_member_and_can_be_opened_again(data):
    file = io.BytesIO(data)
    with members(file, "x") as (member,):
        for _ in range(2):
            with member.open() as stream:
                assert stream.read() == data
    assert (member.name, member.size, file.closed) == ("x", len(data), False)


def test_a_member_can_be_rewound():
    data = bytes(range(256)) * 500
    with members(io.BytesIO(packed(("x", data))), "a.zip") as (member,), member.open() as stream:
        assert stream.read(50_000) == data[:50_000]
        stream.seek(0)
        assert stream.read() == data


@pytest.mark.parametrize("encoding", ["cp852", "cp1250", "utf-8"])
@pytest.mark.parametrize("name", ["Zażółć gęślą jaźń.gml", "obręb.gml", "Łąki.gml"])
def test_polish_names_survive(name, encoding):
    raw = name.encode(encoding)
    data = packed(("#" * len(raw), b"")).replace(b"#" * len(raw), raw)
    assert list(contents(data)) == list(contents(packed((name, b"")))) == [f"a.zip/{name}"]


def link():
    info = zipfile.ZipInfo("x")
    info.external_attr = stat.S_IFLNK << 16
    return packed((info, b"y"))


BIG = packed(("x", b"0" * 5000))
REFUSED = {
    "parent": (packed(("d/../../x", b"")), "outside"),
    "backslash": (packed(("..\\x", b"")), "outside"),
    "root": (packed(("/x", b"")), "outside"),
    "drive": (packed(("C:x", b"")), "outside"),
    "control": (packed(("x\ny", b"")), "control"),
    "link": (link(), "a link"),
    "password": (patched(BIG, 8, "<H", 1), "encrypted"),
    "method": (packed(("x", b"x"), method=zipfile.ZIP_BZIP2), "Deflate"),
    "repeat": (packed(("x", b""), ("./X", b"")), "twice"),
    "cut": (BIG[:-30], "cut off"),
    "crc": (patched(BIG, 16, "<I", 1), "a.zip/x: the packed file is damaged"),
    "understated": (patched(BIG, 24, "<I", 10), "damaged"),
    "overstated": (patched(BIG, 24, "<I", 5001), "damaged"),
    "large": (packed(("x", b"0" * 6000), ("y", b"0" * 6000)), "unpacks to more"),
    "many": (packed(*((name, b"") for name in "abcd")), "more than 3 files"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(case):
    data, cause = REFUSED[case]
    with pytest.raises(Refusal, match=cause):
        contents(data, max_unpacked=10_000, max_members=3)


@given(st.integers(4, len(BIG) - 1), st.integers(0, 255))
def test_damage_never_gives_other_content(place, byte):
    try:
        found = contents(BIG[:place] + bytes([byte]) + BIG[place + 1 :])
    except Refusal as refusal:
        assert str(refusal).startswith("a.zip")
    else:
        assert set(found.values()) <= {b"0" * 5000}
