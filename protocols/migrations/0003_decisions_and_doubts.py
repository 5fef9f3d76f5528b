"""Reads from the history which states people chose, and marks the TAKs that may be false.

Early code gave TAK to a finding whose object a comparison had skipped. Nothing says which code ran
a stored comparison, so every TAK that a comparison gave is marked, except under the two rules that
skipped nothing.
"""

from collections import defaultdict
from typing import Any

from django.db import migrations

SURE_RULES = ("no-geometry", "no-description")
UNFIXED = ("open", "kept")


def fill(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    findings = apps.get_model("protocols", "Finding").objects.using(database)
    comparisons = apps.get_model("protocols", "Comparison").objects.using(database)
    log = apps.get_model("auditlog", "LogEntry").objects.using(database)
    log = log.filter(content_type__app_label="protocols", content_type__model="finding", action=1)
    runs = defaultdict(list)
    for run in comparisons.filter(counts__isnull=False).select_related("job").order_by("pk"):
        runs[run.contractor_id].append(run)
    for firm, own_runs in runs.items():
        rows = findings.filter(contractor=firm).exclude(rule="manual")
        entries = defaultdict(list)
        for entry in log.filter(object_id__in=rows.values("pk")).order_by("timestamp", "pk"):
            entries[entry.object_id].append(entry)
        rows = list(rows.defer("sketch", "evidence", "detail"))
        for row in rows:
            _settle(row, entries[row.pk], own_runs)
        changed = [row for row in rows if row.decided_state or row.doubtful]
        findings.bulk_update(changed, ["decided_state", "decided_after", "doubtful"], 200)


def _settle(row: Any, entries: list[Any], runs: list[Any]) -> None:
    answered = set()
    for entry in entries:
        before = [run for run in runs if (run.job.finished_at or run.created_at) <= entry.timestamp]
        run = before[-1] if before else None
        # A comparison leaves at most one entry for a finding, and it is the first after its end.
        by_program = run and run.pk not in answered and _is_the_programs(entry, row, run)
        answered.add(run and run.pk)
        changes = entry.changes or {}
        if not by_program and ("state" in changes or "contested" in changes):
            row.decided_state = changes["state"][1] if "state" in changes else "removed"
            row.decided_after = run.pk if run else 0
    if not entries and row.state != "open" and not (row.fixed_in_id and row.state == "removed"):
        row.decided_state, row.decided_after = row.state, runs[-1].pk
    row.doubtful = (
        row.state == "removed"
        and row.decided_after < (row.fixed_in_id or 0)
        and row.rule not in SURE_RULES
    )


def _is_the_programs(entry: Any, row: Any, run: Any) -> bool:
    """Whether the change is one that this comparison, going by the finding's record, made."""
    changes = entry.changes or {}
    if entry.actor_id not in (None, run.created_by_id) or changes.keys() - {"state", "contested"}:
        return False
    old, new = changes.get("state", ("", ""))
    between = (row.first_found_id or 0) < run.pk < (row.last_found_id or 0)
    if changes.get("contested", ("", ""))[1] == "True":
        return True
    if old == "removed" and new in UNFIXED and "contested" not in changes:
        return bool(run.counts["new"]) and (between or run.pk == row.last_found_id)
    if not old or (old in UNFIXED and new == "removed"):
        return run.pk == row.fixed_in_id or (between and bool(run.counts["fixed"]))
    return False


class Migration(migrations.Migration):
    dependencies = (
        ("protocols", "0002_withdrawal"),
        ("auditlog", "0015_alter_logentry_changes"),
    )
    operations = (migrations.RunPython(fill, migrations.RunPython.noop),)
