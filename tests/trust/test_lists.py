import re

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from formats.messages import Refusal
from formats.signatures.list_reading import read_trusted_list
from formats.signatures.trusted_list import ISSUER, STAMPER, load_list
from tests.trust.made_up import AUTHORITY, IMPOSTOR, day

LIST = AUTHORITY.trusted_list()
SERVICE = re.search(rb"<TSPService>.*?</TSPService>", IMPOSTOR.trusted_list(), re.S)[0]
SIGNATURE = re.search(rb"<ds:Signature.*</ds:Signature>", LIST, re.S)[0]
UNSIGNED = LIST.replace(SIGNATURE, b"")
ADDED = UNSIGNED.replace(b"<TSPServices>", b"<TSPServices>" + SERVICE)
END = b"</TrustServiceStatusList>"


def holding(content):
    return SIGNATURE.replace(
        b"</ds:Signature>", b"<ds:Object>%s</ds:Object></ds:Signature>" % content
    )


def test_the_published_list(shared):
    data = (shared / "signatures/PL_TSL.xml").read_bytes()
    found = read_trusted_list(data, "PL_TSL.xml")
    assert (found.territory, found.number, found.signer) == ("PL", 139, "Polish TSL Operator")
    assert (found.issued[:10], found.next_update[:10]) == ("2023-09-19", "2023-12-19")
    assert found.fingerprint.startswith("fe20344059a1bae7")
    granted = [sum(bool(s.in_force(k, day(0))) for s in found.services) for k in (ISSUER, STAMPER)]
    assert granted == [18, 14]
    assert load_list(found.dump()) == found
    saved = b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")
    assert read_trusted_list(saved, "PL_TSL.xml").services == found.services
    with pytest.raises(Refusal, match="changed after signing"):
        read_trusted_list(data.replace(b"/withdrawn", b"/granted", 1), "PL_TSL.xml")


REFUSED = {
    "changed": (LIST.replace(b">1<", b">2<"), "changed after signing"),
    "added": (ADDED.replace(END, SIGNATURE + END), "changed after signing"),
    "wrapped": (ADDED.replace(END, holding(UNSIGNED) + END), "changed after signing"),
    "hidden": (LIST.replace(SIGNATURE, holding(SERVICE)), "changed after signing"),
    "signed twice": (LIST.replace(SIGNATURE, SIGNATURE * 2), "changed after signing"),
    "unsigned": (UNSIGNED, "not signed"),
    "cut off": (LIST[:900], "line 1: the file is cut off"),
    "empty": (b"", "cut off or damaged"),
    "entities": (b'<!DOCTYPE a [<!ENTITY b "c">]>' + LIST, "not a trusted list"),
    "a web page": (b"<html/>", "not a trusted list"),
    "the PDF edition": (b"%PDF-1.7", "Give the XML file"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_list_is_refused_with_the_cause(case):
    data, cause = REFUSED[case]
    with pytest.raises(Refusal, match=f"^lista.xml.*{cause}"):
        read_trusted_list(data, "lista.xml")


@seed(15)
@settings(max_examples=150, deadline=None, database=None)
@given(place=st.floats(0, 1), byte=st.integers(0, 255))
def test_a_changed_byte_never_changes_what_is_trusted(place, byte):
    at = int(place * (len(LIST) - 1))
    try:
        found = read_trusted_list(LIST[:at] + bytes([byte]) + LIST[at + 1 :], "lista.xml")
    except Refusal:
        return
    assert found.services == read_trusted_list(LIST, "lista.xml").services
