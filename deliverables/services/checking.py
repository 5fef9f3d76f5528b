"""The worker's part: digests, the automatic checks and the verdict."""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from core.catalogue import translator
from core.pdf.forms import report_to_pdf
from core.services import files, records
from core.services.jobs import Attempt
from deliverables.checks.output import to_document
from deliverables.checks.result import Report, Settings, UnreadablePrevious
from deliverables.checks.run import check_files
from deliverables.mapping.scenes import round_source
from deliverables.models import Deliverable, Round, RoundFile
from deliverables.models.trials import Checked, TrialFile, kind_of
from deliverables.services import accepted_warnings
from deliverables.services.check_settings import settings_for, source_of
from formats.archives import unpacked
from formats.messages import Message, Refusal, msg
from maps.services import request_map
from projects.services.notices import COUNTY, notify

Verdict = Round.Verdict


class Examined(NamedTuple):
    """What the checks made of some files. Without a report, they were refused or only read."""

    report: Report | None
    refusal: tuple[Message, ...]
    #: By a file's name, what `RoundFile.members` keeps.
    members: dict[str, list[list[Any]]]


def check_round(attempt: Attempt) -> None:
    submission = Round.objects.get(job=attempt.job)
    deliverable, items = submission.deliverable, list(submission.files.select_related("file"))
    settings = partial(settings_for, deliverable, attempt.scratch, submission.earlier(), submission)
    examined, pdf = examine(attempt, items, settings if deliverable.is_gml else None), None
    for item in items:
        item.members = examined.members.get(item.name, item.members)
    if report := examined.report:
        attempt.report(88, msg("Making the PDF"))
        printed = to_document(report, translator("pl")).to_json() | {"subtitle": str(submission)}
        pdf = files.store(report_to_pdf(printed))
    with attempt.finishing():
        deliverable = records.locked(deliverable)  # Before the round, as the review locks them.
        RoundFile.objects.bulk_update(items, ["members"])
        result = record(submission, examined)
        submission = records.save(records.locked(submission), result | {"report": pdf})
        if report:
            source = round_source(submission)
            request_map(user=attempt.job.created_by, project=submission.project, source=source)
        failed = result["verdict"] == Verdict.NEGATIVE
        state = Deliverable.State.REJECTED if failed else Deliverable.State.REVIEW
        records.save(deliverable, {"state": state})
        notify(
            submission.project_id,
            _news(submission),
            submission.get_absolute_url(),
            roles=COUNTY,
            firm_id=submission.contractor_id,
            also_actor=True,
        )


def _news(submission: Round) -> Message:
    if submission.verdict == Verdict.NEGATIVE:
        return msg("%(name)s has failed the automatic checks.", name=str(submission))
    if submission.is_scant:
        return msg(
            "%(name)s is ready for review, but holds very few objects: %(count)s.",
            name=str(submission),
            count=submission.own_objects or 0,
        )
    return msg("%(name)s is ready for review.", name=str(submission))


def examine(
    attempt: Attempt,
    items: Sequence[RoundFile | TrialFile],
    settings: Callable[[], Settings] | None,
) -> Examined:
    """Read the files of a round or a trial to their ends and, with `settings`, check their GML."""
    report, members = None, {}
    try:
        attempt.report(3, msg("Reading the files"))
        for item in items:
            members[item.name] = _digests(item)
        if settings:
            attempt.report(15, msg("Checking the GML"))
            sources = [source_of(item.name, item.file) for item in items]
            report = check_files(sources, settings(), lambda done: attempt.report(15 + 70 * done))
    except files.DamagedFile:  # The server's fault, not the contractor's: the job fails.
        raise
    except UnreadablePrevious as refused:  # The county's fault, likewise.
        advice = msg("The issued data cannot be read. The county's staff must upload it again.")
        raise Refusal(advice, *refused.messages) from refused
    except Refusal as refused:
        return Examined(None, refused.messages, members)
    return Examined(report, (), members)


def record(checked: Checked, examined: Examined) -> dict[str, Any]:
    """Save the findings, and return the `verdict` and the `summary` to save with them."""
    summary = {
        "refusal": [cause.to_json() for cause in examined.refusal],
        **(_record(checked, examined.report) if examined.report else {}),
    }
    return {"verdict": _verdict(examined.report, examined.refusal), "summary": summary}


def _verdict(report: Report | None, refusal: tuple[Message, ...]) -> Verdict:
    if refusal or (report and report.errors):
        return Verdict.NEGATIVE
    if report is None:
        return Verdict.READABLE
    return Verdict.POSITIVE if report.passed else Verdict.UNVERIFIED


def _digests(item: RoundFile | TrialFile) -> list[list[Any]]:
    """Reading a ZIP's files to their ends also tests its checksums."""
    listed = []
    with files.open_stored(item.file) as file, unpacked(file, item.name) as contents:
        for member in (*contents.archives, *contents.files):
            if member.name != item.name:
                digest = hashlib.sha256()
                with member.open() as content:
                    while chunk := content.read(1 << 20):
                        digest.update(chunk)
                listed.append(
                    [member.name.removeprefix(f"{item.name}/"), member.size, digest.hexdigest()]
                )
    return listed


def _record(submission: Checked, report: Report) -> dict[str, Any]:
    earlier = submission.earlier()
    before = dict(earlier.findings.values_list("key", "rule")) if earlier else {}
    model: Any = submission.findings.model
    rows = []
    for found in report.findings:
        key = hashlib.sha256(found.key.encode()).hexdigest()[:32]
        north, east = found.place or (None, None)
        texts = {
            name: getattr(found, name)
            for name in ("rule", "severity", "file", "line", "gml_id", "type")
        }
        rows.append(
            model(
                **{kind_of(submission): submission},
                message=found.message.to_json(),
                north=north,
                east=east,
                key=key,
                family=hashlib.sha256(found.family.encode()).hexdigest()[:32],
                new=key not in before,
                **texts,
            )
        )
    accepted = accepted_warnings.carry_over(submission, rows)
    model.objects.bulk_create(rows, 5000)
    kept = (
        "errors",
        "warnings",
        "totals",
        "features",
        "contents",
        "changes",
        "schemas",
        "schema_checked",
        "strict",
        "system",
        "systems_found",
        "personal",
        "cleared",
        "partial_rules",
    )
    gone = before.keys() - {row.key for row in rows}
    return {
        **{name: getattr(report, name) for name in kept},
        "notes": [note.to_json() for note in report.notes],
        "accepted": accepted,
        "new": sum(row.new for row in rows),
        "fixed": sum(before[key] not in report.partial_rules for key in gone) if earlier else None,
    }
