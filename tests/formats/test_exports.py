import datetime
import io
import math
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


def test_a_day_too_early_for_a_spreadsheet_is_written_as_text():
    days = [datetime.date(1875, 3, 2), datetime.date(1900, 3, 1)]
    assert read_workbook(to_xlsx(["a", "b"], [days]), "x")[0].rows[1] == ["1875-03-02", days[1]]


def test_a_figure_that_is_no_number_is_an_empty_cell():
    row = [math.nan, math.inf, 1]
    assert read_workbook(to_xlsx(list("abc"), [row]), "x")[0].rows[1] == ["", "", 1]
    assert to_csv(list("abc"), [row]).endswith(b"\n;;1\r\n")
