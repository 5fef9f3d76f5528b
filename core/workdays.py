"""Periods in working days, with Poland's public holidays."""

import datetime

import holidays


def add_days(start: datetime.date, days: int, *, working: bool) -> datetime.date:
    """The period's last day. The day of `start` does not count."""
    if not working:
        return start + datetime.timedelta(days)
    free, day = holidays.country_holidays("PL"), start
    while days:
        day += datetime.timedelta(1)
        days -= day.weekday() < 5 and day not in free
    return day
