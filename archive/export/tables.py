"""A project's records as CSV, a batch at a time."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext

from archive.export.contents import Part
from archive.export.headings import heading
from formats.exports import to_csv
from formats.messages import Message
from projects import history
from projects.kinds import kind_choices
from projects.models import Activity, Document

_BATCH = 1000
#: These serve the program, and tell a reader nothing.
_INTERNAL = {"project", "job", "revision", "key", "sort_key", "search_text", "preview", "bounds"}
#: What stands beside the id of a record that is referred to.
_NAMED_BY = {
    "core.User": {"first_name": "imię", "last_name": "nazwisko"},
    "projects.Contractor": {"name": "nazwa"},
    "projects.CadastralUnit": {"teryt": "TERYT"},
    "projects.Obreb": {"name": "nazwa"},
    "projects.Document": {"number": "numer"},
    "materials.Material": {"identifier": "identyfikator"},
}


def table_of(part: Part, project_id: int) -> Iterator[bytes]:
    columns = [column for field in part.model._meta.concrete_fields for column in _columns(field)]
    header, lookups, choices = zip(*columns, strict=True)
    rows = (
        [
            labels.get(value, value) if labels else value
            for value, labels in zip(row, choices, strict=True)
        ]
        for row in part.records(project_id).values_list(*lookups).iterator(_BATCH)
    )
    return _csv(list(header), rows)


def _columns(field: Any) -> Iterator[tuple[str, str, dict[object, str]]]:
    """Each one's heading, its lookup, and the words for its codes."""
    if field.name in _INTERNAL:
        return
    choices = kind_choices() if field is Document._meta.get_field("kind") else field.flatchoices
    yield heading(field), field.attname, {code: str(label) for code, label in choices}
    if field.is_relation:
        for name, title in _NAMED_BY.get(field.related_model._meta.label, {}).items():
            yield f"{heading(field)}: {title}", f"{field.name}__{name}", {}


def history_of(project_id: int) -> Iterator[bytes]:
    activity = Activity.objects.filter(project=project_id).shown_to_county()
    activity = activity.select_related("entry__actor")
    entries = (row.entry for row in activity.order_by("pk").iterator(_BATCH))
    rows = (
        [
            entry.timestamp,
            entry.actor,
            history.action_of(entry),
            history.subject_of(entry),
            "\n".join(f"{c.field}: {c.before} → {c.after}" for c in history.changes_of(entry)),
        ]
        for entry in entries
    )
    return _csv(["czas", "osoba", "czynność", "przedmiot", "zmiany"], rows)


def _csv(header: list[str], rows: Iterable[list[Any]]) -> Iterator[bytes]:
    yield (top := to_csv(header, []))
    cells = ([_cell(value) for value in row] for row in rows)
    while batch := list(islice(cells, _BATCH)):
        yield to_csv(header, batch)[len(top) :]


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "tak" if value else "nie"
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, dict | list):
        plain = _in_words(value)
        return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)
    return value


def _in_words(value: Any) -> Any:
    """JSON with its stored messages as sentences."""
    if isinstance(value, list):
        return [_in_words(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"template", "values"}:
        return Message.from_json(value).text(gettext)
    return {key: _in_words(item) for key, item in value.items()}
