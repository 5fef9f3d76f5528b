"""Records the issued data that deliverables already have, and ties their rounds to it."""

from typing import Any

from django.db import migrations


def record(apps: Any, schema_editor: Any) -> None:
    deliverables, rounds, issued_files = (
        apps.get_model("deliverables", name).objects.using(schema_editor.connection.alias)
        for name in ("Deliverable", "Round", "IssuedFile")
    )
    rounds.filter(verdict="").update(changes_only=False)  # They are still to be checked.
    for deliverable in deliverables.exclude(issued_file=None):
        issued = issued_files.create(
            deliverable=deliverable,
            name=deliverable.issued_name,
            file_id=deliverable.issued_file_id,
        )
        for submission in rounds.filter(deliverable=deliverable):
            # A check that counted no changes had no issued data: that came later.
            if not submission.report_id or (submission.summary or {}).get("changes"):
                rounds.filter(pk=submission.pk).update(issued=issued)


class Migration(migrations.Migration):
    dependencies = [("deliverables", "0004_issued_files")]

    operations = [migrations.RunPython(record, migrations.RunPython.noop)]
