import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("transforms", "0004_outside_confirmed_by"),
    ]

    operations = [
        migrations.AddField(
            model_name="inputfile",
            name="header_line",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000)],
                verbose_name="Header's row",
            ),
        ),
        migrations.AddField(
            model_name="inputfile",
            name="sheets",
            field=models.JSONField(blank=True, default=list, verbose_name="chosen sheets"),
        ),
        migrations.AddField(
            model_name="inputfile",
            name="skipped",
            field=models.JSONField(blank=True, default=list, verbose_name="skipped rows"),
        ),
    ]
