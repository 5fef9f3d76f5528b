import datetime
from collections import defaultdict
from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from core.workdays import latest_overdue
from deliverables.models import Defect, Deliverable, Round
from deliverables.models.deliveries import UNSETTLED, WITH_CONTRACTOR
from deliverables.services import packs
from formats.messages import msg
from projects.access import Access
from projects.models import Obreb
from projects.roles import Right
from projects.status.trackers import Duty, Measure, Pace, Roles, Share, Track, Tracker, register

State = Deliverable.State


@register
class Deliveries(Tracker):
    order = 50

    def duties(self, roles: Roles) -> Iterator[Duty]:
        own, today = roles.projects_with(Right.DELIVER), timezone.localdate()
        due = Deliverable.objects.visible_to(roles.user).filter(
            project__in=own, state__in=WITH_CONTRACTOR, stage__starts_on__lte=today
        )
        unsent: dict[object, list[Deliverable]] = defaultdict(list)
        for item in due.select_related("stage"):
            if item.state == State.EXPECTED:
                unsent[item.stage].append(item)
            else:
                yield Duty(
                    item.project_id,
                    msg("Mend and send again: %(name)s", name=item.name),
                    item.get_absolute_url(),
                    item.stage.due_on,
                )
        for first, *others in unsent.values():
            text = msg(
                "To deliver in the stage “%(name)s”: %(count)s",
                name=first.stage.name,
                count=1 + len(others),
            )
            path = f"{reverse('deliverables', args=[first.project_id])}?stage={first.stage_id}&state=expected"
            yield Duty(first.project_id, text, path, first.stage.due_on)
        for defect in (
            Defect.objects.visible_to(roles.user)
            .filter(project__in=own, state=Defect.State.OPEN)
            .select_related("deliverable")
        ):
            yield Duty(
                defect.project_id,
                msg("Answer the defect %(name)s", name=str(defect)),
                defect.get_absolute_url(),
                defect.due_on,
            )
        waiting = Round.objects.filter(
            project__in=roles.projects_with(Right.REVIEW),
            deliverable__state=State.REVIEW,
            outcome="",
        )
        latest = {
            submission.deliverable_id: submission
            for submission in waiting.select_related("deliverable").order_by("number")
        }
        for submission in latest.values():
            yield Duty(
                submission.project_id,
                msg("Review %(name)s", name=str(submission)),
                submission.deliverable.get_absolute_url(),
                submission.review_due_on,
            )

    def chores(self) -> Iterator[tuple[StrOrPromise, str]]:
        if not packs.can_check("EGiB"):
            chore = _("Add EGiB's schema, if deliveries will hold EGiB objects")
            yield chore, reverse("reference")

    def measures(self, user: User) -> Iterator[Measure]:
        visible = Deliverable.objects.visible_to(user)
        late = visible.filter(state__in=WITH_CONTRACTOR, stage__due_on__lte=latest_overdue())
        yield Measure(
            "accepted_deliverables",
            _("Deliverables accepted"),
            visible.filter(state=State.ACCEPTED),
            "deliverables",
            "state=accepted",
        )
        yield Measure(
            "late_deliverables", _("Deliverables overdue"), late, "deliverables", "state=late"
        )
        yield Measure(
            "open_defects",
            _("Open defects"),
            Defect.objects.visible_to(user).filter(state__in=UNSETTLED),
            "defects",
            "unsettled=on",
        )

    def tracks(self, access: Access) -> Iterator[Track]:
        """One for a unit counts in each of its obręby, and one for the project in all."""
        obreby, path = (
            list(access.visible(Obreb).values_list("pk", "unit")),
            reverse("deliverables", args=[access.project.pk]),
        )
        states: dict[str, dict[int, list[str]]] = {
            kind: defaultdict(list) for kind in Deliverable.Kind.values
        }
        for kind, unit, obreb, state in access.visible(Deliverable).values_list(
            "kind", "unit", "obreb", "state"
        ):
            for pk in (
                [obreb] if obreb else [pk for pk, its_unit in obreby if unit in (None, its_unit)]
            ):
                states[kind][pk].append(state)
        for kind, label in Deliverable.Kind.choices:
            yield Track(
                label,
                {
                    pk: Share(
                        found.count(State.ACCEPTED), len(found), f"{path}?kind={kind}&obreb={pk}"
                    )
                    for pk, found in states[kind].items()
                },
            )

    def paces(self, access: Access, since: datetime.date) -> Iterator[Pace]:
        visible, path = (
            access.visible(Deliverable),
            reverse("deliverables", args=[access.project.pk]),
        )
        accepted = visible.filter(state=State.ACCEPTED)
        yield Pace(
            _("Deliverables accepted"),
            Share(accepted.count(), visible.count(), path),
            accepted.filter(accepted_on__gte=since).count(),
        )

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterator[tuple[StrOrPromise, int]]:
        period, defects = (since, until), access.visible(Defect)
        yield (
            _("Rounds submitted"),
            access.visible(Round).filter(submitted_at__date__range=period).count(),
        )
        yield (
            _("Deliverables accepted"),
            access.visible(Deliverable).filter(accepted_on__range=period).count(),
        )
        yield _("Defects raised"), defects.filter(raised_on__range=period).count()
        yield _("Defects settled"), defects.filter(closed_on__range=period).count()
