"""A small issued document and made-up signers, for the tests of what signing may change."""

from functools import cache
from io import BytesIO

import pikepdf
import weasyprint

from formats.pdf import BOXES
from formats.signatures import add_signature_fields, examine
from formats.signatures.demo import DemoAuthority

AUTHORITY = DemoAuthority()
KEY = AUTHORITY.pkcs12("Zmyślony Geodeta", "")
GOOD = "yes yes yes yes"

_HTML = """<html lang=pl><title>Próba</title>
<style>@page {margin: 0} body, p {margin: 0} p {position: absolute; left: 120pt}</style>
<h1>Protokół</h1><a href='#b'>dalej</a>
<p style='top: 110pt'>1234,56</p><p style='top: 400pt'>..................</p>
<img style='position: absolute; left: 400pt; top: 100pt; width: 50pt' alt=szkic
 src='data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw=='>
<div id=b style='break-before: page'>2</div>"""


@cache
def issued() -> bytes:
    """Two tagged pages. The boxes of Podpis1 and Podpis3 are on the first, Podpis2's on the second."""
    printed = weasyprint.HTML(string=_HTML).write_pdf(pdf_variant="pdf/a-2b", pdf_tags=True)
    with pikepdf.open(BytesIO(printed)) as pdf:
        pdf.pages[0].obj[BOXES] = {"/1": [50, 100.25, 254.094, 157], "/3": [300, 100, 504, 157]}
        pdf.pages[1].obj[BOXES] = {"/2": [50.3937, 100.7874, 254.4882, 157.4803]}
        output = BytesIO()
        pdf.save(output)
    return add_signature_fields(output.getvalue(), ["Podpis1", "Podpis2", "Podpis3"])


def examined(upload, document=None, previous=None, roots=(AUTHORITY.root,)):
    document = document or issued()
    return examine(upload, issued=document, previous=previous or document, roots=roots)


def answers(result) -> str:
    """In the order: extends, only signatures, intact, trusted."""
    findings = (result.extends, result.only_signatures, result.intact, result.trusted)
    return " ".join(finding.answer for finding in findings)
