import io
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.gml import read_features, reader, source, system_of
from formats.messages import Refusal
from tests.gml import collection, feature, link, parcel, rectangle, tags


def read(data, view=lambda found: found.gml_id):
    return [view(found) for found in read_features(io.BytesIO(data), "x.gml")]


def test_models_mix_in_one_file():
    ended = tags("bt", BT_CyklZyciaInfo=tags("bt", koniecWersjiObiektu="2020"))
    data = collection(
        feature("egb:A", "a", koniecWersjaObiekt="2024"),
        feature("ot:B", "b", koniecObiekt="2024"),
        feature("ges:C", "c", koniecObiekt=""),
        feature("bdz15:D", "d", cyklZyciaObiektu=ended),
        feature("ges15:E", "e"),
    )
    assert read(data, lambda f: (f.base, f.model, f.type, f.line, f.ended, f.deleted)) == [
        ("EGiB", 2021, "A", 3, True, False),
        ("BDOT500", 2021, "B", 4, False, True),
        ("GESUT", 2021, "C", 5, False, False),
        ("BDOT500", 2015, "D", 6, True, False),
        ("GESUT", 2015, "E", 7, False, False),
    ]
    assert read(data, lambda f: f.identity) == [(key, "PL.X", "1") for key in "abcde"]


@pytest.mark.parametrize(
    "href", ["a_1", "#a_1", "urn:pzgik:id:PL.X:a", "urn:pzgik:id:PL.X:a:2011-04-04T11:31:45"]
)
def test_every_style_of_link_names_its_target(href):
    data = collection(feature("egb:A", "a", link("egb:to", href) + "<egb:JRG2/>"))
    [(keys, [found])] = read(data, lambda f: (f.keys, f.links()))
    assert found.name == "to"
    assert found.target in keys


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [
        ("utf-8-sig", "UTF-8"),
        ("cp1250", "windows-1250"),
        ("iso-8859-2", None),
        ("utf-16", None),
        ("utf-16-be", "UTF-16"),
        ("utf-32", None),
        ("utf-8", "utf-16"),
    ],
)
def test_encodings(encoding, declared):
    data = collection(feature("egb:A", "a", OFU="Łąś"), encoding=encoding, declared=declared)
    assert read(data, lambda f: f.text("OFU")) == ["Łąś"]


FILLERS = [
    "\n",
    "\r\n",
    "<!-- <a>\n<!DOCTYPE -->",
    "<![CDATA[<b>\n]]>",
    "<?x <c> ?>",
    "\n" * 66_000,
]


@given(st.lists(st.integers(0, 5), max_size=5), st.integers(5, 400), st.booleans())
def test_lines_are_exact_wherever_the_pieces_end(fillers, chunk, one_wrapper):
    gap = "".join(FILLERS[i] for i in fillers)
    data = collection(*(gap + feature("egb:A", key, gap + "<egb:last/>") for key in "abc"))
    if one_wrapper:
        data = data.replace(b"</gml:featureMember>\n<gml:featureMember>", b"")
        data = data.replace(b"featureMember", b"featureMembers")
    lines = [data.count(b"\n", 0, m.start()) + 1 for m in re.finditer(b"<egb:(A|last)", data)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK", chunk if len(data) < 5000 else chunk * 100)
        found = read(data, lambda f: [f.line, f.line_of(f.element[-1])])
    assert [line for pair in found for line in pair] == lines


@pytest.mark.parametrize("end", [b"\r", b"\r\n"])
def test_lines_are_the_same_with_every_line_end(end, monkeypatch):
    monkeypatch.setattr(source, "CHUNK", 7)
    data = collection(*(feature("egb:A", key, "\n\n<egb:last/>") for key in "abc"))
    assert read(data.replace(b"\n", end), lambda f: f.line) == read(data, lambda f: f.line)
    with pytest.raises(Refusal, match=r"line 5: .*encoding"):
        read(data.replace(b"\n", end).replace(b"last", b"\xff"), lambda f: f.line)


def test_features_already_read_are_dropped():
    data = collection(*[feature("egb:A", "a")] * 5000)
    assert max(read(data, lambda f: len(f.element.getparent().getparent()))) < 500


GOOD = collection(parcel("a", "1", rectangle(), "0.01"))
DOCTYPE = GOOD.replace(b"?>\n", b'?>\n<!DOCTYPE a [<!ENTITY e "Kowalski">]>')
REFUSED = {
    "empty": (b"", "not a GML"),
    "binary": (b"%PDF\xff\xfe", "not a GML"),
    "xml": (b"<Kowalski/>", "not a GML"),
    "doctype": (DOCTYPE, "line 2: .*DOCTYPE"),
    "wide doctype": (DOCTYPE.decode().encode("utf-16"), "line 2: .*DOCTYPE"),
    "entity": (collection("<a>&Kowalski;</a>"), "line 3: .*entity"),
    "nesting": (collection("<a>" * 5000), "nested too deeply"),
    "cut": (GOOD[:-60], "line 3: .*cut off"),
    "mismatch": (collection("\n" * 70_000 + "<Kowalski></a>"), "line 70003: .*closing tag"),
    "prefix": (collection("<Kowalski:a/>"), "line 3: .*prefix"),
    "bytes": (collection("<a>ł</a>", encoding="cp1250", declared="utf-8"), "line 3: .*encoding"),
    "codec": (collection(declared="zlib"), "unknown"),
    "trailing": (GOOD + b"<a/>", "after the end"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_name_the_cause_and_quote_nothing(case):
    data, cause = REFUSED[case]
    with pytest.raises(Refusal, match=f"^x.gml.*{cause}") as caught:
        read(data)
    assert "Kowalski" not in str(caught.value)


def test_an_endless_object_is_refused(monkeypatch):
    monkeypatch.setattr(reader, "MAX_FEATURE_ELEMENTS", 20_000)
    with pytest.raises(Refusal, match="too large"):
        read(collection(feature("egb:A", "a", "<b/>" * 50_000)))


@given(st.integers(0, len(GOOD) - 1))
def test_every_cut_is_refused(length):
    with pytest.raises(Refusal):
        read(GOOD[:length])


@given(st.integers(0, len(GOOD) - 1), st.sampled_from(b'<>&/"! x9\0\xff'))
def test_damage_is_read_or_refused(place, byte):
    try:
        found = read(GOOD[:place] + bytes([byte]) + GOOD[place + 1 :], lambda f: f.geometry())
    except Refusal as refusal:
        assert str(refusal).startswith("x.gml")
    else:
        assert len(found) == 1


def test_systems():
    assert system_of("urn:ogc:def:crs:EPSG::2177") == "2000/18"
    assert system_of("EPSG:2180") == "1992"
    assert system_of("http://www.opengis.net/def/crs/EPSG/0/3120") == "1965/1"
    assert system_of("http://www.opengis.net/gml/srs/epsg.xml#4326") == ""


def test_the_real_job_has_one_broken_geometry_and_exact_lines(shared):
    [path] = (shared / "formats/samples/gml2015").glob("GK*.gml")
    data = path.read_bytes()
    lines = data.split(b"\n")
    found = read(data, lambda f: (f.gml_id, f.line, f.geometry()))
    assert len(found) == 9402
    assert all(key.encode() in lines[line - 1] for key, line, _ in found)
    [broken] = [key for key, _, built in found if built and built.fault]
    assert "57138344-" in broken
