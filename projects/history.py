"""History records itself: django-auditlog logs every registered model, and this files the entry."""

import json
from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

from auditlog.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.models import User
from core.templatetags.psip import said
from formats.messages import Message
from formats.report import day_text
from projects.access import Access
from projects.models import Activity, Contractor, Import, Project, ScopeRow
from projects.models.activity import ActivityQuerySet
from projects.scope.tables import changed_cells

#: In the entry of an import, the key of the rows that it left out; and how many causes are kept.
_SKIPPED, _MOST_CAUSES = "skipped", 20


class Change(NamedTuple):
    field: str
    before: str
    after: str


def file_entry(instance: models.Model, log_entry: LogEntry | None = None, **kwargs: Any) -> None:
    if log_entry and (activity := activity_for(instance, log_entry)):
        activity.save(force_insert=True)


def note_skipped_rows(access: Access, batch: Import, count: int, causes: list[Message]) -> None:
    """Record that the user imported a file without some of its rows.

    Nothing else would, since such a row changes no record. A contractor's entry is their firm's.
    """
    listed = [cause.to_json() for cause in causes[:_MOST_CAUSES]]
    entry = LogEntry.objects.create(
        content_type=ContentType.objects.get_for_model(batch),
        object_pk=str(batch.pk),
        object_id=batch.pk,
        object_repr=str(batch),
        action=LogEntry.Action.CREATE,
        actor=access.user,
        changes={_SKIPPED: {"count": count, "causes": listed}},
    )
    Activity.objects.create(entry=entry, project=access.project, contractor=access.contractor)


def activity_for(record: models.Model, entry: LogEntry) -> Activity | None:
    project = record.pk if isinstance(record, Project) else getattr(record, "project_id", None)
    firm = record.pk if isinstance(record, Contractor) else getattr(record, "contractor_id", None)
    return Activity(entry=entry, project_id=project, contractor_id=firm) if project else None


def activity_of(user: User, project: Project) -> ActivityQuerySet:
    return Activity.objects.visible_to(user).filter(project=project).select_related("entry__actor")


def model_of(entry: LogEntry) -> type[models.Model] | None:
    return ContentType.objects.get_for_id(entry.content_type_id).model_class()


def subject_of(entry: LogEntry) -> str:
    model = model_of(entry)
    return (
        f"{capfirst(model._meta.verbose_name)}: {entry.object_repr}" if model else entry.object_repr
    )


def action_of(entry: LogEntry) -> str:
    names = {
        LogEntry.Action.CREATE: _("Added"),
        LogEntry.Action.UPDATE: _("Changed"),
        LogEntry.Action.DELETE: _("Deleted"),
        LogEntry.Action.ACCESS: _("Viewed"),
    }
    return names[entry.action]


def changes_of(entry: LogEntry) -> Iterator[Change]:
    """The entry's changes, in the words of the forms."""
    model = model_of(entry)
    for name, values in (entry.changes or {}).items():
        if model is Import and name == _SKIPPED:
            yield Change(_("skipped rows"), "", str(values["count"]))
            yield from (Change(_("cause"), "", said(cause)) for cause in values["causes"])
            continue
        try:
            field: Any = model._meta.get_field(name) if model else None
        except FieldDoesNotExist:
            continue
        if field and field.one_to_many:  # The log lists a new record's empty relations too.
            continue
        if name == "revision":  # Logged so that a change of personal data leaves an entry.
            continue
        if model is ScopeRow and name == "values":
            yield from _scope_changes(entry, *values)
            continue
        before, after = (_in_words(field, value) for value in values)
        if before != after:
            yield Change(str(getattr(field, "verbose_name", name)), before, after)


def _scope_changes(entry: LogEntry, before: str, after: str) -> Iterator[Change]:
    """The row may be gone, but its name begins with its table's number."""
    old, new = ({} if text == "None" else json.loads(text) or {} for text in (before, after))
    table = int(entry.object_repr.partition(":")[0])
    return (Change(*cell) for cell in changed_cells(table, old, new))


def _in_words(field: Any, value: str) -> str:
    """The log keeps every value as a string."""
    if value == "None" or (value == "null" and isinstance(field, models.JSONField)):
        return ""
    if isinstance(field, models.BooleanField):
        return _("yes") if value == "True" else _("no")
    if isinstance(field, models.DateTimeField):
        moment = datetime.fromisoformat(value).replace(tzinfo=UTC)
        return f"{timezone.localtime(moment):%d.%m.%Y %H:%M}"
    if isinstance(field, models.DateField):
        return day_text(date.fromisoformat(value))
    if isinstance(field, models.FloatField | models.DecimalField):
        return str(number_format(value))
    if isinstance(field, models.JSONField):
        data = json.loads(value)
        items = (f"{key}: {item}" for key, item in data.items()) if isinstance(data, dict) else data
        return "; ".join(map(str, items))
    labels = {str(choice): str(label) for choice, label in getattr(field, "flatchoices", ())}
    return labels.get(value, value)


def history_of(access: Access, *records: models.Model | None) -> list[dict[str, Any]]:
    """The latest entries about these records, for `projects/history.html`."""
    about = Q(pk__in=[])
    for record in filter(None, records):
        about |= Q(
            entry__content_type=ContentType.objects.get_for_model(record),
            entry__object_id=record.pk,
        )
    rows = activity_of(access.user, access.project).filter(about)[:30]
    return [
        {"entry": row.entry, "action": action_of(row.entry), "changes": list(changes_of(row.entry))}
        for row in rows
    ]
