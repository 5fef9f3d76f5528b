"""A table's rows as lines of JSON that mean the same on SQLite and PostgreSQL.

Django's fixtures would not do: they cut times to milliseconds and confuse JSON's null with SQL's.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

_BATCH = 500


def fields_of(model: Any) -> dict[str, Any]:
    """By column."""
    return {f.column: f for f in model._meta.local_concrete_fields if not f.generated}


def dump(model: Any) -> Iterator[bytes]:
    selected = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in fields_of(model).values()
    ]
    for row in model._base_manager.order_by("pk").values_list(*selected).iterator(_BATCH):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: object) -> str:
    """In the form that the field's `to_python` reads."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


def load(model: Any, columns: list[str], lines: Iterable[bytes]) -> None:
    """Replace the table's rows, in plain SQL so that no signal fires and no time is set anew."""
    quote, fields = connection.ops.quote_name, [fields_of(model)[name] for name in columns]
    table, names = quote(model._meta.db_table), ", ".join(map(quote, columns))
    insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"  # noqa: S608
    rows = (
        [_prepared(field, value) for field, value in zip(fields, json.loads(line), strict=True)]
        for line in lines
    )
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table}")  # noqa: S608 - a migration may have added rows
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(insert, batch)


def _prepared(field: Any, value: Any) -> Any:
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)
