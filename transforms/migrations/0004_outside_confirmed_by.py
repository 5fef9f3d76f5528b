from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("transforms", "0003_bank_and_calculations"),
    ]

    operations = [
        migrations.AddField(
            model_name="bankimport",
            name="outside_confirmed_by",
            field=models.CharField(
                blank=True,
                default="",
                max_length=400,
                verbose_name="points outside the county confirmed by",
            ),
        ),
        migrations.AddField(
            model_name="transformation",
            name="outside_confirmed_by",
            field=models.CharField(
                blank=True,
                default="",
                max_length=400,
                verbose_name="points outside the county confirmed by",
            ),
        ),
    ]
