"""The order of an object's dates, and of its versions."""

from datetime import datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, name_of
from formats.messages import msg

_STARTS = ("startWersjaObiekt", "poczatekWersjiObiektu")
_ENDS = ("koniecWersjaObiekt", "koniecWersjiObiektu")
#: Earlier, later, and whether only the day counts: 2015 gives the object's own dates as days.
_ORDER = (
    ("startObiekt", "startWersjaObiekt", False),
    ("startObiekt", "poczatekWersjiObiektu", True),
    ("startObiekt", "koniecObiekt", False),
    ("startWersjaObiekt", "koniecWersjaObiekt", False),
    ("poczatekWersjiObiektu", "koniecWersjiObiektu", False),
    ("dataPrzyjeciaZgloszeniaZmiany", "dataAkceptacjiZmiany", True),
)
_TAGS = sorted({"{*}" + name for pair in _ORDER for name in pair[:2]})


def moment_of(text: str) -> datetime | None:
    """None for what is no date, which the schema reports."""
    try:
        moment = datetime.fromisoformat(text.strip())
        if moment.tzinfo:
            return moment.astimezone(ZoneInfo("Europe/Warsaw")).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
    return moment


class Dates:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._versions: dict[str, list[tuple[datetime, datetime, Subject]]] = {}

    def see(self, item: Item) -> None:
        dates = {
            name_of(part.tag): moment
            for part in item.feature.element.iter(*_TAGS)
            if (moment := moment_of(part.text or ""))
        }
        for earlier, later, by_day in _ORDER:
            if earlier in dates and later in dates:
                first, second = dates[earlier], dates[later]
                if first.date() > second.date() if by_day else first > second:
                    message = msg(
                        "%(later)s (%(second)s) is before %(earlier)s (%(first)s). Correct the dates.",
                        later=later,
                        second=str(second),
                        earlier=earlier,
                        first=str(first),
                    )
                    self._findings.add("version-dates", item.subject, message, later)
        start = next((dates[name] for name in _STARTS if name in dates), None)
        if start and item.subject.urn:
            end = next((dates[name] for name in _ENDS if name in dates), datetime.max)
            self._versions.setdefault(item.subject.urn, []).append((start, end, item.subject))

    def finish(self) -> None:
        for versions in self._versions.values():
            versions.sort(key=lambda version: version[:2])
            for (start, end, _), (next_start, next_end, subject) in pairwise(versions):
                # Two versions without an end are `duplicate-id`'s to report.
                if start < next_start < end and not end == next_end == datetime.max:
                    message = msg(
                        "This version starts (%(start)s) before the previous one ends. Correct the dates.",
                        start=str(next_start),
                    )
                    self._findings.add("version-dates", subject, message, "overlap")
