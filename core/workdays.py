"""Periods and deadlines, with Poland's public holidays.

A deadline that falls on a Saturday, a Sunday or a holiday passes on the next working day (Civil
Code, art. 115). Records keep the date that the contract or a person named; whatever shows or
judges a deadline takes it through this module.
"""

import datetime
from functools import cache

import holidays
from django.utils import timezone

_DAY = datetime.timedelta(1)


def is_working_day(day: datetime.date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


def last_day(due_on: datetime.date) -> datetime.date:
    """The last day on which a deadline set for `due_on` can be met."""
    while not is_working_day(due_on):
        due_on += _DAY
    return due_on


def add_days(start: datetime.date, days: int, *, working: bool) -> datetime.date:
    """The last day of a period of calendar or working days. The day of `start` does not count."""
    if not working:
        return last_day(start + days * _DAY)
    for _ in range(days):
        start = last_day(start + _DAY)
    return start


def latest_overdue() -> datetime.date:
    """The latest date whose deadline has passed by today: the last working day before it.

    A query finds overdue records with `due_on__lte=latest_overdue()`.
    """
    day = timezone.localdate() - _DAY
    while not is_working_day(day):
        day -= _DAY
    return day


def is_overdue(due_on: datetime.date | None) -> bool:
    return due_on is not None and due_on <= latest_overdue()


@cache
def _holidays(year: int) -> frozenset[datetime.date]:
    return frozenset(holidays.country_holidays("PL", years=year))
