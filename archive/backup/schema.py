"""The database's tables as a set of migrations leaves them, whatever the models are by now."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from archive.backup.manifest import FILES_TABLE, too_new
from formats.messages import Refusal, msg


class Schema:
    def __init__(self, migrations: Iterable[str]) -> None:
        self.migrations = sorted(migrations)
        self._plan = _plan(set(self.migrations))
        state = ProjectState()
        for migration in self._plan:
            migration.mutate_state(state, preserve=False)
        #: The models that have a table, by label.
        self.models: dict[str, Any] = {
            model._meta.label_lower: model
            for model in state.apps.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy
        }

    @classmethod
    def installed(cls, *, demo: bool) -> "Schema":
        """That of the database, which an upgrade may not have migrated yet."""
        applied = MigrationRecorder(connection).applied_migrations()
        schema = cls(f"{app}.{name}" for app, name in applied)
        if FILES_TABLE not in schema.models:
            raise Refusal(msg("There is no installation here. Check PSIP_DATA_DIR and --demo."))
        if schema.models["core.installation"]._base_manager.exclude(is_demo=demo).exists():
            raise wrong_kind()
        return schema

    def create(self) -> None:
        """Unlike `migrate`, this adds no content types or permissions: a backup has its own."""
        MigrationExecutor(connection).migrate([], [(step, False) for step in self._plan])


def wrong_kind() -> Refusal:
    return Refusal(msg("The demo's data needs --demo, and real work must not have it."))


def _plan(names: set[str]) -> list[Migration]:
    executor = MigrationExecutor(connection)
    plan, known = [], set()
    for step, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True):
        own = f"{step.app_label}.{step.name}"
        squashed = {f"{app}.{name}" for app, name in step.replaces}
        if own in names or (squashed and squashed <= names):
            plan.append(step)
            known |= {own, *squashed}
    if names - known:
        raise too_new()
    return plan
