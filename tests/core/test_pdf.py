import http.server
import io
import threading

import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.pdf.forms import Stamp, report_to_pdf
from core.pdf.pagination import LINE, ROW_PADDING, paginate
from core.pdf.printer import print_html
from core.pdf.registers import render_registers
from formats.report import Report, Table
from materials.documents import FORM
from tests.samples import pdf_text


def test_nothing_is_fetched(tmp_path):
    asked = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "local.css").write_text("p::after { content: 'LEAK' }")
    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        image = f'<img src="http://127.0.0.1:{server.server_port}/x.png">'
        pdf = print_html(
            f'<link rel="stylesheet" href="{(tmp_path / "local.css").as_uri()}"><p>tekst</p>{image}'
        )
        server.shutdown()
    assert (asked, pdf_text(pdf)) == ([], "tekst")


@given(
    st.lists(st.tuples(st.text("aW ż\n", max_size=400), st.text("i ", max_size=30)), max_size=12)
)
def test_pages_hold_every_letter_and_never_overflow(rows):
    pages = list(paginate(rows, (20, 30), first=30, other=50, closing=20))
    heights = [
        sum(max(1, *map(len, cells)) * LINE + ROW_PADDING for cells in page) for page in pages
    ]
    rooms = [30] + [50] * (len(pages) - 1)
    rooms[-1] -= 20
    assert all(height <= room + 1e-9 for height, room in zip(heights, rooms, strict=True))
    for column in (0, 1):
        printed = "".join(line for page in pages for cells in page for line in cells[column])
        assert printed.replace(" ", "") == "".join("".join(row[column].split()) for row in rows)


def test_a_long_form_is_printed_in_parts_as_one_document(tmp_path):
    rows = [
        [str(n), f"P.{n}.x", "mapa", "X", "", "", "WWW " * (900 if n == 7 else n % 30), ""]
        for n in range(1, 171)
    ]
    shares = []
    pdf = render_registers(
        [(FORM, rows)], {}, Stamp("1804/Z4/1", "20.12.2026"), tmp_path, shares.append
    )
    document, text = pikepdf.open(io.BytesIO(pdf)), pdf_text(pdf)
    count = len(document.pages)
    assert (len(shares) > 1, shares[-1], document.open_metadata().pdfa_status) == (True, 1, "2B")
    assert all(f"strona {page} z {count}" in text for page in range(1, count + 1))
    assert text.count("Nr ewidencyjny materiału") == text.count("Dokument nr 1804/Z4/1") == count
    assert [word for word in text.split() if word.endswith(".x")] == [row[1] for row in rows]
    assert text.count("Analizę przeprowadził") == 1


@pytest.mark.parametrize("number", ["1001", "5022.080420.140", "W" * 25, "W" * 64])
def test_a_wide_table_stays_on_the_page_with_its_figures_whole(number):
    header = ["Lewy", "Stanowisko", "Prawy", *["Poprzecznie [m]"] * 6, "Zgodna"]
    table = Table(header, [[number] * 3 + ["-143,95780"] * 6 + ["NIE"]], tuple(range(3, 9)))
    text = pdf_text(report_to_pdf(Report("Kąty", "", [table]).to_json()))
    assert text.split().count("-143,95780") == 6
    assert text.replace(" ", "").count(number) == 3
