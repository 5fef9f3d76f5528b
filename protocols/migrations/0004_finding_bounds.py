"""Gives each finding the bounds of its sketch, by which the map finds those in view."""

from itertools import islice
from typing import Any

import shapely
from django.db import migrations, models
from shapely.geometry import shape

BATCH = 500


def fill(apps: Any, schema_editor: Any) -> None:
    findings = apps.get_model("protocols", "Finding").objects.using(schema_editor.connection.alias)
    ids = iter(list(findings.values_list("pk", flat=True)))
    while batch := list(islice(ids, BATCH)):
        rows = list(findings.filter(pk__in=batch).only("sketch"))
        for row in rows:
            parts = (shape(geometry) for role, _, geometry in row.sketch if role != "context")
            drawn = [part for part in parts if not part.is_empty]
            row.bounds = shapely.total_bounds(drawn).tolist() if drawn else []
        findings.bulk_update(rows, ["bounds"])


class Migration(migrations.Migration):
    dependencies = (("protocols", "0003_decisions_and_doubts"),)
    operations = (
        migrations.AddField("finding", "bounds", models.JSONField(blank=True, default=list)),
        migrations.RunPython(fill, migrations.RunPython.noop),
    )
