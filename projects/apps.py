from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        from auditlog.signals import post_log

        from core.services.accounts import gaining_entry
        from projects.history import file_entry
        from projects.services.confirmation import refuse_entry_by_manager

        post_log.connect(file_entry)
        gaining_entry.connect(refuse_entry_by_manager)
        for room in ("panels", "documents", "imports", "trackers"):
            autodiscover_modules(room)
