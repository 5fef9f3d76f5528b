"""The worker's part: digests, the automatic checks and the verdict."""

import hashlib
from typing import Any

from core.catalogue import translator
from core.pdf.forms import report_to_pdf
from core.services import files, records
from core.services.jobs import Attempt
from deliverables.checks.output import to_document
from deliverables.checks.result import Report, UnreadablePrevious
from deliverables.checks.run import check_files
from deliverables.mapping.scenes import round_source
from deliverables.models import CheckFinding, Deliverable, Round, RoundFile
from deliverables.services import accepted_warnings
from deliverables.services.check_settings import settings_for, source_of
from formats.archives import unpacked
from formats.messages import Message, Refusal, msg
from maps.services import request_map
from projects.services.notices import COUNTY, notify

Verdict = Round.Verdict


def check_round(attempt: Attempt) -> None:
    submission = Round.objects.get(job=attempt.job)
    deliverable, items = submission.deliverable, list(submission.files.select_related("file"))
    report, pdf = None, None
    refusal: tuple[Message, ...] = ()
    try:
        attempt.report(3, msg("Reading the files"))
        for item in items:
            item.members = _digests(item)
        if deliverable.is_gml:
            attempt.report(15, msg("Checking the GML"))
            sources = [source_of(item.name, item.file) for item in items]
            settings = settings_for(deliverable, attempt.scratch, submission.earlier(), submission)
            report = check_files(sources, settings, lambda done: attempt.report(15 + 70 * done))
    except files.DamagedFile:  # The server's fault, not the contractor's: the job fails.
        raise
    except UnreadablePrevious as refused:  # The county's fault, likewise.
        advice = msg("The issued data cannot be read. The county's staff must upload it again.")
        raise Refusal(advice, *refused.messages) from refused
    except Refusal as refused:
        refusal = refused.messages
    if report:
        attempt.report(88, msg("Making the PDF"))
        printed = to_document(report, translator("pl")).to_json() | {"subtitle": str(submission)}
        pdf = files.store(report_to_pdf(printed))
    verdict = _verdict(report, refusal)
    with attempt.finishing():
        deliverable = records.locked(deliverable)  # Before the round, as the review locks them.
        RoundFile.objects.bulk_update(items, ["members"])
        summary = {
            "refusal": [cause.to_json() for cause in refusal],
            **(_record(submission, report) if report else {}),
        }
        records.save(
            records.locked(submission), {"verdict": verdict, "summary": summary, "report": pdf}
        )
        if report:
            source = round_source(submission)
            request_map(user=attempt.job.created_by, project=submission.project, source=source)
        failed = verdict == Verdict.NEGATIVE
        state = Deliverable.State.REJECTED if failed else Deliverable.State.REVIEW
        records.save(deliverable, {"state": state})
        text = (
            msg("%(name)s has failed the automatic checks.", name=str(submission))
            if failed
            else msg("%(name)s is ready for review.", name=str(submission))
        )
        notify(
            submission.project_id,
            text,
            submission.get_absolute_url(),
            roles=COUNTY,
            firm_id=submission.contractor_id,
            also_actor=True,
        )


def _verdict(report: Report | None, refusal: tuple[Message, ...]) -> Verdict:
    if refusal or (report and report.errors):
        return Verdict.NEGATIVE
    if report is None:
        return Verdict.READABLE
    return Verdict.POSITIVE if report.passed else Verdict.UNVERIFIED


def _digests(item: RoundFile) -> list[list[Any]]:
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


def _record(submission: Round, report: Report) -> dict[str, Any]:
    earlier = submission.earlier()
    before = dict(earlier.findings.values_list("key", "rule")) if earlier else {}
    rows = []
    for found in report.findings:
        key = hashlib.sha256(found.key.encode()).hexdigest()[:32]
        north, east = found.place or (None, None)
        texts = {
            name: getattr(found, name)
            for name in ("rule", "severity", "file", "line", "gml_id", "type")
        }
        rows.append(
            CheckFinding(
                round=submission,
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
    CheckFinding.objects.bulk_create(rows, 5000)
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
