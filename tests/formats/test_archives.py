import gzip
import io
import stat
import struct
import tarfile
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.archives import members, unpacked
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


def sorted_out(data, name="a.zip", **limits):
    with unpacked(io.BytesIO(data), name, **limits) as found:
        files = {member.name: member.open().read() for member in found.files}
        return files, [member.name for member in found.litter]


def nested(depth, *entries):
    data = packed(*entries)
    for level in range(depth - 1):
        data = packed((f"{level}.zip", data))
    return data


LITTER = {
    "._x.gml": b"\0\5\x16\7" + bytes(9000),
    "__MACOSX/d/._x.gml": b"",
    "d/Thumbs.db": b"\xd0\xcf\x11\xe0",
    ".DS_Store": b"\0",
    "Desktop.ini": b"[.ShellClassInfo]",
    "~$opis.xlsx": b"\x05biuro   ",
    ".~lock.opis.ods#": b",biuro,",
    "Icon\r": b"",
}


def test_litter_is_set_aside_but_not_data_with_a_name_like_it():
    data = {"._y.gml": b"<gml:Feat", "__MACOSX/z.swd": b"SWDE.w", "x.gml": b""}
    files, litter = sorted_out(packed(*LITTER.items(), *data.items()))
    assert files == {f"a.zip/{name}": content for name, content in data.items()}
    assert litter == [f"a.zip/{name}" for name in LITTER]


def test_inner_zips_are_read_whatever_their_names_and_documents_stay_whole():
    sheet = packed(("[Content_Types].xml", b""))
    data = packed(
        ("b.zip", nested(2, ("x", b"x"), ("arkusz", sheet))),
        ("c.dat", packed(("y", b"y"))),
        ("cut.docx", sheet[:-9]),
    )
    assert sorted_out(data)[0] == {
        "a.zip/b.zip/0.zip/x": b"x",
        "a.zip/b.zip/0.zip/arkusz": sheet,
        "a.zip/c.dat/y": b"y",
        "a.zip/cut.docx": sheet[:-9],
    }


SEVEN = b"7z\xbc\xaf\x27\x1c\0\4"
REFUSED_WITHIN = {
    "deep": (nested(4, ("x", b"")), "a.zip/2.zip/1.zip/0.zip: .* depth of 3"),
    "cut": (packed(("b.zip", BIG[:-30])), "a.zip/b.zip: the file is cut off"),
    "empty": (packed(("b.zip", b"")), "a.zip/b.zip: the file is cut off"),
    "large together": (packed(("b.zip", BIG), ("c.zip", BIG)), "^a.zip: .* unpacks to more"),
    "many together": (nested(3, *((name, b"") for name in "abcd")), "more than 5 files"),
    "7z": (SEVEN, r"\(7z\) cannot be read. Pack it as ZIP"),
    "7z inside": (nested(2, ("b.gml", SEVEN)), "0.zip/b.gml: .*Pack it as ZIP"),
    "rar": (packed(("b.rar", b"Rar!\x1a\7\1\0")), "RAR"),
    "gzip": (gzip.compress(b"x"), "gzip"),
    "tar": (tarfile.TarInfo("x").tobuf(), "tar"),
    "volume": (packed(("b.7z.002", b"xyz")), "in one piece"),
}


@pytest.mark.parametrize("case", REFUSED_WITHIN)
def test_refusals_at_any_depth(case):
    data, cause = REFUSED_WITHIN[case]
    with pytest.raises(Refusal, match=cause):
        sorted_out(data, max_unpacked=10_000, max_members=5)


@given(st.integers(0, len(BIG) - 1), st.integers(0, 255))
def test_damage_to_an_inner_zip_never_gives_other_content(place, byte):
    inner = BIG[:place] + bytes([byte]) + BIG[place + 1 :]
    with suppress(Refusal):
        files, _ = sorted_out(packed(("a.zip", BIG), ("b.zip", inner), ("c.zip", BIG)))
        assert set(files.values()) == {b"0" * 5000}
