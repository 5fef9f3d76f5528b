"""XAdES signatures of a document. The PDF is never parsed, so a few bytes stand for it."""

import base64
import hashlib
import json
import random
from copy import deepcopy
from itertools import product

import pytest
from lxml import etree

from formats.signatures.demo import DemoAuthority, certificate_of
from formats.signatures.evidence import recall
from formats.signatures.sources import TrustSources
from formats.signatures.xades import examine_xades, is_xades, named_digests
from tests import xades
from tests.samples import XADES
from tests.signing_programs import WITHOUT_NULL, raw_rsa
from tests.xades import DS, EXCLUSIVE, INCLUSIVE, NAMES, SHAPES, b64, countersign, wrapper

AUTHORITY = DemoAuthority()
ISSUED = b"%PDF-1.7 issued " + bytes(range(256)) + b"%%EOF\n"
PREVIOUS, OTHER = ISSUED + b"signed %%EOF\n", ISSUED.replace(b"issued", b"forged")
KEY, SECOND = (AUTHORITY.pkcs12(name, "x") for name in ("Osoba Testowa", "Druga Testowa"))
GOOD = ("yes",) * 4


@pytest.fixture(scope="module")
def rsa_key():
    return AUTHORITY.pkcs12("Osoba Testowa", "x", rsa=True, qualified=True)


def sign(shape="detached", pdf=ISSUED, key=KEY, **options):
    return xades.sign_xades(pdf, key, "x", shape, **options)


def examine(data, **options):
    options.setdefault("roots", [AUTHORITY.root])
    return examine_xades(data, issued=ISSUED, previous=PREVIOUS, **options)


def answers(data, **options):
    found = examine(data, **options)
    findings = (found.extends, found.only_signatures, found.intact, found.trusted)
    return tuple(finding.answer.value for finding in findings)


def verdict(data, **options):
    found = answers(data, **options)
    return "rejected" if "no" in found[:3] else "accepted" if found == GOOD else "undecided"


def edited(data, change):
    root = etree.fromstring(data)
    change(root)
    return xades.written(root)


def test_what_the_jdk_signs_is_accepted_and_only_for_its_document(rsa_key):
    shapes = ("named", "unnamed", "base64", "text", "wrapper")
    forms = (
        INCLUSIVE,
        f"{EXCLUSIVE}WithComments",
        EXCLUSIVE,
        "http://www.w3.org/2006/12/xml-c14n11",
    )
    orders = [
        (shape, form, prefix, key)
        for shape, form, (prefix, key) in product(shapes, forms, (("ds", KEY), ("-", rsa_key)))
    ]
    for order, data in zip(orders, xades.signed_by_java(ISSUED, orders), strict=True):
        assert answers(data) == GOOD, order[:3]
        assert ("sha256", hashlib.sha256(ISSUED).hexdigest()) in named_digests(data)
        other = examine_xades(data, issued=OTHER, previous=OTHER, roots=[])
        assert other.extends.answer == "no", order[:3]


@pytest.mark.parametrize("shape", SHAPES)
def test_only_the_issued_or_the_latest_bytes_count(shape):
    assert answers(sign(shape, form=INCLUSIVE, naming="SigningCertificate")) == GOOD
    assert answers(sign(shape, PREVIOUS, digest="sha512")) == GOOD
    for wrong in (OTHER, ISSUED[:-1], ISSUED + b"\n", PREVIOUS + b"more", b""):
        assert answers(sign(shape, wrong))[0] == "no"


@pytest.mark.parametrize("uri", [None, "inna nazwa.pdf", "Protok%C3%B3%C5%82.pdf", r"C:\a\b.pdf"])
def test_the_name_of_a_detached_file_does_not_matter(uri):
    assert answers(sign(uri=uri)) == GOOD


def test_a_file_that_a_reference_names_is_not_read(tmp_path):
    (path := tmp_path / "a.pdf").write_bytes(OTHER)
    assert answers(sign(pdf=OTHER, uri=path.as_uri()))[0] == "no"
    assert answers(sign(uri=path.as_uri())) == GOOD


@pytest.mark.parametrize(
    ("declared", "written"),
    [
        *(("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("UTF-16", "utf-16-be")),
        *(("UTF-8", "utf-16"), ("utf-16", "utf-8"), ("windows-1250", "cp1250")),
    ],
)
def test_any_encoding_and_line_ending_reads_alike(declared, written):
    text = sign("text", stated="<xades:Uwaga>Zażółć</xades:Uwaga>").decode()
    data = f'<?xml version="1.0" encoding="{declared}"?>\n{text}'.replace("\n", "\r\n")
    assert (is_xades(data.encode(written)), answers(data.encode(written))) == (True, GOOD)
    assert ("sha256", hashlib.sha256(ISSUED).hexdigest()) in named_digests(data.encode(written))


def test_a_signature_may_be_the_root_and_hold_a_large_pdf():
    large = ISSUED + bytes(8_000_000)
    data = sign("base64", large).removeprefix(b"<Signatures>").removesuffix(b"</Signatures>")
    found = examine_xades(data, issued=large, previous=large, roots=[])
    assert found.extends.answer == found.only_signatures.answer == found.intact.answer == "yes"


def test_a_parallel_signature_or_countersignature_adds_only_its_own_signer():
    first = sign("base64")
    for both in (sign(key=SECOND, beside=first), countersign(first, SECOND, "x")):
        assert answers(both) == answers(both, earlier=[first]) == GOOD
        assert [one.name for one in examine(both).signers] == ["Osoba Testowa", "Druga Testowa"]
        assert [one.name for one in examine(both, earlier=[first]).signers] == ["Druga Testowa"]
        assert verdict(both, earlier=[b"unreadable", both]) == "rejected"


def test_a_good_signature_does_not_carry_a_bad_one():
    foreign = sign(pdf=OTHER)
    assert verdict(sign(key=SECOND, beside=foreign)) == "rejected"
    assert verdict(countersign(foreign, SECOND, "x"), earlier=[foreign]) == "rejected"
    first = sign()
    broken = countersign(first, SECOND, "x").replace(b"SigningTime>2", b"SigningTime>1", 1)
    assert verdict(broken, earlier=[first]) == "rejected"


def test_level_revocation_and_time_stamp_are_judged_and_their_evidence_is_kept(rsa_key):
    data = sign(key=rsa_key, stamp=AUTHORITY.timestamp)
    found = examine(data, roots=[], sources=AUTHORITY.sources())
    (signer,) = found.signers
    assert (signer.level, signer.timestamp.state) == ("qualified", "good")
    assert signer.revocation.state == "not checked"
    kept = recall(found.evidence, data)
    assert examine(data, roots=kept.roots, sources=kept.sources).signers == found.signers

    crl = AUTHORITY.crl([certificate_of(rsa_key, "x")])
    assert answers(data, sources=TrustSources(crls=(crl,)))[3] == "no"
    values = f"<xades:EncapsulatedCRLValue>{b64(crl)}</xades:EncapsulatedCRLValue>"
    values = f"<xades:RevocationValues>{values}</xades:RevocationValues>"
    embedded = edited(data, lambda root: xades.add_unsigned(root[0], values))
    assert examine(embedded).signers[0].revocation.state == "revoked"
    misplaced = sign(stamp=lambda _: AUTHORITY.timestamp(b"something else"))
    assert examine(misplaced).signers[0].timestamp.state == "invalid"
    assert answers(data, roots=[])[3] == "no"


def test_podpis_zaufany_names_its_person_and_never_the_pesel():
    def without_null(key, signed):
        block = WITHOUT_NULL + hashlib.sha256(signed).digest()
        return raw_rsa(key, b"\0\1" + b"\xff" * (253 - len(block)) + b"\0" + block)

    role = xades.zaufany_role("Osoba", "Zmyślona")
    data = sign("wrapper", key=AUTHORITY.seal_pkcs12("x"), stated=role, raw=without_null)
    found = examine(data, sources=AUTHORITY.sources())
    assert (found.signers[0].name, found.signers[0].level) == ("Osoba Zmyślona", "zaufany")
    assert "99723100001" not in json.dumps(found.to_json())
    assert verdict(sign("wrapper", stated=role)) == "undecided"


XPATH, XSLT = (f"http://www.w3.org/TR/1999/REC-{name}-19991116" for name in ("xpath", "xslt"))


@pytest.mark.parametrize(
    "options",
    [
        {"digest": "sha1"},
        {"naming": "Nothing"},
        {"form": "urn:unknown"},
        {"more": [("", [XPATH], b"")]},
        {"more": [("a.xml", [XSLT], b"")]},
        {"more": [("#xpointer(/)", [], b"")]},
        {"more": [("aneks.pdf", [], OTHER)]},
        {"objects": f"<ds:Object>{b64(OTHER)}</ds:Object>"},
        {"objects": '<ds:Object Id="a">Nie zgadzam się</ds:Object>', "more": [("#a", [], None)]},
        {"beside": f"<Pliki><Plik>{b64(OTHER)}</Plik></Pliki>"},
        {"shape": "wrapper", "beside": wrapper(ISSUED, OTHER)},
        {"shape": "wrapper", "beside": wrapper(ISSUED, words="Odmawiam podpisu.")},
    ],
    ids=lambda options: str(options)[:50],
)
def test_what_cannot_be_decided_goes_to_a_person(options):
    assert verdict(sign(**options)) == "undecided"


def test_another_document_is_rejected_even_if_its_signature_cannot_be_checked():
    assert verdict(sign(pdf=OTHER, digest="sha1")) == "rejected"
    unchecked = sign("wrapper", OTHER).replace(f"{DS}enveloped-signature".encode(), XPATH.encode())
    assert answers(unchecked)[0] == "no"
    assert verdict(XADES.encode()) == "undecided"


def test_only_the_xpath_that_leaves_out_every_signature_is_understood():
    def filtered(text="not(ancestor-or-self::ds:Signature)", declared=""):
        step = f'<ds:Transform Algorithm="{XPATH}"><ds:XPath {declared}>{text}</ds:XPath></ds:Transform>'
        return sign("wrapper", transform=step)

    assert verdict(filtered()) == "accepted"
    assert verdict(sign(beside=filtered(), key=SECOND)) == "accepted"
    assert verdict(filtered().replace(b"2026-01-01", b"2026-01-02")) == "rejected"
    assert verdict(filtered("not(ancestor-or-self::ds:Signature) and false()")) == "undecided"
    assert verdict(filtered("not(ancestor-or-self::x:Signature)", 'xmlns:x="urn:w"')) == "undecided"


def test_a_manifest_is_not_followed_and_an_unreadable_certificate_hides_nothing():
    manifest = '<ds:Object><ds:Manifest Id="m"/></ds:Object>'
    assert answers(sign(pdf=OTHER, objects=manifest, more=[("#m", [], None)]))[0] == "unknown"
    own = b64(certificate_of(KEY, "x")).encode()
    assert verdict(sign().replace(own, b"AAAA")) == "undecided"
    assert verdict(sign(pdf=OTHER).replace(own, b"AAAA")) == "rejected"


def test_the_certificate_must_be_the_one_that_was_signed_for():
    assert answers(sign(named=certificate_of(SECOND, "x")))[2] == "no"
    own, other = (b64(certificate_of(key, "x")).encode() for key in (KEY, SECOND))
    assert answers(sign().replace(own, other))[2] == "no"
    both = other + b"</ds:X509Certificate><ds:X509Certificate>" + own
    assert [one.name for one in examine(sign().replace(own, both)).signers] == ["Osoba Testowa"]


@pytest.mark.parametrize("shape", ["base64", "text"])
@pytest.mark.parametrize("same_id", [True, False])
def test_wrapping_proves_nothing(shape, same_id):
    def wrap(root, shown):
        signed = root[0][-1]
        decoy = deepcopy(signed)
        decoy.text = b64(shown)
        decoy.set("Id", signed.get("Id") if same_id else "decoy")
        signed.addprevious(decoy)

    assert verdict(edited(sign(shape, OTHER), lambda root: wrap(root, ISSUED))) == "rejected"
    hidden = edited(sign(shape), lambda root: wrap(root, OTHER))
    assert verdict(hidden) == ("rejected" if same_id else "undecided")


def test_properties_that_are_not_signed_are_not_believed():
    def swap(root):
        signed = root.find(".//xades:SignedProperties", NAMES)
        forged = deepcopy(signed)
        del forged.attrib["Id"]
        forged[0].append(etree.fromstring(f"<a xmlns:xades='{xades.XADES}'>{role}</a>")[0])
        signed.addprevious(forged)
        root[0].find("ds:KeyInfo", NAMES).append(signed)

    role = xades.zaufany_role("Ktoś", "Inny")
    data = edited(sign(key=AUTHORITY.seal_pkcs12("x")), swap)
    assert verdict(data) != "accepted"
    assert "Inny" not in examine(data).signers[0].name


def test_a_comment_hides_no_part_of_a_text():
    data = sign("text", ISSUED[:114] + OTHER)
    lines = base64.encodebytes(ISSUED[:114])
    cut = data.replace(lines, lines + b"<!-- -->")
    found = examine_xades(cut, issued=ISSUED[:114], previous=b"", roots=[])
    assert (found.intact.answer, found.extends.answer) == ("yes", "no")


def test_a_doctype_or_a_cut_file_is_rejected(tmp_path):
    (path := tmp_path / "pdf.txt").write_text(b64(ISSUED))
    data = sign("base64")
    entity = f'<!DOCTYPE Signatures [<!ENTITY e SYSTEM "{path.as_uri()}">]>'.encode()
    assert verdict(entity + data.replace(base64.encodebytes(ISSUED), b"&e;")) == "rejected"
    assert verdict(b"<!DOCTYPE Signatures>" + data) == "rejected"
    assert "cut off or damaged at line" in examine(data[:-30]).intact.detail.text()


def mutated(data, chance):
    """One change to something that is signed, to the signature's value or to its certificate."""
    root = etree.fromstring(data)
    parts = root.xpath(
        "(//ds:SignedInfo | //xades:SignedProperties | //ds:Object[@Id] | /*[*[not(self::ds:Signature)]]"
        "/*[not(self::ds:Signature)])/descendant-or-self::* | //ds:SignatureValue | //ds:X509Certificate",
        namespaces=NAMES,
    )
    part = chance.choice(parts)
    # Attributes and copies of these are not signed, and change nothing that is shown.
    loose = etree.QName(part).localname in ("SignatureValue", "X509Certificate", "Object")
    way = chance.choice(["text", "remove", "rename"] + ["attribute", "copy", "child"] * (not loose))
    if way == "text":
        text = (part.text or "").strip() or "AAAAAAAA"
        at = chance.randrange(len(text) - 4)
        part.text = text[:at] + ("B" if text[at] == "A" else "A") + text[at + 1 :]
    elif way == "remove":
        part.getparent().remove(part)
    elif way == "rename":
        part.tag = f"{{{DS}}}Other"
        part.attrib.pop("Id", None)
    elif way == "attribute":
        part.set(chance.choice([*part.attrib, "extra"]), chance.choice(["", "#x", XSLT]) + "1")
    elif way == "copy":
        part.addnext(deepcopy(part))
    else:
        etree.SubElement(part, "extra").text = b64(OTHER)
    return xades.written(root), (way, part.tag)


@pytest.mark.parametrize("shape", SHAPES)
def test_no_changed_file_is_accepted(shape):
    chance = random.Random(shape)
    for form in (INCLUSIVE, EXCLUSIVE):
        data = sign(shape, form=form)
        assert verdict(data) == "accepted"
        for _ in range(75):
            changed, how = mutated(data, chance)
            assert verdict(changed) != "accepted", how
