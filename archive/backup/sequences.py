"""The counters behind ids. History names deleted records by id, so none may be given twice."""

from typing import Any

from django.db import connection

_SEQUENCE = "pg_get_serial_sequence(%s, %s)::regclass"


def last_id(model: Any) -> int | None:
    meta = model._meta
    if not meta.auto_field:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [meta.db_table])
        else:
            cursor.execute(f"SELECT pg_sequence_last_value({_SEQUENCE})", _names(model))
        counter = cursor.fetchone()[0]
    highest = model._base_manager.order_by("-pk").values_list("pk", flat=True).first()
    return max(counter or 0, highest or 0) or None


def continue_after(model: Any, last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(f"SELECT setval({_SEQUENCE}, %s)", [*_names(model), last])


def _names(model: Any) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), model._meta.auto_field.column]
