"""Gunicorn's command, without its search of the current folder for code and settings."""

from typing import Any

from django.urls import get_resolver
from gunicorn.app.wsgiapp import WSGIApplication  # type: ignore[import-untyped]


class WebServer(WSGIApplication):
    def chdir(self) -> None:
        """Gunicorn would put the current folder first on the import path."""

    def load_config_from_file(self, filename: str) -> None:
        """A `gunicorn.conf.py` in the current folder belongs to some other program."""

    def load(self) -> Any:
        """With the views, which Django would import during each process's first request."""
        application = super().load()
        get_resolver().reverse_dict  # noqa: B018 - reading it imports them
        return application


if __name__ == "__main__":
    WebServer(prog="gunicorn").run()
