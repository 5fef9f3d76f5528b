"""A throw-away installation for the benchmarks that need a database."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import django
from django.core.management import call_command

if TYPE_CHECKING:
    from config.demo.project import Demo


def empty_demo() -> "Demo":
    """The demo's people, unit and obręby, on SQLite in a temporary folder."""
    folder = Path(tempfile.mkdtemp(prefix="psip-benchmark-"))
    atexit.register(shutil.rmtree, folder)
    for name in ("DATABASE_URL", "REDIS_URL", "PSIP_STORAGE"):
        os.environ.pop(name, None)
    os.environ.update(PSIP_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()
    call_command("migrate", verbosity=0)
    from config.demo import project

    return project.load(folder)
