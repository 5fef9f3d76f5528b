"""The Celery application."""

import os
import sys
from types import ModuleType
from typing import Any

from celery import Celery
from celery.loaders.app import AppLoader
from kombu.transport import TRANSPORT_ALIASES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
TRANSPORT_ALIASES["filesystem"] = "config.broker:Transport"
TRANSPORT_ALIASES["redis"] = TRANSPORT_ALIASES["rediss"] = "config.broker:RedisTransport"


class Loader(AppLoader):
    """Imports as Python does. Celery's own would look in the current folder first."""

    def import_from_cwd(self, module: str, imp: Any = None, package: Any = None) -> ModuleType:
        return self.import_module(module, package)


_import_path = list(sys.path)
app = Celery("psip", loader="config.celery:Loader")
sys.path[:] = _import_path  # Celery's support for Django has put the current folder first on it.
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()
