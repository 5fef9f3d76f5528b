"""Just enough of Django to render forms: no database, no data folder, no secret."""

import django
from django.conf import settings

from config.paths import TEMPLATES_DIR
from core.catalogue import LOCALE_DIR


def set_up_templates() -> None:
    if settings.configured:
        return
    backend = "django.template.backends.django.DjangoTemplates"
    settings.configure(
        TEMPLATES=[{"BACKEND": backend, "DIRS": [TEMPLATES_DIR]}],
        LOCALE_PATHS=[LOCALE_DIR],
        LANGUAGE_CODE="pl",
        TIME_ZONE="Europe/Warsaw",
    )
    django.setup()
