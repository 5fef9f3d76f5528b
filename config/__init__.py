"""Settings, URLs, the Celery app, WSGI and the `psip` command."""
