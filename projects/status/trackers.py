"""What each app tells the home page, the portfolio, the matrix and the status report."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from django.db.models import Aggregate, Count, Model, QuerySet, Sum
from django.utils import timezone
from django_stubs_ext import StrOrPromise

from core.models import User
from core.workdays import is_overdue, last_day
from formats.messages import Message
from projects.access import Access
from projects.models import Membership, Tally
from projects.roles import Right
from projects.services import tallies

#: The present pace is that of this many days.
PACE_DAYS = 28


@dataclass(frozen=True)
class Duty:
    """Something that waits for a user."""

    project_id: int
    text: Message
    path: str
    #: A date on a free day is moved to the next working day.
    due_on: datetime.date | None = None

    def __post_init__(self) -> None:
        if self.due_on:
            object.__setattr__(self, "due_on", last_day(self.due_on))

    @property
    def late(self) -> bool:
        return is_overdue(self.due_on)


class Measure(NamedTuple):
    """A column of the portfolio: how many of these records each project has."""

    key: str
    label: StrOrPromise
    records: QuerySet[Any]
    url_name: str
    query: str

    def counted(self, user: User) -> tuple[QuerySet[Any], Aggregate]:
        """The rows that give the count, and how."""
        return self.records, Count("pk")


class TalliedMeasure(Measure):
    """Of a tallied model. Its `query` may name only a `state`, which filters the tallies too."""

    def counted(self, user: User) -> tuple[QuerySet[Any], Aggregate]:
        kind, filters = self.records.model._meta.label_lower, dict(parse_qsl(self.query))
        return Tally.objects.visible_to(user).filter(kind=kind, **filters), Sum("number")


class Share(NamedTuple):
    done: int
    total: int
    path: str


class Track(NamedTuple):
    """A column of the matrix."""

    label: StrOrPromise
    by_obreb: dict[int, Share]


@dataclass(frozen=True)
class Pace:
    label: StrOrPromise
    share: Share
    #: Done in the last `PACE_DAYS`.
    recent: int

    @property
    def finished(self) -> bool:
        return self.share.done >= self.share.total

    @property
    def finish(self) -> datetime.date | None:
        """None if it is finished, or if nothing has been done lately."""
        if self.finished or not self.recent:
            return None
        days = ceil((self.share.total - self.share.done) * PACE_DAYS / self.recent)
        return timezone.localdate() + datetime.timedelta(min(days, 36_500))


class Roles:
    """A user's memberships, for queries that span all their projects. Their tallies are current."""

    def __init__(self, user: User) -> None:
        self.user = user
        self.memberships = list(Membership.objects.filter(user=user))
        tallies.catch_up([member.project_id for member in self.memberships])

    def projects_with(self, right: Right) -> list[int]:
        return [member.project_id for member in self.memberships if right in member.rights]

    def tallies(self, model: type[Model], right: Right, state: str | None = None) -> list[Tally]:
        """Of that model's records, in the projects where the user has the right."""
        projects, kind = set(self.projects_with(right)), model._meta.label_lower
        return [
            tally
            for tally in self._tallies
            if tally.kind == kind and tally.project_id in projects and state in (None, tally.state)
        ]

    @cached_property
    def _tallies(self) -> list[Tally]:
        return list(Tally.objects.visible_to(self.user).order_by("project_id", "contractor_id"))


class Tracker:
    """Each method makes the same number of queries however many projects or records there are."""

    order = 0

    def duties(self, roles: Roles) -> Iterable[Duty]:
        return ()

    def chores(self) -> Iterable[tuple[StrOrPromise, str]]:
        """What the installation still lacks, each with the administrator's page for it."""
        return ()

    def measures(self, user: User) -> Iterable[Measure]:
        return ()

    def tracks(self, access: Access) -> Iterable[Track]:
        return ()

    def paces(self, access: Access, since: datetime.date) -> Iterable[Pace]:
        return ()

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterable[tuple[StrOrPromise, int]]:
        """What happened in a period, both ends included."""
        return ()


TRACKERS: list[Tracker] = []


def register(tracker: type[Tracker]) -> type[Tracker]:
    TRACKERS.append(tracker())
    TRACKERS.sort(key=lambda found: found.order)
    return tracker


def duties_of(user: User) -> list[Duty]:
    """The most urgent first."""
    roles = Roles(user)
    duties = [duty for tracker in TRACKERS for duty in tracker.duties(roles)]
    return sorted(duties, key=lambda duty: duty.due_on or datetime.date.max)


def measures_of(user: User) -> list[Measure]:
    return [measure for tracker in TRACKERS for measure in tracker.measures(user)]


def chores_of(user: User) -> list[tuple[StrOrPromise, str]]:
    return (
        [chore for tracker in TRACKERS for chore in tracker.chores()] if user.is_superuser else []
    )
