"""New projects check as GUGiK does. Those already under way keep the severities that they had."""

from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def keep_severities(apps: Any, schema_editor: Any) -> None:
    profile = apps.get_model("deliverables", "RuleProfile")
    alias = schema_editor.connection.alias
    projects = apps.get_model("projects", "Project").objects.using(alias)
    profile.objects.using(alias).bulk_create(
        profile(project_id=pk, as_gugik=False) for pk in projects.values_list("pk", flat=True)
    )


class Migration(migrations.Migration):
    dependencies = [
        ("deliverables", "0005_record_issued_data"),
        ("projects", "0007_obreb_boundaries"),
    ]

    operations = [
        migrations.CreateModel(
            name="RuleProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("as_gugik", models.BooleanField(default=True, verbose_name="as GUGiK")),
                (
                    "project",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "verbose_name": "set of severities",
            },
        ),
        migrations.RunPython(keep_severities, migrations.RunPython.noop),
    ]
