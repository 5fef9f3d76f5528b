from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0007_reference_data"),
    ]

    operations = [
        migrations.CreateModel(
            name="TemporaryFile",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("touched_at", models.DateTimeField()),
            ],
        ),
    ]
