"""Reading in batches gives what the streaming parser gives, whatever the file."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from formats.gml import batches, read_features, source
from formats.messages import Refusal
from tests.gml import collection, tree

WHOLE = collection(*(tree(f"t{number}") for number in range(24)))
INSERTS = [
    *(b"\n\n", b"words", b"<gml:boundedBy><a/></gml:boundedBy>", b"<gml:featureMember/>"),
    *(b"<!-- %s -->" % (b"<gml:featureMember>" * 99), b"<![CDATA[<gml:featureMember>]]>"),
    *(b"<?x <gml:featureMember> ?>", b"<a>%s</a>" % (b"<gml:featureMember/>" * 9)),
    *(b"<gml:featureMember>", b"</a>", b"<x:a/>", b"&x;", b"<!DOCTYPE a>", b"\xff"),
    b"</gml:FeatureCollection>",
    b'<gml:featureMember gml:id="w"><a gml:id="v"/></gml:featureMember>',
    b'<gml:featureMember><a><b gml:id="u"/></a></gml:featureMember>',
    b'<gml:featureMember><a gml:id="t9"><b gml:id="t10"/></a></gml:featureMember>',
    b'<gml:boundedBy><a gml:id="s"><b gml:id="r"/></a></gml:boundedBy>',
]


def read(data, pretest):
    seen, aside = [], []

    def see(found):
        lines = [found.line_of(part) for part in found.element.iter()]
        seen.append((etree.tostring(found.element), lines, found.gml_ids))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "CHUNK", 900)
        patch.setattr(batches, "BATCH", 1500)
        try:
            for found in read_features(io.BytesIO(data), "x.gml", see, aside.append, pretest):
                see(found)
        except Refusal as refusal:
            return str(refusal)
    return seen, sorted(aside)


@given(st.lists(st.tuples(st.integers(2, 26), st.sampled_from(INSERTS)), max_size=3), st.booleans())
def test_features_lines_and_refusals_are_the_same(inserts, cut):
    rows = WHOLE.split(b"\n")
    for row, insert in inserts:
        rows[row] = insert + rows[row]
    data = b"\n".join(rows)[: -100 if cut else None]
    assert read(data, lambda _: ()) == read(data, None)


def test_a_feature_carries_what_its_own_batch_passed(monkeypatch):
    monkeypatch.setattr(source, "CHUNK", 900)
    monkeypatch.setattr(batches, "BATCH", 1500)

    def identifiers(root):
        return root.xpath("*/*/@*")

    features = read_features(io.BytesIO(WHOLE), "x.gml", pretest=identifiers)
    marked = [found.gml_id in found.passed for found in features]
    # The file's end is left to the streaming parser.
    assert len(marked) == 24 and all(marked[:18]) and not marked[-1]
