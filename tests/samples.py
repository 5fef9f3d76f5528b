"""Made-up inputs that several tests share."""

import io
import json
import shutil
import subprocess

import pypdfium2
import pytest
from python_calamine import CalamineWorkbook

PARLOK = """ZMYŚLONY = nazwa układu
1 = strefa
1 = stopień
5401000.0 4753000.0 : środek w 1965
50000.0 50000.0 : środek lokalny
0.5E-04 = skala
0.0 0.0 = (a0, b0)
16000.0 12000.0
0.5E-04 = skala
0.0 0.0
16000.0 -12000.0
"""

RING = [[22.4, 49.85], [23.0, 49.85], [23.0, 50.2], [22.4, 50.2], [22.4, 49.85]]
BOUNDARY = json.dumps({"type": "Polygon", "coordinates": [RING]})


def pdf_text(pdf):
    """The PDF's words, with single spaces between them. None may run off its page."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext (poppler-utils) is not installed")
    for page in pypdfium2.PdfDocument(pdf):
        letters = page.get_textpage()
        for index in range(letters.count_rects()):
            box = letters.get_rect(index)
            assert box[2] < page.get_width() - 20, letters.get_text_bounded(*box)
    text = subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    return " ".join(text.decode().split())


XADES = '<?xml version="1.0"?><ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:SignedInfo/></ds:Signature>'


def sheets_of(xlsx):
    book = CalamineWorkbook.from_filelike(io.BytesIO(xlsx))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
