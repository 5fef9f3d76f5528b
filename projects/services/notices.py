"""Notices: written with the event that causes them, and mailed later, where SMTP is set."""

import datetime
import hashlib
from collections.abc import Iterable

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.actors import current_actor
from core.catalogue import translator
from core.models import User
from core.services.mail import Letter, send_flagged
from formats.messages import Message, msg
from formats.report import day_text
from projects.models import Membership, Notice
from projects.roles import Role
from projects.status.trackers import duties_of

COUNTY = (Role.STAFF, Role.GEODETA)
REMINDER_DAYS = 3


def notify(
    project_id: int,
    message: Message,
    path: str,
    *,
    roles: Iterable[str] = (),
    firm_id: int | None = None,
    also_actor: bool = False,
) -> None:
    """Tell the members in these roles of the county's side, and the people of this firm."""
    wanted = Q(role__in=[role for role in roles if role != Role.CONTRACTOR]) | Q(
        contractor=firm_id or 0
    )
    members = Membership.objects.filter(wanted, project=project_id)
    notify_members(members, message, path, also_actor=also_actor)


def notify_members(
    members: QuerySet[Membership], message: Message, path: str, *, also_actor: bool = False
) -> None:
    """Tell these members, except the one who is acting and those who are switched off."""
    actor = None if also_actor else current_actor()
    Notice.objects.bulk_create(
        _notice(member.project_id, member.user, message, path)
        for member in members.filter(user__is_active=True).select_related("user")
        if member.user != actor
    )


def mark_read(*, user: User) -> None:
    Notice.objects.filter(user=user, read=False).update(read=True)


def remind() -> None:
    """Of each deadline, once as it nears and once when it has passed."""
    today = timezone.localdate()
    for user in User.objects.filter(is_active=True, pk__in=Membership.objects.values("user")):
        reminders = []
        for duty in duties_of(user):
            if duty.due_on and duty.due_on <= today + datetime.timedelta(REMINDER_DAYS):
                values = {"what": duty.text, "date": day_text(duty.due_on)}
                text = (
                    msg("Overdue since %(date)s: %(what)s", **values)
                    if duty.late
                    else msg("Due on %(date)s: %(what)s", **values)
                )
                reminders.append(_notice(duty.project_id, user, text, duty.path))
                reminders[-1].key = hashlib.sha256(
                    f"{duty.path} {text.template} {duty.text.template} {duty.due_on}".encode()
                ).hexdigest()
        Notice.objects.bulk_create(reminders, ignore_conflicts=True)


def send_mail() -> None:
    """What cannot be sent is tried again for a day; the notice stays in the app either way."""
    stale = Q(created_at__lt=timezone.now() - datetime.timedelta(days=1))
    Notice.objects.filter(stale | Q(user__is_active=False), to_mail=True).update(to_mail=False)
    send_flagged(Notice.objects.select_related("user", "project"), "to_mail", _letter)


def _letter(notice: Notice) -> Letter:
    text = Message.from_json(notice.message).text(translator("pl"))
    body = f"{notice.project}\n\n{text}\n\n{settings.PUBLIC_URL}{notice.path}\n"
    return Letter(notice.user.email, text, body)


def _notice(project_id: int, user: User, message: Message, path: str) -> Notice:
    to_mail = bool(settings.EMAIL_HOST and user.email)
    return Notice(
        project_id=project_id, user=user, message=message.to_json(), path=path, to_mail=to_mail
    )
