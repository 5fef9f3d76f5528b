import sqlite3
from typing import Any

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models.signals import pre_save
from django.urls import register_converter
from django.urls.converters import IntConverter
from django.utils.module_loading import autodiscover_modules


class IdConverter(IntConverter):
    """A primary key: short enough for any database's integers."""

    regex = "[0-9]{1,18}"


register_converter(IdConverter, "id")


def allow_large_batches(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Django assumes SQLite's old limit of 999 parameters, which would make an import of
    35,000 rows take hundreds of queries."""
    if connection.vendor == "sqlite":
        limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        connection.features.max_query_params = limit


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core.actors import sign_entry
        from core.polish import teach_sqlite
        from core.reference.kinds import register
        from core.reference.trust import RevocationLists, TrustedLists

        connection_created.connect(teach_sqlite)
        connection_created.connect(allow_large_batches)
        pre_save.connect(sign_entry, "auditlog.LogEntry")
        autodiscover_modules("tasks", "reference")
        register(TrustedLists())
        register(RevocationLists())
