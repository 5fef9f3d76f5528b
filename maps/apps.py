from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class MapsConfig(AppConfig):
    name = "maps"

    def ready(self) -> None:
        import maps.objects  # noqa: F401 - it registers the lists of objects

        autodiscover_modules("mapping")
