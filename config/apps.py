from django.apps import AppConfig


class ConfigConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Loaded here and not by the package, so that the offline commands start without Celery.
        import config.celery  # noqa: F401
