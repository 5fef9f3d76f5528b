"""The order of an object's dates, and of its versions."""

from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from deliverables.checks.findings import Findings, Subject
from deliverables.checks.item import Item, name_of
from formats.messages import Message, msg

_ZONE = ZoneInfo("Europe/Warsaw")
#: Earlier, later, and whether only the day counts: 2015 gives the object's own dates as days.
_ORDER = (
    ("startObiekt", "startWersjaObiekt", False),
    ("startObiekt", "poczatekWersjiObiektu", True),
    ("startObiekt", "koniecObiekt", False),
    ("startWersjaObiekt", "koniecWersjaObiekt", False),
    ("poczatekWersjiObiektu", "koniecWersjiObiektu", False),
    ("dataPrzyjeciaZgloszeniaZmiany", "dataAkceptacjiZmiany", True),
)
#: Further dates of what has already happened.
_PAST = (
    *("dataPrzyjeciaDoZasobu", "dataPomiaru"),
    *("dataDokumentu", "dataSporzadzenia", "dataPrzyjeciaDoPZGIK"),
)
_NAMES = frozenset(_PAST).union(*(pair[:2] for pair in _ORDER))


@lru_cache(maxsize=4096)
def moment_of(text: str) -> datetime | None:
    """In Polish time. None for what is no date, which the schema reports."""
    try:
        moment = datetime.fromisoformat(text.strip())
        if moment.tzinfo:
            return moment.astimezone(_ZONE).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
    return moment


def _dates_of(item: Item) -> dict[str, datetime]:
    parts = item.parts
    texts = [(name, part.text) for name, part in parts.items() if name in _NAMES]
    if (life := parts.get("cyklZyciaObiektu")) is not None and len(life):
        texts += [(name_of(part.tag), part.text) for part in life[0]]
    return {name: moment for name, text in texts if text and (moment := moment_of(text))}


class _Version(NamedTuple):
    start: datetime
    #: `datetime.max` while it lasts.
    end: datetime
    #: startObiekt and koniecObiekt.
    created: datetime | None
    deleted: datetime | None
    model: int
    subject: Subject


class Dates:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        #: By URN. Most objects have one version, and a list for each would cost much memory.
        self._first: dict[str, _Version] = {}
        self._further: dict[str, list[_Version]] = {}
        # A day's grace is for clocks and time zones.
        self._latest = datetime.now(_ZONE).replace(tzinfo=None) + timedelta(days=1)

    def see(self, item: Item) -> None:
        if not (dates := _dates_of(item)):
            return
        self._check_order(dates, item.subject)
        if max(dates.values()) > self._latest:
            self._report_future(dates, item.subject)
        get = dates.get
        start = get("startWersjaObiekt") or get("poczatekWersjiObiektu")
        if start and item.subject.urn:
            end = get("koniecWersjaObiekt") or get("koniecWersjiObiektu") or datetime.max
            life = get("startObiekt"), get("koniecObiekt")
            version = _Version(start, end, *life, item.feature.model, item.subject)
            if self._first.setdefault(item.subject.urn, version) is not version:
                self._further.setdefault(item.subject.urn, []).append(version)

    def _check_order(self, dates: dict[str, datetime], subject: Subject) -> None:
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
                    self._findings.add("version-dates", subject, message, later)

    def _report_future(self, dates: dict[str, datetime], subject: Subject) -> None:
        names = sorted(name for name, moment in dates.items() if moment > self._latest)
        day = str(max(dates.values()).date())
        message = msg(
            "A date is in the future: %(day)s (%(names)s). Correct it.",
            day=day,
            names=", ".join(names),
        )
        self._findings.add("future-date", subject, message, f"{day} {names}")

    def finish(self) -> None:
        for urn, first in self._first.items():
            versions = [first, *self._further.get(urn, ())]
            if len(versions) > 1:
                versions.sort(key=lambda version: version[:2])
                for earlier, later in pairwise(versions):
                    self._check_succession(earlier, later)
            self._check_deletion(versions)
        self._first, self._further = {}, {}

    def _check_succession(self, earlier: _Version, later: _Version) -> None:
        # Two versions without an end are `duplicate-id`'s to report.
        both_open = earlier.end == later.end == datetime.max
        if earlier.start < later.start < earlier.end and not both_open:
            message = msg(
                "This version starts (%(start)s) before the previous one ends. Correct the dates.",
                start=str(later.start),
            )
            self._findings.add("version-dates", later.subject, message, "overlap")
        elif earlier.end < later.start:
            message = msg(
                "This version starts at %(start)s, but the previous one ended at %(end)s. "
                "Make the two the same, or add the version between them.",
                start=str(later.start),
                end=str(earlier.end),
            )
            # An export may have left out the version between them.
            self._findings.add(
                "version-chain", later.subject, message, f"gap {later.start}", doubtful=True
            )
        if earlier.created and later.created and not _same(earlier.created, later.created, later):
            message = msg(
                "startObiekt is %(later)s here, but %(earlier)s in the previous version. "
                "Give every version the date on which the object was created.",
                later=str(later.created),
                earlier=str(earlier.created),
            )
            self._break(later, message, f"startObiekt {later.start}")

    def _check_deletion(self, versions: list[_Version]) -> None:
        last = versions[-1]
        for version in reversed(versions):
            if version.deleted and not _same(version.deleted, last.end, last):
                message = msg(
                    "The object ends at %(end)s (koniecObiekt), but its last version does not. "
                    "End both at the same time.",
                    end=str(version.deleted),
                )
                self._break(version, message, "koniecObiekt")
                return

    def _break(self, version: _Version, message: Message, detail: str) -> None:
        """Only for EGiB of 2021 does an act in force say how versions follow one another."""
        binding = version.model == 2021 and version.subject.type.startswith("EGB_")
        self._findings.add("version-chain", version.subject, message, detail, doubtful=not binding)


def _same(first: datetime, second: datetime, version: _Version) -> bool:
    return first == second if version.model == 2021 else first.date() == second.date()
