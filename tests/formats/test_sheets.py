"""`read_sheets`: the same sheet from every format, and the limits."""

import io
import quopri
import struct
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from formats import confined
from formats.messages import Refusal
from formats.sheets import CellError, FormattedNumber, Merged
from formats.spreadsheet import grid
from formats.spreadsheet.reader import read_book
from formats.spreadsheet.values import converter
from formats.workbook_cells import read_cells, read_cells_apart
from formats.workbook_screen import screen_packed, screen_xls
from formats.workbooks import is_workbook, read_sheets


def read(data):
    """In this process, which is quicker and sees patched limits."""
    return read_book(io.BytesIO(data), "a", 500_000_000)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def written(fill, **options):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, options) as book:
        fill(book, book.add_worksheet("Dane"))
    return buffer.getvalue()


def bare_xlsx(rows):
    return zipped(
        {
            "xl/workbook.xml": '<x:workbook><x:sheets><x:sheet name="A" r:id="a"/></x:sheets></x:workbook>',
            "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Target="/XL/a.xml"/></Relationships>',
            "xl/a.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        }
    )


def register_xlsx():
    def fill(book, sheet):
        sheet.merge_range("A1:B1", "Obręb Łąka", book.add_format())
        for column, (value, code) in enumerate([(7, "0000"), (100.11, "0.000"), (31848, 14)]):
            sheet.write(1, column, value, book.add_format({"num_format": code}))
        sheet.write_formula("B3", "=#REF!", None, "#REF!")
        sheet.set_row(2, options={"hidden": True})
        old = book.add_worksheet("Stare")
        old.write("A1", "x")
        old.very_hidden()

    return written(fill)


def register_xls():
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet, old = book.add_sheet("Dane"), book.add_sheet("Stare")
    sheet.write_merge(0, 0, 0, 1, "Obręb Łąka")
    for column, (value, code) in enumerate([(7, "0000"), (100.11, "0.000"), (31848, "M/D/YY")]):
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=code))
    sheet.row(2).set_cell_error(1, "#REF!")
    sheet.row(2).hidden = True
    old.write(0, 0, "x")
    old.visibility = 1
    book.save(buffer)
    return buffer.getvalue()


ODF = """<office:document office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
<office:spreadsheet><table:table table:name="Dane">
<table:table-row><table:table-cell table:number-columns-spanned="2" office:value-type="string">
<office:annotation><text:p>uwaga</text:p></office:annotation>
<text:p>Obręb<text:s/><text:span>Łąka</text:span></text:p></table:table-cell><table:covered-table-cell/></table:table-row>
<table:table-row><table:table-cell office:value-type="float" office:value="7"><text:p>0007</text:p></table:table-cell>
<table:table-cell office:value-type="float" office:value="100.11"><text:p>100,110</text:p></table:table-cell>
<table:table-cell office:value-type="date" office:date-value="1987-03-12"/></table:table-row>
<table:table-row table:visibility="filter"><table:table-cell/>
<table:table-cell table:formula="of:=1" office:value-type="float" office:value="0"><text:p>#REF!</text:p></table:table-cell></table:table-row>
</table:table><table:table table:name="Stare" table:style-name="ta2"><table:table-row>
<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row></table:table></office:spreadsheet></office:document>"""

XML_2003 = """
<?xml version="1.0" encoding="windows-1250"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="a"><NumberFormat ss:Format="0000"/></Style><Style ss:ID="b"><NumberFormat ss:Format="0.000"/></Style></Styles>
<Worksheet ss:Name="Dane"><Table><Column ss:Index="2" ss:StyleID="b"/>
<Row><Cell ss:MergeAcross="1"><ss:Data ss:Type="String">Obręb <B>Łąka</B></ss:Data><Comment><Data>uwaga</Data></Comment></Cell></Row>
<Row><Cell ss:StyleID="a"><Data ss:Type="Number">7</Data></Cell><Cell><Data ss:Type="Number">100.11</Data></Cell>
<Cell><Data ss:Type="DateTime">1987-03-12T00:00:00.000</Data></Cell></Row>
<Row ss:Index="3" ss:Hidden="1"><Cell ss:Index="2"><Data ss:Type="Error">#REF!</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Stare"><Table><Row><Cell><Data ss:Type="String">x</Data></Cell></Row></Table>
<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""

HTML = r"""<html><head><style><!-- .xl1 {mso-number-format:"Short Date";} .xl2 {mso-number-format:"0\.000"} --></style>
<!--[if gte mso 9]><xml><x:ExcelWorksheet><x:Name>Dane</x:Name></x:ExcelWorksheet>
<x:ExcelWorksheet><x:Name>Stare</x:Name><x:Visible>SheetHidden</x:Visible></x:ExcelWorksheet></xml><![endif]--></head>
<body><table><tr><td colspan=2>Obręb
 Łąka<tr><td x:num="7">0007<td class=xl2 x:num="100.11">100,110<td class=xl1 x:num="31848">12.03.1987
<![if supportMisalignedColumns]><tr style='display:none'><td>&nbsp;<td x:err="#REF!">#REF!<![endif]></table>
<table><tr><td>x</table></body></html>"""

MHTML = (
    b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="b"\r\n\r\n--b\r\n'
    b"Content-Transfer-Encoding: quoted-printable\r\nContent-Type: text/html\r\n\r\n"
    + quopri.encodestring(HTML.encode("cp1250"))
    + b"\r\n--b--\r\n"
)

REGISTERS = {
    "xlsx": register_xlsx(),
    "xls": register_xls(),
    "ods": zipped({"content.xml": ODF}),
    "flat ods": ODF.encode(),
    "xml 2003": XML_2003.encode("cp1250"),
    "html": HTML.encode("utf-16"),
    "mhtml": MHTML,
}


@pytest.mark.parametrize("kind", REGISTERS)
def test_every_format_gives_the_same_sheets(kind):
    assert is_workbook(REGISTERS[kind])
    sheet, old = read_sheets(REGISTERS[kind], "a.xls")
    assert sheet.rows == [["Obręb Łąka"], [7, 100.11, date(1987, 3, 12)], ["", "#REF!"]]
    assert [cell.shown for cell in sheet.rows[1][:2]] == ["0007", "100.110"]
    assert isinstance(sheet.rows[2][1], CellError)
    assert (sheet.merged, sheet.hidden_rows) == ((Merged(0, 0, 0, 1),), {2})
    assert (sheet.name, sheet.hidden, old.name, old.hidden) == ("Dane", False, "Stare", True)


def test_an_xlsb_keeps_its_errors_and_layout():
    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = [
        record(129) + record(148, struct.pack("<4I", 0, 1, 0, 1)) + record(145),
        record(0, bytes(17)) + record(5, struct.pack("<IId", 0, 0, 1.5)),
        record(0, struct.pack("<IIHBB", 1, 0, 0, 0, 0x10) + bytes(5)),
        record(3, struct.pack("<IIB", 1, 0, 23)),
        record(146) + record(176, struct.pack("<4I", 0, 0, 0, 1)) + record(130),
    ]
    listed = record(156, struct.pack("<II", 1, 1) + wide("rId1") + wide("Łąka"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    data = zipped(
        {
            "_rels/.rels": f'<Relationships><Relationship Id="a" Type="{kind}/officeDocument" Target="xl/workbook.bin"/></Relationships>',
            "xl/workbook.bin": record(131) + listed + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": f'<Relationships><Relationship Id="rId1" Type="{kind}/worksheet" Target="worksheets/sheet1.bin"/></Relationships>',
            "xl/worksheets/sheet1.bin": b"".join(sheet),
        }
    )
    (found,) = read(data)
    assert (found.name, found.hidden, found.rows) == ("Łąka", True, [[1.5], ["", "#REF!"]])
    assert (found.merged, found.hidden_rows) == ((Merged(0, 0, 0, 1),), {1})


def test_a_bare_excel_2_stream_is_read_as_polish():
    label = struct.pack("<HH3xB", 0, 0, 4) + "Łąka".encode("cp1250")
    data = struct.pack("<6H", 9, 4, 2, 16, 4, len(label)) + label + struct.pack("<2H", 10, 0)
    assert is_workbook(data)
    assert read(data)[0].rows == [["Łąka"]]


CELLS = st.one_of(
    st.text("aŁ ż<&\n_x0D", min_size=1, max_size=8),
    st.floats(-1e9, 1e9).map(lambda value: round(value, 4)),
    st.booleans(),
    st.dates(date(1904, 1, 2), date(2100, 1, 1)),
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.tuples(st.integers(0, 9), st.integers(0, 30)), CELLS, min_size=1),
    st.booleans(),
    st.booleans(),
)
def test_an_xlsx_gives_what_was_written_and_what_calamine_reads(cells, inline, from_1904):
    def fill(book, sheet):
        for place, value in sorted(cells.items()):
            sheet.write(*place, value)

    data = written(fill, constant_memory=inline, date_1904=from_1904, default_date_format="d.m.yy")
    for rows in (read(data)[0].rows, read_cells(data)[0][1]):
        found = {(r, c): v for r, row in enumerate(rows) for c, v in enumerate(row) if v != ""}
        assert found == cells


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("0000", 7, "0007"),
        ("0000", -7, "-0007"),
        ("#,##0.000", 1100.11, "1100.110"),
        (r"#\ ##0.00", 1100.1, "1100.10"),
        ('0.0000" ha";[Red]-0.0000', 0.1 + 0.2, "0.3000"),
        (r"_-* #,##0.00\ _z_ł_-;\-* #,##0.00", 2.5, "2.50"),
        ("0.00 m", 2.5, "2.50"),
        ("0.00", 100.116, None),
        ("0.##", 7, None),
        ("0000", 1234, None),
        ("0.00%", 0.5, None),
        ("0.00E+00", 5, None),
        (r"00\-000", 950, None),
        ("General", 7, None),
        ('General" dni"', 7, None),
        ("dd.mm.yyyy", 5400200.56, None),
    ],
)
def test_a_format_adds_zeros_and_never_changes_the_number(code, value, shown):
    cell = converter(code)(float(value))
    assert cell == value
    assert (cell.shown if isinstance(cell, FormattedNumber) else None) == shown


@pytest.mark.parametrize(
    ("code", "value", "meant"),
    [
        (r"[$-415]d\ mmm;@", 1987, date(1905, 6, 9)),
        ("yyyy-mm-dd hh:mm:ss.000", 31848.5, datetime(1987, 3, 12, 12)),
        ("d.m.yy", 59, date(1900, 2, 28)),
        ("h:mm", 0.25, time(6)),
        ("[h]:mm", 1.5, timedelta(hours=36)),
    ],
)
def test_dates_and_times(code, value, meant):
    assert converter(code)(value) == meant


@pytest.mark.parametrize(
    "data",
    [
        bare_xlsx("<row><c><f>B1*2</f><v/></c></row>"),
        written(lambda book, sheet: sheet.write_formula("A1", "=B1*2")),
        b'<Workbook><Worksheet><Row><Cell ss:Formula="=B1*2"/></Row></Worksheet></Workbook>',
        zipped(
            {
                "content.xml": '<office:spreadsheet><table:table><table:table-row><table:table-cell table:formula="of:=B1*2"/></table:table-row></table:table></office:spreadsheet>'
            }
        ),
    ],
    ids=["xlsx", "xlsx with a stand-in zero", "xml 2003", "ods"],
)
def test_a_formula_without_its_result_is_no_empty_cell(data):
    ((cell,),) = read(data)[0].rows
    assert (type(cell), cell) == (CellError, "=B1*2")


def test_a_formulas_stored_result_is_its_value():
    data = bare_xlsx('<row><c t="str"><f>""</f><v/></c><c><f>1-1</f><v>0</v></c></row>')
    assert read(data)[0].rows == [["", 0]]


@pytest.mark.parametrize("declared", ["", "utf-8", "iso-8859-1", "windows-1250", "iso-8859-2"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1250", "iso-8859-2", "cp852"])
def test_a_web_page_in_any_code_page_whatever_it_declares(encoding, declared):
    page = f'<meta charset="{declared}"><table><tr><td>Świątniki, źródło, łąka</table>'
    assert read(page.encode(encoding))[0].rows == [["Świątniki, źródło, łąka"]]


def test_a_web_page_is_laid_out_as_a_browser_would():
    page = b"""<!DOCTYPE html><TABLE><TR><TD><script>a = "<td>"</script>
    <table><caption>Wykaz</caption><tr><th rowspan=2>Nr<th colspan="2">A<br>B</tr><tr><th>X<th>Y
    <tr><td><table><tr><td>0007</table><td rowspan=99999999>1&nbsp;200,5<td>a &amp; b<tr><td>8<td>c</table></TABLE>"""
    (sheet,) = read(page)
    assert sheet.name == "Wykaz"
    assert sheet.rows == [
        ["Nr", "A\nB"],
        ["", "X", "Y"],
        ["0007", "1 200,5", "a & b"],
        ["8", "", "c"],
    ]
    assert set(sheet.merged) == {(0, 0, 1, 0), (0, 1, 0, 2), (2, 1, 3, 1)}


@pytest.mark.parametrize(
    "data",
    [
        b'<?xml version="1.0"?><kml><description><![CDATA[<table><tr><td>1]]></description></kml>',
        b"<!-- <html> --><gml:FeatureCollection/>",
        b"1 2 3 <table>",
        b"<nr>;<x>;<y>",
        b"",
    ],
)
def test_other_xml_and_text_are_no_workbooks(data):
    assert not is_workbook(data)


def long_text(book, sheet):
    sheet.write_column(0, 0, ["x" * 32_000] * 2000)


REFUSED = {
    "folder beside it": b'<html><frameset><frame src="a_pliki/sheet001.htm"></frameset></html>',
    "no table": b"<html><p>Sesja wygasla</html>",
    "cut short": b"<html><table><tr><td>1<td>54002",
    "with a password": zipped(
        {
            "META-INF/manifest.xml": "<m:file-entry><m:encryption-data/></m:file-entry>",
            "content.xml": b"\xff",
        }
    ),
    "protected with a password": REGISTERS["xls"].replace(b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00"),
    "60 million characters": written(long_text),
    "A1 holds over 100000": b"<table><td>" + b"x" * 100_001 + b"</table>",
    "over 6 million cells": ODF.replace(
        'table:visibility="filter"', 'table:number-rows-repeated="99999999"'
    ).encode(),
    "6 million cells": b"<table><td colspan=9999 rowspan=9999>a<td>b"
    + b"<tr>" * 700
    + b"<td>c</table>",
    "over 1000 sheets": b"<table><td>1</table>" * 1001,
    "as far as cell XFE1": bare_xlsx('<row><c r="XFE1"><v>1</v></c></row>'),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(Refusal, match=f"^a.*{cause}"):
        read(REFUSED[cause])


@pytest.mark.parametrize(
    "data",
    [
        b'<!DOCTYPE a [<!ENTITY b "c">]><Workbook><Worksheet>&b;</Worksheet></Workbook>',
        XML_2003.encode()[:-30],
        zipped({"word/document.xml": "<a/>"}),
    ],
    ids=["entity", "cut short", "no workbook"],
)
def test_what_is_no_whole_workbook_is_refused(data):
    with pytest.raises(Refusal, match="^a: this is not a readable spreadsheet"):
        read_sheets(data, "a")


def test_equal_texts_are_held_once_and_different_ones_count(monkeypatch):
    monkeypatch.setattr(grid, "MAX_HELD_BYTES", 50_000)
    assert len(read(b"<table>" + b"<tr><td>%0500d" % 1 * 100 + b"</table>")[0].rows) == 100
    with pytest.raises(Refusal, match="needs more memory"):
        read(b"<table>" + b"".join(b"<tr><td>%0500d" % n for n in range(100)) + b"</table>")


def test_the_decoder_cannot_outgrow_its_memory(monkeypatch):
    monkeypatch.setattr(confined, "MAX_MEMORY", 25_000_000)
    with pytest.raises(Refusal, match="needs more memory"):
        read_sheets(bare_xlsx(" " * 26_000_000), "a")


def test_rows_keep_their_places_across_batches():
    rows = read_sheets(bare_xlsx('<row r="9000"><c r="C9000"><v>1</v></c></row>'), "a")[0].rows
    assert rows == [[]] * 8999 + [["", "", 1]]


def test_the_strict_readers_parts_work_alone():
    assert read_cells_apart(REGISTERS["xls"])[0][1][0] == ["Obręb Łąka", "", ""]
    with pytest.raises(Refusal, match="B3 holds a formula's error"):
        screen_xls(REGISTERS["xls"], "a")
    with pytest.raises(Refusal, match="unpacks to over"):
        screen_packed(REGISTERS["xlsx"], "a", max_bytes=100, max_cells=100)
