"""Celery's command with PSIP's application, which `--app` would seek in the current folder."""

import sys

from config.celery import app

if __name__ == "__main__":
    app.start(sys.argv[1:])
