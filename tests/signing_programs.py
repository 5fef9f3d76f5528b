"""Signing as card software and gov.pl do: PDFBox or iText writes the update, we add the CMS.

One Java process, started on first use, serves the whole run. Without Java or the libraries, the
test that asks for them is skipped.
"""

import asyncio
import atexit
import base64
import hashlib
import re
import shutil
import subprocess
import tempfile
import threading
from contextlib import closing
from functools import cache
from io import BytesIO
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pikepdf
import pypdfium2
import pytest
from asn1crypto import cms, core, x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates
from PIL import Image, ImageDraw
from pyhanko.sign.general import as_signing_certificate_v2, simple_cms_attribute

from tests.signers import SEAL_REASON

PROGRAMS = ("pdfbox", "itext2", "itext5")
#: What gov.pl puts before a SHA-256 hash: a DigestInfo without the NULL parameters.
WITHOUT_NULL = bytes.fromhex("302f300b06096086480165030402010420")

_LIBRARIES = ("pdfbox2", "fontbox2", "commons-logging", "itext", "itext5", "bcprov", "bcpkix")
_BLANK = re.compile(rb"<0{2000,}>")
_ONE_AT_A_TIME = threading.Lock()


def sign_with(program, pdf, pkcs12, password, **options) -> bytes:
    """Sign with one of PROGRAMS. The options are those of `prepare`."""
    return complete(prepare(program, pdf, **options), pkcs12, password)


def sign_as_gov_pl(pdf, pkcs12, password, *, reason=SEAL_REASON, box=None, page=1) -> bytes:
    """Podpis zaufany: PDFBox, a stamp, the person in the Reason, and no certificate but the seal.

    `pkcs12` stands for the seal. Only an RSA key can show gov.pl's DigestInfo without NULL.
    """
    prepared = prepare("pdfbox", pdf, reason=reason, box=box or free_place(pdf, page), page=page)
    return complete(prepared, pkcs12, password, chain=False, digest_info=WITHOUT_NULL)


def free_place(pdf, page=1, size=(139, 71)):
    """Where a person would put a stamp, by default of gov.pl's size: on nothing else.

    Left, bottom, right and top, in points.
    """
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        taken = np.array(document[page - 1].render().to_pil().convert("L"))[::-1] < 250
    with pikepdf.open(BytesIO(pdf)) as document:
        for annotation in document.pages[page - 1].get("/Annots", []):
            left, bottom, right, top = map(int, annotation.Rect)
            taken[bottom:top, left:right] = True
    width, height = size
    for bottom in range(5, taken.shape[0] - height - 5, 5):
        for left in range(5, taken.shape[1] - width - 5, 15):
            if not taken[bottom - 4 : bottom + height + 4, left - 4 : left + width + 4].any():
                return left, bottom, left + width, bottom + height
    raise AssertionError(f"Page {page} has no room for a stamp.")


def prepare(program, pdf, *, field=None, box=None, page=1, certify=None, reason=None, **more):
    """The PDF with a blank signature: in the empty `field`, in a new `box`, or else invisible.

    `page` counts from 1. `certify` is the DocMDP level, from 1 (no changes) to 3.
    """
    if box:
        left, bottom, right, top = box
        more |= {"left": left, "bottom": bottom, "width": right - left, "height": top - bottom}
    options = {"field": field, "page": page, "certify": certify, "reason": reason}
    return _order(program=program, pdf=pdf, picture=_picture(), **options, **more)


def add_evidence(program, pdf, certificate) -> bytes:
    """Add a certificate as validation data (/DSS). iText 2 cannot."""
    return _order(program=program, pdf=pdf, evidence=certificate)


def add_timestamp(program, pdf, stamper) -> bytes:
    """Add a document time stamp from one of pyHanko's time stampers. iText 2 cannot."""

    def token(signed):
        return asyncio.run(stamper.async_timestamp(hashlib.sha256(signed).digest(), "sha256"))

    return _filled(prepare(program, pdf, timestamp=True), token)


def complete(prepared, pkcs12, password, *, chain=True, digest_info=None) -> bytes:
    """Put a CMS signature into the blank that `prepare` left."""
    key, own, others = _identity(pkcs12, password)
    certificates = [own, *others] if chain else [own]
    return _filled(prepared, lambda signed: container(signed, key, certificates, digest_info))


def container(signed, key, certificates, digest_info=None) -> cms.ContentInfo:
    """A detached CAdES signature. The first certificate is the signer's."""
    own = certificates[0]
    attributes = cms.CMSAttributes(
        [
            simple_cms_attribute("content_type", "data"),
            simple_cms_attribute("message_digest", hashlib.sha256(signed).digest()),
            simple_cms_attribute("signing_certificate_v2", as_signing_certificate_v2(own)),
        ]
    )
    is_rsa = isinstance(key, rsa.RSAPrivateKey)
    if not is_rsa:
        value = key.sign(attributes.dump(), ec.ECDSA(hashes.SHA256()))
    elif digest_info:
        block = digest_info + hashlib.sha256(attributes.dump()).digest()
        value = raw_rsa(
            key, b"\0\1" + b"\xff" * (key.key_size // 8 - len(block) - 3) + b"\0" + block
        )
    else:
        value = key.sign(attributes.dump(), padding.PKCS1v15(), hashes.SHA256())
    signer = {
        "version": "v1",
        "sid": {
            "issuer_and_serial_number": {"issuer": own.issuer, "serial_number": own.serial_number}
        },
        "digest_algorithm": {"algorithm": "sha256"},
        "signed_attrs": attributes,
        "signature_algorithm": {"algorithm": "sha256_rsa" if is_rsa else "sha256_ecdsa"},
        "signature": core.OctetString(value),
    }
    content = {
        "version": "v1",
        "digest_algorithms": [{"algorithm": "sha256"}],
        "encap_content_info": {"content_type": "data"},
        "certificates": certificates,
        "signer_infos": [signer],
    }
    return cms.ContentInfo({"content_type": "signed_data", "content": content})


def raw_rsa(key, block) -> bytes:
    """The RSA signature whose padded block is exactly `block`."""
    numbers = key.private_numbers()
    value = pow(int.from_bytes(block, "big"), numbers.d, numbers.public_numbers.n)
    return value.to_bytes(key.key_size // 8, "big")


@cache
def _identity(pkcs12, password):
    key, *certificates = load_key_and_certificates(pkcs12, password.encode() or None)
    own, *others = (
        x509.Certificate.load(one.public_bytes(Encoding.DER))
        for one in (certificates[0], *certificates[1])
    )
    return key, own, others


def _filled(prepared, sign) -> bytes:
    start, end = list(_BLANK.finditer(prepared))[-1].span()
    digits = sign(prepared[:start] + prepared[end:]).dump().hex().encode()
    assert len(digits) <= end - start - 2
    return prepared[: start + 1] + digits + prepared[start + 1 + len(digits) :]


@cache
def _picture() -> bytes:
    picture = Image.new("RGB", (139, 71), "white")
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 0, 138, 70), outline="navy")
    draw.text((10, 28), "Podpis elektroniczny", fill="navy")
    output = BytesIO()
    picture.save(output, "PNG")
    return output.getvalue()


def _order(**order) -> bytes:
    query = {
        key: base64.urlsafe_b64encode(value) if isinstance(value, bytes) else value
        for key, value in order.items()
        if value is not None
    }
    with _ONE_AT_A_TIME:
        java = _java()
        print(urlencode(query), file=java.stdin, flush=True)
        answer = java.stdout.readline()
    assert answer[:1] not in ("", "!"), f"{order['program']} failed: {answer}"
    return base64.b64decode(answer)


@cache
def _java() -> subprocess.Popen:
    jars = [Path(f"/usr/share/java/{name}.jar") for name in _LIBRARIES]
    java = shutil.which("java")
    if not (java and shutil.which("javac") and all(jar.exists() for jar in jars)):
        pytest.skip("a JDK with Debian's PDFBox 2, iText 2 and iText 5 is not installed")
    home = tempfile.TemporaryDirectory()  # PDFBox keeps a list of fonts there.
    process = subprocess.Popen(
        [
            java,
            *("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx256m"),
            *("-Djava.awt.headless=true", f"-Duser.home={home.name}"),
            *("-cp", ":".join(map(str, jars)), Path(__file__).with_name("SigningPrograms.java")),
        ],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    atexit.register(home.cleanup)
    atexit.register(process.communicate)  # It ends when its input does.
    return process
