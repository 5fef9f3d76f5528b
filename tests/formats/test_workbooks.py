import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt

from formats import workbooks
from formats.exports import to_xlsx
from formats.messages import Refusal
from formats.workbooks import read_workbook

ONE = '<table:table-cell office:value-type="float" office:value="1"/>'
GAP = '<table:table-cell table:number-columns-repeated="{}"/>'


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(*rows):
    """Each row is its cells and how many times it is repeated."""
    table = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'
        for cells, count in rows
    )
    content = f'<office:spreadsheet><table:table table:name="A">{table}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": content,
        }
    )


def xls(fill):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    fill(book.add_sheet("A"))
    book.save(buffer)
    return buffer.getvalue()


def xlsx(old, new):
    with zipfile.ZipFile(io.BytesIO(to_xlsx(["a", "b"], [[1, 2]]))) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def xls_formula_error():
    data = xls(lambda sheet: sheet.write(1, 1, xlwt.Formula("1/0")))
    return data.replace(b"\x03\0\0\0\0\0\xff\xff", b"\x02\0\x07\0\0\0\xff\xff")


ODS_ERROR = (
    '<table:table-cell office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
)
ERRORS = {
    "xlsx": xlsx(b'<c r="B2"><v>2', b'<c r="B2" s="0" t="e"><v>#N/A'),
    "xlsx, type first": xlsx(b'<c r="B2"><v>2', b'<c t="e" r="B2"><v>#N/A'),
    "ods": ods((ONE, 1), (ONE + ODS_ERROR, 1)),
    "xls": xls(lambda sheet: sheet.row(1).set_cell_error(1, "#DIV/0!")),
    "xls, formula": xls_formula_error(),
}


@pytest.mark.parametrize("case", ERRORS)
def test_a_formulas_error_is_no_empty_cell(case):
    with pytest.raises(Refusal, match="a, line 2: the cell B2 holds a formula's error"):
        read_workbook(ERRORS[case], "a")


def test_what_only_resembles_an_error_or_a_far_cell_is_read():
    padded = ods((ONE + GAP.format(16_383), 2), (GAP.format(16_384), 1_048_574))
    assert read_workbook(padded, "a")[0].rows == [[1], [1]]
    assert read_workbook(xls(lambda sheet: sheet.write(0, 0, True)), "a")[0].rows == [[True]]
    assert read_workbook(to_xlsx(['a t="e"'], []), "a")[0].rows == [['a t="e"']]


@pytest.mark.parametrize(
    ("data", "cell"),
    [
        (ods((ONE, 1), (GAP.format(80), 999_998), (GAP.format(79) + ONE, 1)), "CB1000000"),
        (xlsx(b'r="B2"', b'r="B900000000"'), "B900000000"),
    ],
    ids=["ods", "narrow xlsx"],
)
def test_a_far_cell_is_refused_before_the_sheet_is_loaded(data, cell):
    with pytest.raises(Refusal, match=f"as far as cell {cell}"):
        read_workbook(data, "a")


def test_the_limit_on_cells_is_for_all_sheets_together(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_CELLS", 150)
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet().write("J10", 1)
        book.add_worksheet().write("J11", 1)
    with pytest.raises(Refusal, match="as far as cell J11"):
        read_workbook(buffer.getvalue(), "a")


def test_a_duration_beyond_all_calendars_is_refused():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet().write(0, 0, 1e10, book.add_format({"num_format": "[h]:mm"}))
    with pytest.raises(Refusal, match="not a readable spreadsheet"):
        read_workbook(buffer.getvalue(), "a")


def test_a_panic_of_the_reader_is_a_refusal():
    data = xls(lambda sheet: sheet.write(0, 0, "text"))
    # The table of strings, with its first string's length and flags overwritten.
    damaged = re.sub(rb"\x04\0\0text", b"\x03\0\x0ctext", data)
    with pytest.raises(Refusal, match="not a readable spreadsheet"):
        read_workbook(damaged, "a")


def test_a_reader_that_aborts_on_an_xls_is_a_refusal(monkeypatch, tmp_path):
    (tmp_path / "python_calamine.py").write_text("import os; os.abort()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(Refusal, match="f: this is not a readable spreadsheet"):
        read_workbook(xls(lambda sheet: sheet.write(0, 0, 1)), "f")
