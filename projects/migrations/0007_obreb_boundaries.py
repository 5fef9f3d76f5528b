import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0006_role_confirmation"),
    ]

    operations = [
        migrations.CreateModel(
            name="ObrebBoundary",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(blank=True, max_length=200, verbose_name="source file"),
                ),
                (
                    "from_parcels",
                    models.BooleanField(default=False, verbose_name="made of parcels"),
                ),
                ("hectares", models.FloatField(verbose_name="area [ha]")),
                ("centre", models.CharField(max_length=40, verbose_name="centre")),
                ("system", models.CharField(max_length=10, verbose_name="coordinate system")),
                ("wkt", models.TextField(verbose_name="WKT")),
                (
                    "obreb",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="boundary",
                        to="projects.obreb",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "verbose_name": "obręb's boundary",
            },
        ),
    ]
