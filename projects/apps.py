from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        from auditlog.signals import post_log

        from projects.history import file_entry

        post_log.connect(file_entry)
        for room in ("panels", "documents", "imports", "trackers"):
            autodiscover_modules(room)
