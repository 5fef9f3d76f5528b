import datetime
from collections.abc import Iterator

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from formats.messages import msg
from projects.access import Access
from projects.models import Obreb
from projects.roles import Right
from projects.services import tallies
from projects.status.trackers import (
    Duty,
    Measure,
    Roles,
    Share,
    TalliedMeasure,
    Track,
    Tracker,
    register,
)
from protocols.models import Finding, Protocol

State = Finding.State

tallies.keep(Finding, "contractor_id", "state")


@register
class Discrepancies(Tracker):
    order = 40

    def duties(self, roles: Roles) -> Iterator[Duty]:
        for tally in roles.tallies(Finding, Right.WRITE_PROTOCOLS, State.OPEN):
            yield Duty(
                tally.project_id,
                msg("Open discrepancies: %(count)s", count=tally.number),
                f"{reverse('findings', args=[tally.project_id])}?state=open",
            )

    def measures(self, user: User) -> Iterator[Measure]:
        yield TalliedMeasure(
            "open_discrepancies",
            _("Open discrepancies"),
            Finding.objects.visible_to(user).filter(state=State.OPEN),
            "findings",
            "state=open",
        )

    def tracks(self, access: Access) -> Iterator[Track]:
        ids = {obreb.teryt: obreb.pk for obreb in access.visible(Obreb).select_related("unit")}
        counted = (
            access.visible(Finding)
            .filter(withdrawn_with=None)
            .order_by()
            .values_list("obreb")
            .annotate(
                done=Count("pk", filter=~Q(state=State.OPEN) & Q(contested=False)),
                total=Count("pk"),
            )
        )
        path = reverse("findings", args=[access.project.pk])
        yield Track(
            _("Discrepancies settled"),
            {
                ids[obreb]: Share(done, total, f"{path}?obreb={obreb}")
                for obreb, done, total in counted
                if obreb in ids
            },
        )

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterator[tuple[StrOrPromise, int]]:
        findings, period = access.visible(Finding), (since, until)
        yield (
            _("Discrepancies found by comparisons"),
            findings.filter(first_found__created_at__date__range=period).count(),
        )
        yield (
            _("Discrepancies found fixed"),
            findings.filter(fixed_in__created_at__date__range=period).count(),
        )
        yield (
            _("Annex 6 protocols begun"),
            access.visible(Protocol).filter(created_at__date__range=period).count(),
        )
