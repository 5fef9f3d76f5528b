"""XAdES files for the tests, written here with lxml and cryptography, or by the JDK."""

import base64
import hashlib
import shutil
import subprocess
import uuid
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates
from lxml import etree

DS, XADES = "http://www.w3.org/2000/09/xmldsig#", "http://uri.etsi.org/01903/v1.3.2#"
NAMES = {"ds": DS, "xades": XADES}
INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#"
SHAPES = ("detached", "base64", "text", "wrapper")
_MORE = "http://www.w3.org/2001/04/xmldsig-more#"
_DIGESTS = {
    "sha1": f"{DS}sha1",
    "sha256": "http://www.w3.org/2001/04/xmlenc#sha256",
    "sha512": "http://www.w3.org/2001/04/xmlenc#sha512",
}
_DECLARED = f'xmlns:ds="{DS}" xmlns:xades="{XADES}"'


def sign_xades(pdf, pkcs12, password, shape="detached", *, uri="dokument.pdf", **options) -> bytes:
    """Sign in one of SHAPES. `beside` is a file to add a parallel signature to; see `_sign`."""
    name, objects = f"pdf-{uuid.uuid4()}", options.pop("objects", "")
    root = etree.fromstring(options.pop("beside", None) or _container(shape, pdf))
    if shape == "detached":
        content = (uri, [], pdf)
    elif shape == "wrapper":
        leaving_out = options.pop("transform", f"{DS}enveloped-signature")
        content = ("", [leaving_out], _canonical(root.getroottree(), INCLUSIVE))
    else:
        objects += f'<ds:Object Id="{name}">{base64.encodebytes(pdf).decode()}</ds:Object>'
        content = (f"#{name}", *(([f"{DS}base64"], pdf) if shape == "base64" else ([], None)))
    _sign(root, [content, *options.pop("more", [])], objects, pkcs12, password, **options)
    return written(root)


def countersign(xades, pkcs12, password) -> bytes:
    root = etree.fromstring(xades)
    signature = root.find(".//ds:Signature", NAMES)
    value = signature.find("ds:SignatureValue", NAMES).get("Id")
    holder = add_unsigned(signature, "<xades:CounterSignature/>")
    _sign(holder, [(f"#{value}", [], None)], "", pkcs12, password)
    return written(root)


def add_unsigned(signature, xml):
    holder = signature.find("ds:Object/*/*/xades:UnsignedSignatureProperties", NAMES)
    holder.append(etree.fromstring(f"<a {_DECLARED}>{xml}</a>")[0])
    return holder[-1]


def wrapper(*attachments, words="") -> bytes:
    """A file in the shape of gov.pl's, as far as that is known here."""
    files = "".join(
        f"<s:Zalacznik><s:DaneZalacznika>{b64(one)}</s:DaneZalacznika></s:Zalacznik>"
        for one in attachments
    )
    return (
        '<?xml-stylesheet href="styl.xsl"?><w:Dokument xmlns:w="urn:w" xmlns:s="urn:s">'
        "<w:OpisDokumentu><s:Data>2026-01-01</s:Data></w:OpisDokumentu>"
        f"<w:TrescDokumentu>{words}<s:Zalaczniki>{files}</s:Zalaczniki></w:TrescDokumentu>"
        "</w:Dokument>"
    ).encode()


def zaufany_role(given, surname):
    return (
        "<xades:SignerRole><xades:ClaimedRoles><xades:ClaimedRole><p:PodpisZP xmlns:p='urn:p'>"
        f"<p:DaneZP><p:DaneZPOsobyFizycznej><p:Nazwisko>{surname}</p:Nazwisko>"
        f"<p:Imie>{given}</p:Imie><p:PESEL>99723100001</p:PESEL></p:DaneZPOsobyFizycznej>"
        "</p:DaneZP></p:PodpisZP></xades:ClaimedRole></xades:ClaimedRoles></xades:SignerRole>"
    )


def signed_by_java(pdf, orders) -> list[bytes]:
    """One file for each (shape, canonical form, prefix, PKCS#12) of XadesProgram.java."""
    java = shutil.which("java")
    if not (java and shutil.which("javac")):
        pytest.skip("a JDK is not installed")
    lines = "".join(f"{' '.join(order)} {b64(key)} {b64(pdf)}\n" for *order, key in orders)
    program = Path(__file__).with_name("XadesProgram.java")
    command = [
        java,
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-Dfile.encoding=UTF-8",
        program,
    ]
    done = subprocess.run(command, input=lines, capture_output=True, text=True, check=False)
    assert not done.returncode, done.stderr
    return [base64.b64decode(line) for line in done.stdout.split()]


def b64(data):
    return base64.b64encode(data).decode()


def written(root):
    return etree.tostring(root.getroottree(), encoding="UTF-8")


def _container(shape, pdf):
    return wrapper(pdf) if shape == "wrapper" else "<Signatures/>"


@cache
def _identity(pkcs12, password):
    key, certificate, _ = load_key_and_certificates(pkcs12, password.encode())
    return key, certificate.public_bytes(Encoding.DER)


def _sign(
    parent,
    references,
    objects,
    pkcs12,
    password,
    *,
    form=EXCLUSIVE,
    digest="sha256",
    naming="SigningCertificateV2",
    named=None,
    stated="",
    stamp=None,
    raw=None,
):
    """References are (URI, transforms, signed bytes or None for the element that the URI names).

    `named` is the certificate that the properties name, `stated` more of them, `stamp` a function
    from bytes to a time-stamp token, and `raw` one from the key and bytes to the signature's value.
    """
    (key, certificate), name = _identity(pkcs12, password), f"id-{uuid.uuid4()}"
    kind = "rsa" if isinstance(key, rsa.RSAPrivateKey) else "ecdsa"
    method = f"{DS if (kind, digest) == ('rsa', 'sha1') else _MORE}{kind}-{digest}"
    bound = f"<xades:CertDigest>{_digest(named or certificate, digest)}</xades:CertDigest>"
    xml = f"""<ds:Signature {_DECLARED} Id="{name}">
      <ds:SignedInfo><ds:CanonicalizationMethod Algorithm="{form}"/>
        <ds:SignatureMethod Algorithm="{method}"/></ds:SignedInfo>
      <ds:SignatureValue Id="{name}-value"/>
      <ds:KeyInfo><ds:X509Data><ds:X509Certificate>{b64(certificate)}</ds:X509Certificate>
      </ds:X509Data></ds:KeyInfo>
      <ds:Object><xades:QualifyingProperties Target="#{name}">
        <xades:SignedProperties Id="{name}-properties"><xades:SignedSignatureProperties>
          <xades:SigningTime>{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}</xades:SigningTime>
          <xades:{naming}><xades:Cert>{bound}</xades:Cert></xades:{naming}>{stated}
        </xades:SignedSignatureProperties></xades:SignedProperties>
        <xades:UnsignedProperties><xades:UnsignedSignatureProperties/></xades:UnsignedProperties>
      </xades:QualifyingProperties></ds:Object>{objects}</ds:Signature>"""
    parent.append(signature := etree.fromstring(xml, etree.XMLParser(huge_tree=True)))
    info, value = signature[:2]
    for reference in (*references, (f"#{name}-properties", [form], None)):
        info.append(_reference(signature, *reference, digest))
    signed = _canonical(info, form)
    value.text = b64(raw(key, signed) if raw else _value(key, signed, digest))
    if stamp:
        token = b64(stamp(_canonical(value, INCLUSIVE)))
        token = f"<xades:EncapsulatedTimeStamp>{token}</xades:EncapsulatedTimeStamp>"
        add_unsigned(signature, f"<xades:SignatureTimeStamp>{token}</xades:SignatureTimeStamp>")


def _reference(signature, uri, transforms, data, digest):
    if data is None:
        (target,) = signature.xpath("//*[@Id=$name]", name=uri[1:])
        data = _canonical(target, transforms[0] if transforms else INCLUSIVE)
    steps = "".join(
        one if one[0] == "<" else f'<ds:Transform Algorithm="{one}"/>' for one in transforms
    )
    steps = steps and f"<ds:Transforms>{steps}</ds:Transforms>"
    address = "" if uri is None else f'URI="{uri}"'
    return etree.fromstring(
        f"<ds:Reference {_DECLARED} {address}>{steps}{_digest(data, digest)}</ds:Reference>"
    )


def _digest(data, name):
    value = b64(hashlib.new(name, data).digest())
    return (
        f'<ds:DigestMethod Algorithm="{_DIGESTS[name]}"/><ds:DigestValue>{value}</ds:DigestValue>'
    )


def _canonical(element, form):
    return etree.tostring(element, method="c14n", exclusive=form == EXCLUSIVE, with_comments=False)


def _value(key, signed, digest):
    algorithm = getattr(hashes, digest.upper())()
    if isinstance(key, rsa.RSAPrivateKey):
        return key.sign(signed, padding.PKCS1v15(), algorithm)
    halves = utils.decode_dss_signature(key.sign(signed, ec.ECDSA(algorithm)))
    return b"".join(half.to_bytes(32) for half in halves)
