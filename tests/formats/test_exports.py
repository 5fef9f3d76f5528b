import io
import zipfile

from formats.exports import to_csv, to_xlsx
from formats.workbooks import read_workbook

ROW = ["=1+1", "007", "http://example.invalid", -1.5]


def test_xlsx_keeps_text_as_text():
    data = to_xlsx(list("abcd"), [ROW])
    assert read_workbook(data, "x")[0].rows[1] == ROW
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")


def test_csv_disarms_formulas_but_not_numbers():
    assert (
        to_csv(list("abcd"), [ROW]).decode("utf-8-sig").split()[1]
        == "'=1+1;007;http://example.invalid;-1,5"
    )
