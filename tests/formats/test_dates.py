import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.dates import DAY_FIRST, MONTH_FIRST, order_of, parse_date, year_shown_as
from formats.messages import Message

MARCH_12 = datetime.date(2015, 3, 12)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2015-03-12",
            "2015.03.12",
            "2015/3/12",
            "20150312",
            "12.03.2015",
            "12-03-2015",
            "12.3.15",
            "12.03.2015 r.",
        ),
        *(
            "12 marca 2015 roku",
            "12-mar-15",
            "12 III 2015",
            "March 12, 2015",
            "2015-03-12T10:15:00Z",
            "12.03.2015 10:15",
        ),
        *(42075, 42075.0, "42075,5", MARCH_12, datetime.datetime(2015, 3, 12, 10)),
    ],
)
def test_date_spellings(cell):
    assert parse_date(cell) == (2015, MARCH_12)


def test_a_bare_year_and_a_short_one():
    assert parse_date(1987.0) == (1987, None)
    assert parse_date("01.10.87").date == datetime.date(1987, 10, 1)


@pytest.mark.parametrize(
    "cell", ["31.02.2015", "wiosna 2015", "12.13.2015", "123", "99999", "0001-01-01"]
)
def test_not_dates(cell):
    assert "is not a date" in parse_date(cell).text()


def test_slashes_are_read_by_their_column_or_not_at_all():
    assert "day first or month first" in parse_date("12/03/2015").text()
    assert order_of(["12/03/2015", "25/03/2015"]) == DAY_FIRST
    assert order_of(["3/12/2015", "3/25/2015"]) == MONTH_FIRST
    assert (
        parse_date("12/03/2015", DAY_FIRST).date
        == parse_date("3/12/2015", MONTH_FIRST).date
        == MARCH_12
    )


@given(
    st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d-%m-%Y", "%Y%m%d", "%d %b %Y"]),
)
def test_any_day_reads_back(day, spelling):
    assert parse_date(day.strftime(spelling)).date == day


@given(st.text("0123456789./- rIXmar:", max_size=14))
def test_any_text_is_a_date_or_a_message(text):
    when = parse_date(text)
    assert isinstance(when, Message) or 1800 <= when.year <= 2200


@pytest.mark.parametrize(
    "cell",
    [
        *("III.1990", "III 1990 r.", "iii/90", "03.1990", "3/1990", "03,1990", "03.90", "199003"),
        *(
            "1990-03",
            "1990.III",
            "marzec 1990",
            "Marca 1990 roku",
            "mar.90",
            "Mar-90",
            "March 1990",
        ),
        *(3.199, 1990.03, 1990.1),
    ],
)
def test_a_month_and_a_year_give_the_year(cell):
    assert parse_date(cell) == (1990, None)


@pytest.mark.parametrize(
    "cell", ["12.mar", "03.15", "mar-15", "13.1990", "1990-91", "1990/1991", 3.2]
)
def test_two_figures_that_need_not_be_a_month_and_a_year(cell):
    assert "is not a date" in parse_date(cell).text()


def test_the_year_behind_a_day_of_1905():
    assert year_shown_as(datetime.date(1905, 6, 9)) == 1987
    assert year_shown_as(datetime.date(1905, 12, 1)) is year_shown_as(MARCH_12) is None
