"""Celery's command with PSIP's application, which `--app` would seek in the current folder."""

import os
import sys

import django

from config.celery import app

if __name__ == "__main__":
    # Django's system checks judge the code, so they need not be repeated at each start.
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    django.setup()
    from core.services import jobs

    jobs.warm_up()
    app.start(sys.argv[1:])
