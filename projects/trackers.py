import datetime
from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import TrustedRoot, User
from formats.messages import msg
from projects.access import Access
from projects.kinds import awaiting
from projects.models import Document, Stage
from projects.roles import Right
from projects.services import confirmation
from projects.signing_queue import signable
from projects.status.trackers import Duty, Measure, Roles, Tracker, register


@register
class Contract(Tracker):
    order = 70

    def duties(self, roles: Roles) -> Iterator[Duty]:
        documents = Document.objects.visible_to(roles.user)
        mine = signable(documents, *roles.memberships).order_by("project").values("project")
        for row in mine.annotate(count=Count("pk", distinct=True)).filter(count__gt=1):
            text = msg("Sign several documents at once (%(count)s)", count=row["count"])
            yield Duty(row["project"], text, reverse("documents-sign", args=[row["project"]]))
        for document in awaiting(documents, *roles.memberships)[:100]:
            yield Duty(
                document.project_id,
                msg("Sign or decide on %(name)s", name=str(document)),
                document.get_absolute_url(),
            )
        for stage in Stage.objects.filter(
            project__in=roles.projects_with(Right.ACCEPT_STAGES), accepted_on=None
        ):
            if stage.status != Stage.State.PLANNED:
                path = f"{reverse('stages', args=[stage.project_id])}#stage-{stage.pk}"
                yield Duty(
                    stage.project_id,
                    msg("Bring the stage “%(name)s” to acceptance", name=stage.name),
                    path,
                    stage.due_on,
                )

    def chores(self) -> Iterator[tuple[StrOrPromise, str]]:
        if not TrustedRoot.objects.exists():
            yield _("Upload the certificates whose signatures the county trusts"), reverse("roots")
        if User.objects.count() == 1:
            yield _("Make an account for the project's manager"), reverse("account-new")

    def measures(self, user: User) -> Iterator[Measure]:
        unsigned = Document.objects.visible_to(user).filter(state=Document.State.ISSUED)
        yield Measure(
            "unsigned_documents", _("Unsigned documents"), unsigned, "documents", "status=issued"
        )

    def events(
        self, access: Access, since: datetime.date, until: datetime.date
    ) -> Iterator[tuple[StrOrPromise, int]]:
        yield (
            _("Documents issued"),
            access.visible(Document).filter(issued_at__date__range=(since, until)).count(),
        )
        yield (
            _("Stages accepted"),
            access.visible(Stage).filter(accepted_on__range=(since, until)).count(),
        )


@register
class Confirmations(Tracker):
    """The county roles that wait for the user to confirm them."""

    order = 5

    def duties(self, roles: Roles) -> Iterator[Duty]:
        for member in confirmation.confirmable_by(roles.user).select_related("user").order_by("pk"):
            text = msg("Confirm the role of %(name)s", name=str(member))
            yield Duty(member.project_id, text, confirmation.confirmation_path(member))
