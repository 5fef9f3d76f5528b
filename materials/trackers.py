import datetime
from collections import Counter
from collections.abc import Iterator

from django.db.models import Count, Min, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import User
from formats.messages import Message, msg
from materials.models import Analysis, Loan, Material
from materials.models.inventory import Coverage
from materials.services.prompts import annex_due
from projects.access import Access
from projects.models import OperatPeriod, Tally
from projects.roles import Right
from projects.scope.estimate import estimate
from projects.services import tallies
from projects.status.trackers import (
    Duty,
    Measure,
    Pace,
    Roles,
    Share,
    TalliedMeasure,
    Track,
    Tracker,
    register,
)

State = Analysis.State

tallies.keep(Material)
tallies.keep(Analysis, "contractor_id", "state")


def _waiting(tally: Tally, text: Message) -> Duty:
    query = f"contractor={tally.contractor_id}&state={tally.state}"
    return Duty(tally.project_id, text, f"{reverse('analysis', args=[tally.project_id])}?{query}")


def _annexes_due(roles: Roles) -> Iterator[Duty]:
    """Not while an entry has been changed or returned since, as the annex could not be issued."""
    entries = roles.tallies(Analysis, Right.ANALYSE)
    waiting = {tally.project_id for tally in entries if tally.state != State.AGREED}
    projects = {m.contractor_id: m.project_id for m in roles.memberships if m.contractor_id}
    for firm in sorted(annex_due(projects)):
        if (project := projects[firm]) not in waiting:
            yield Duty(project, msg("Issue Annex 4"), reverse("analysis", args=[project]))


def _agreed(access: Access) -> QuerySet[Analysis]:
    """Of every firm that the user may see, so a material may have several."""
    return access.visible(Analysis).filter(state=State.AGREED)


@register
class Materials(Tracker):
    order = 20

    def duties(self, roles: Roles) -> Iterator[Duty]:
        for tally in roles.tallies(Analysis, Right.AGREE, State.PROPOSED):
            yield _waiting(tally, msg("Analyses to agree: %(count)s", count=tally.number))
        for tally in roles.tallies(Analysis, Right.ANALYSE, State.RETURNED):
            yield _waiting(tally, msg("Analyses returned to you: %(count)s", count=tally.number))
        analysed = Counter[int]()
        for tally in roles.tallies(Analysis, Right.ANALYSE):
            analysed[tally.project_id] += tally.number
        for tally in roles.tallies(Material, Right.ANALYSE):
            if left := tally.number - analysed[tally.project_id]:
                yield Duty(
                    tally.project_id,
                    msg("Materials to analyse: %(count)s", count=left),
                    f"{reverse('analysis', args=[tally.project_id])}?state=none",
                )
        yield from _annexes_due(roles)
        out = (
            Loan.objects.visible_to(roles.user)
            .filter(project__in=roles.projects_with(Right.ANALYSE), returned_on=None)
            .order_by()
        )
        for project, count, due_on in out.values_list("project").annotate(
            Count("pk"), Min("due_on")
        ):
            yield Duty(
                project,
                msg("Borrowed materials to return: %(count)s", count=count),
                f"{reverse('loans', args=[project])}?out=on",
                due_on,
            )

    def measures(self, user: User) -> Iterator[Measure]:
        yield TalliedMeasure(
            "materials", _("Materials"), Material.objects.visible_to(user), "materials", ""
        )
        yield TalliedMeasure(
            "agreed_analyses",
            _("Analyses agreed"),
            Analysis.objects.visible_to(user).filter(state=State.AGREED),
            "analysis",
            "state=agreed",
        )

    def tracks(self, access: Access) -> Iterator[Track]:
        covered = Coverage.objects.filter(obreb__project=access.project).values_list("obreb")
        agreed = _agreed(access).order_by().values_list("material__coverage__obreb")
        done = dict(agreed.annotate(Count("material", distinct=True)))
        path = reverse("analysis", args=[access.project.pk])
        yield Track(
            _("Analyses agreed"),
            {
                obreb: Share(done.get(obreb, 0), total, f"{path}?obreb={obreb}")
                for obreb, total in covered.annotate(Count("pk"))
            },
        )

    def paces(self, access: Access, since: datetime.date) -> Iterator[Pace]:
        """Against the estimate, until the real inventory outgrows it."""
        estimated = estimate(access.project, list(access.visible(OperatPeriod)))[-1]["operaty"]
        agreed = _agreed(access).values("material").distinct()
        path = f"{reverse('analysis', args=[access.project.pk])}?state=agreed"
        share = Share(agreed.count(), max(estimated, access.visible(Material).count()), path)
        yield Pace(_("Analyses agreed"), share, agreed.filter(reviewed_on__gte=since).count())

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterator[tuple[StrOrPromise, int]]:
        entries, period = access.visible(Analysis), (since, until)
        yield _("Materials analysed"), entries.filter(analysed_on__range=period).count()
        yield (
            _("Analyses agreed"),
            entries.filter(state=State.AGREED, reviewed_on__range=period).count(),
        )
        yield _("Materials lent"), access.visible(Loan).filter(lent_on__range=period).count()
