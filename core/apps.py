from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import pre_save
from django.urls import register_converter
from django.urls.converters import IntConverter
from django.utils.module_loading import autodiscover_modules


class IdConverter(IntConverter):
    """A primary key: short enough for any database's integers."""

    regex = "[0-9]{1,18}"


register_converter(IdConverter, "id")


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core.actors import sign_entry
        from core.polish import teach_sqlite

        connection_created.connect(teach_sqlite)
        pre_save.connect(sign_entry, "auditlog.LogEntry")
        autodiscover_modules("tasks")
