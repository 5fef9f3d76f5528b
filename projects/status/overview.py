"""A project at a glance: its stages in time, each obręb's progress, and when it will be done."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.db.models import Aggregate, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from core.models import User
from core.polish import alphabetical
from projects.access import Access
from projects.models import Membership, Obreb, Project, Stage
from projects.models.access import memberships_of
from projects.services import tallies
from projects.status.trackers import PACE_DAYS, TRACKERS, Pace, Share, Track, measures_of


def tracks_of(access: Access) -> list[Track]:
    """The kinds of work that some obręb has, counted from the records that the user may see."""
    trackers = TRACKERS if access.membership else []
    return [track for tracker in trackers for track in tracker.tracks(access) if track.by_obreb]


@dataclass(frozen=True)
class Overview:
    stages: list[Stage]
    obreby: list[Obreb]
    tracks: list[Track]
    paces: list[Pace]

    @classmethod
    def of(cls, access: Access) -> "Overview":
        since = timezone.localdate() - datetime.timedelta(PACE_DAYS - 1)
        trackers = TRACKERS if access.membership else []  # An administrator sees only the set-up.
        return cls(
            stages=list(access.visible(Stage)),
            obreby=list(access.visible(Obreb).select_related("unit")),
            tracks=tracks_of(access),
            paces=[
                pace
                for tracker in trackers
                for pace in tracker.paces(access, since)
                if pace.share.total
            ],
        )

    @property
    def matrix(self) -> list[tuple[Obreb, list[Share | None]]]:
        return [
            (obreb, [track.by_obreb.get(obreb.pk) for track in self.tracks])
            for obreb in self.obreby
        ]

    @property
    def deadline(self) -> datetime.date | None:
        return max((stage.ends_on for stage in self.stages), default=None)

    @property
    def finish(self) -> datetime.date | None:
        """When the slowest work ends at its present pace. None if any unfinished work stands still."""
        dates = [pace.finish for pace in self.paces if not pace.finished]
        return None if None in dates else max(filter(None, dates), default=None)

    @property
    def timeline(self) -> dict[str, Any]:
        """Places along the timeline, as per cent for SVG."""
        today = timezone.localdate()
        first = min([today, *(stage.starts_on for stage in self.stages)])
        span = (max(today, self.deadline or today) - first).days + 1

        def share(days: float) -> str:
            return f"{100 * days / span:.2f}%"

        bars = [
            (
                stage,
                share((stage.starts_on - first).days),
                share((stage.ends_on - stage.starts_on).days + 1),
            )
            for stage in self.stages
        ]
        return {"bars": bars, "today": share((today - first).days + 0.5)}

    def to_json(self) -> dict[str, Any]:
        def figures(share: Share | None) -> dict[str, int] | None:
            return {"done": share.done, "total": share.total} if share else None

        return {
            "deadline": self.deadline,
            "finish": self.finish,
            "stages": [
                {
                    "id": s.pk,
                    "name": s.name,
                    "starts_on": s.starts_on,
                    "due_on": s.due_on,
                    "ends_on": s.ends_on,
                    "status": s.status,
                }
                for s in self.stages
            ],
            "paces": [
                {
                    "label": p.label,
                    **(figures(p.share) or {}),
                    "recent": p.recent,
                    "finish": p.finish,
                }
                for p in self.paces
            ],
            "tracks": [track.label for track in self.tracks],
            "matrix": {obreb.teryt: list(map(figures, shares)) for obreb, shares in self.matrix},
        }


def portfolio(user: User) -> QuerySet[Project]:
    """The user's projects with their `role`, next `deadline` and every tracker's measures.

    The deadline is the date in the contract: `core.workdays.last_day` says when it passes.
    """
    tallies.catch_up(list(memberships_of(user).values_list("project", flat=True)))
    role = Membership.objects.filter(project=OuterRef("pk"), user=user).values("role")
    deadline = (
        Stage.objects.filter(project=OuterRef("pk"), accepted_on=None)
        .order_by("due_on")
        .values("due_on")[:1]
    )
    counts = {measure.key: _per_project(*measure.counted(user)) for measure in measures_of(user)}
    projects = Project.objects.visible_to(user).annotate(
        role=Subquery(role), deadline=Subquery(deadline), **counts
    )
    return projects.order_by(alphabetical("name"), "pk")


def _per_project(rows: QuerySet[Any], total: Aggregate) -> Coalesce:
    own = rows.filter(project=OuterRef("pk")).order_by().values("project")
    return Coalesce(Subquery(own.annotate(n=total).values("n")), 0)
